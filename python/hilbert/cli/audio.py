# SPDX-License-Identifier: GPL-3.0-or-later
"""The one gain with which a receiver's audio is written."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..recordings.encodings import Array
from ..recordings.staging import blaming
from .writing import Staging, Writer

_PEAK, _LIMIT = 0.9, 0.98
AFTER_AGC = _PEAK / 0.5
_PIECE = 1 << 16
_THUMP_SECONDS = 0.08  # to either side of its middle
_HANG = 8  # blocks for which the gain stays down after a peak


def _scaled(samples: Array, gain: float) -> Array:
    return np.clip(gain * samples, -_LIMIT, _LIMIT).astype("f4")


def _finite(samples: Array) -> Array:
    is_finite = np.isfinite(samples).all()
    return samples if is_finite else np.nan_to_num(samples, posinf=0, neginf=0)


def _blocks(samples: Array, size: int) -> Array:
    short = -len(samples) % size
    return (np.pad(samples, (0, short)) if short else samples).reshape(-1, size)


def _spread(values: Array, reach: int) -> Array:
    """The largest value within `reach` places of each."""
    return sliding_window_view(np.pad(values, reach), len(values)).max(axis=0)


class Scaled:
    """A gain that is known beforehand, so that nothing is held back."""

    def __init__(self, writer: Writer, gain: float) -> None:
        self._writer, self._gain = writer, gain

    def write(self, samples: Array) -> None:
        self._writer.write(_scaled(_finite(samples), self._gain))

    def finish(self) -> None:
        self._writer.finish()


@dataclass(frozen=True)
class Hiss:
    """The audio of an empty channel, or of a crash of static: noise from `low` to `high` Hz."""

    rate: float
    low: float
    high: float
    corner: float = np.inf  # above which it falls by 6 dB an octave

    @property
    def block(self) -> int:
        """The samples that resolve its band into some 64 bins."""
        return min(1 << int(45 * self.rate / max(self.high - self.low, 1e-9)).bit_length(), _PIECE)

    def fills(self, blocks: Array) -> Array:
        """Which blocks it dominates. Speech, tones and data leave part of the band nearly empty."""
        freqs = np.fft.rfftfreq(self.block, 1 / self.rate)
        inside = np.flatnonzero((freqs >= max(self.low, freqs[2])) & (freqs <= self.high))
        if len(inside) < 16:
            return np.full(len(blocks), False)
        spectra = np.fft.rfft(blocks * np.hanning(self.block))[:, inside[0] : inside[-1] + 1]
        power = (spectra.real**2 + spectra.imag**2) * (1 + (freqs[inside] / self.corner) ** 2)
        # For white noise 3% of the bins are so low; a tilt or a clipped edge makes them more.
        return (power <= 0.03 * power.mean(axis=1, keepdims=True)).mean(axis=1) < 0.15


class _Peak:
    """The peak of all that it is shown, unless rare clicks would then leave the rest too quiet."""

    _SHIFT = 18  # a float's bits above these number a histogram's bins, which are 2 to 3% wide

    def __init__(self) -> None:
        self._counts, self.largest = np.zeros(1 << (31 - self._SHIFT), int), 0.0

    def add(self, sizes: Array) -> None:
        bins = sizes.view("i4").ravel() >> self._SHIFT
        self._counts[1:] += np.bincount(bins, minlength=len(self._counts))[1:]  # 0 is no sound
        self.largest = max(self.largest, float(sizes.max(initial=0)))

    def level(self) -> float:
        below = np.cumsum(self._counts)
        edge = np.int32((1 + np.searchsorted(below, 0.999 * below[-1])) << self._SHIFT)
        return min(self.largest, 2 * float(edge.view("f4")))


class Normalised:
    """A gain chosen once all of the audio has been seen.

    The sound sets it, and not the `hiss` between transmissions, which in FM is far louder.
    Whatever would then pass the sound's peak is turned down while it lasts. A recording's abrupt
    ends make clicks, so `fades` samples are faded in and out. `floor` gives, at the end, the level
    below which there is no sound.
    """

    def __init__(
        self,
        writer: Writer,
        path: Path,
        staging: Staging,
        fades: tuple[int, int],
        floor: Callable[[], float],
        hiss: Hiss,
    ) -> None:
        self._writer, self._path, self._fades, self._floor = writer, path, fades, floor
        self._spool = staging.scratch(path)
        self._hiss, self._count = hiss, 0
        self._thump = int(_THUMP_SECONDS * hiss.rate / hiss.block) + 1  # in blocks
        self._sound, self._everything, self._lasting, self._surveyed = _Peak(), _Peak(), 0.0, 0

    def write(self, samples: Array) -> None:
        with blaming(self._path):
            self._spool.seek(4 * self._count)
            self._spool.write(_finite(samples).data)
        self._count += len(samples)
        self._survey(self._count - self._fades[1] - _PIECE + 1)  # while the receiver works

    def _piece(self, first: int) -> Array:
        self._spool.seek(4 * first)
        samples = np.empty(min(_PIECE, self._count - first), "f4")
        self._spool.readinto(samples.data)
        if self._fades[0] <= first <= self._count - self._fades[1] - len(samples):
            return samples
        places = first + np.arange(len(samples))
        ramp = np.minimum(places / self._fades[0], (self._count - places) / self._fades[1])
        return (samples * np.minimum(ramp, 1) ** 2).astype("f4")

    def _survey(self, end: int) -> None:
        """Takes in the pieces that begin before `end`."""
        while self._surveyed < end:
            blocks = _blocks(self._piece(self._surveyed), self._hiss.block)
            sizes = np.abs(blocks)
            self._everything.add(sizes)
            sizes[_spread(self._hiss.fills(blocks), 1)] = 0  # hiss reaches into the next blocks
            self._sound.add(sizes)
            # What outlasts the thump of a carrier that comes or goes. Gaps of a pitch are bridged.
            peaks = _spread(sizes.max(axis=1), self._thump // 4)
            self._lasting = max(self._lasting, float(-_spread(-peaks, self._thump).min()))
            self._surveyed += _PIECE

    def _gain(self) -> float:
        self._survey(self._count)
        sound, everything, lasting = self._sound, self._everything, self._lasting
        least, level = max(self._floor(), 1e-15), sound.level()
        if 0 < 5 * lasting < level:
            level = max(2 * lasting, level / 10)
        # If leaving the hiss out gains little, or leaves nothing, it may be the sound itself.
        if not least < level < everything.level() / 1.5:
            level = max(everything.level(), 100 * least if everything.largest < least else least)
        return _PEAK / level

    def _limited(self, samples: Array) -> Array:
        # About a millisecond, for hiss may follow hard on the last bit of a packet.
        size = min(1 << int(self._hiss.rate / 1000).bit_length(), _PIECE)
        blocks = _blocks(samples, size)
        peaks = np.pad(np.abs(blocks).max(axis=1), (_HANG, 0))
        peaks = sliding_window_view(peaks, len(blocks)).max(axis=0)
        # Each end of a block takes the lower of the gains that meet there.
        ends = np.maximum(np.r_[peaks[0], peaks], np.r_[peaks, peaks[-1]])
        excess = np.maximum(ends / _PEAK, 1)
        gains = 1 / excess / np.minimum(excess, 2)  # hiss sounds louder than its peak tells
        ramps = gains[:-1, None] + np.diff(gains)[:, None] * (np.arange(size, dtype="f4") / size)
        return (blocks * ramps).ravel()[: len(samples)]

    def finish(self) -> None:
        gain = self._gain()
        for first in range(0, self._count, _PIECE):
            samples = self._piece(first)
            samples *= gain
            is_loud = max(samples.max(), -samples.min()) > 1.0001 * _PEAK
            self._writer.write(self._limited(samples) if is_loud else samples)
        self._spool.truncate(0)
        self._writer.finish()
