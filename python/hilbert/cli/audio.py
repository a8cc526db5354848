# SPDX-License-Identifier: GPL-3.0-or-later
"""From a detector's output to sound fit to play: no DC, a good level, and no overload."""

import tempfile
from pathlib import Path

import numpy as np

from .. import kernel
from .files import Writer
from .files.encodings import Array
from .files.staging import blaming

_PEAK, _LIMIT = 0.9, 0.98
_PIECE = 1 << 16
_QUIETEST = 1e-5  # of the detector's own level; less than this is its rounding, not sound


def dc_pole(rate: float) -> float:
    """A corner at 10 Hz."""
    return float(np.exp(-2 * np.pi * min(10 / rate, 1 / 800)))


class _Restorer:
    """Takes DC out without the thump that a carrier's sudden start would leave."""

    def __init__(self, rate: float, unsettled: int) -> None:
        self._restorer = kernel.dc_restorer_ff(dc_pole(rate))
        self._fade, self._lead = unsettled, max(int(rate / 10), 4 * unsettled)
        self._held: list[Array] = []
        self._level: float | None = None
        self.largest = 0.0

    def process(self, samples: Array, last: bool = False) -> Array:
        samples = np.nan_to_num(samples, posinf=0, neginf=0)
        if self._level is None:
            self._held.append(samples)
            if sum(map(len, self._held)) < self._lead and not last:
                return samples[:0]
            samples = np.concatenate(self._held)
            self._level = float(samples[: self._lead].mean())
            self.largest = abs(self._level)
            return self._restorer.process(
                (samples - self._level) * _ramp(np.arange(len(samples)), self._fade)
            )
        return self._restorer.process(samples - self._level)


def _ramp(distance: Array, length: int) -> Array:
    return np.minimum(distance / length, 1) ** 2


class Levelled:
    """For a file: one gain for all of it, chosen once all of it has been seen."""

    def __init__(self, writer: Writer, path: Path, rate: float, unsettled: int) -> None:
        self._writer, self._path, self._fade = writer, path, unsettled
        self._restorer = _Restorer(rate, unsettled)
        self._spool = tempfile.TemporaryFile(dir=path.resolve().parent)
        self._count = 0

    def write(self, samples: Array, last: bool = False) -> None:
        restored = self._restorer.process(samples, last)
        self._count += len(restored)
        with blaming(self._path):
            self._spool.write(restored.data)
            self._spool.flush()

    def _piece(self, first: int) -> Array:
        self._spool.seek(4 * first)
        samples = np.frombuffer(self._spool.read(4 * _PIECE), "f4")
        return samples * _ramp(self._count - first - np.arange(len(samples)), self._fade)

    def _gain(self) -> float:
        """Puts the peak at 0.9, unless rare clicks would then leave the rest too quiet."""
        edges = np.concatenate([[0], np.geomspace(1e-20, 1e20, 4001), [np.inf]])
        counts = sum(
            np.histogram(np.abs(self._piece(first)), edges)[0]
            for first in range(0, self._count, _PIECE)
        )
        usual, peak = edges[
            1 + np.searchsorted(np.cumsum(counts), [0.999 * self._count, self._count - 0.5])
        ]
        least = max(_QUIETEST * self._restorer.largest, 1e-15)
        return float(_PEAK / max(min(peak, 2 * usual), 100 * least if peak < least else least))

    def finish(self) -> None:
        self.write(np.zeros(0, "f4"), last=True)
        gain = self._gain()
        for first in range(0, self._count, _PIECE):
            self._writer.write(np.clip(gain * self._piece(first), -_LIMIT, _LIMIT).astype("f4"))
        self._spool.close()
        self._writer.finish()


class LiveLevelled:
    """For a pipe: the gain falls at once to hold the peaks, and recovers by 3 dB a second."""

    def __init__(self, writer: Writer, rate: float, unsettled: int) -> None:
        self._writer, self._restorer = writer, _Restorer(rate, unsettled)
        self._decay = np.log(2) / 2 / rate
        self._log_peak = -np.inf

    def write(self, samples: Array, last: bool = False) -> None:
        restored = self._restorer.process(samples, last)
        if not len(restored):
            return
        if self._log_peak == -np.inf:
            self._log_peak = float(np.log(np.abs(restored).max() + 1e-15))
        age = self._decay * np.arange(1, len(restored) + 1)
        least = max(_QUIETEST * self._restorer.largest, 1e-15)
        log_peaks = (
            np.maximum(
                np.maximum.accumulate(np.log(np.abs(restored) + least) + age), self._log_peak
            )
            - age
        )
        self._log_peak = log_peaks[-1]
        self._writer.write((_PEAK * restored / np.exp(log_peaks)).astype("f4"))

    def finish(self) -> None:
        self.write(np.zeros(0, "f4"), last=True)
        self._writer.finish()
