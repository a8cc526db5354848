# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding a signal's carrier and width in a spectrum.

AM, PM and FM all have spectra that mirror about their carrier, even where the carrier itself
is weak or gone. So the carrier is the frequency about which the most power is mirrored, and
convolving the spectrum with itself tries every frequency at once.
"""

import numpy as np

from .files.encodings import Array
from .spectrum import Spectrum

_RANGE = 1e-6  # power this far below the strongest is not counted as signal
_HUM_HZ = 150


def _smoothed(values: Array, width: int) -> Array:
    return np.convolve(np.pad(values, width // 2, "edge"), np.full(width, 1 / width), "valid")


def _local_median(power: Array) -> Array:
    width = max(len(power) // 128, 32)
    starts = np.arange(0, len(power) - width + 1, width // 2)
    return np.interp(
        np.arange(len(power)), starts + width / 2, [np.median(power[s : s + width]) for s in starts]
    )


def _mirrored(excess: Array) -> Array:
    """The power mirrored about each half bin."""
    size = 2 * len(excess)
    return np.fft.irfft(np.fft.rfft(np.sqrt(excess), size) ** 2, size)[:-1]


class Survey:
    """What stands above the noise in a spectrum. `real` spectra lose their DC and hum."""

    def __init__(self, spectrum: Spectrum, real: bool) -> None:
        self._spectrum = spectrum
        power, freqs = spectrum.power, spectrum.freqs
        wanted = (
            freqs >= max(min(_HUM_HZ, freqs[-1] / 100), 2.5 * spectrum.step)
            if real
            else np.full(len(power), True)
        )
        least = _RANGE * power[wanted].max() + 1e-12 * power.max()
        floor = np.median(power)
        # How far above its median the noise of one bin, of very many, may reach.
        reach = 1 + 6 / np.sqrt(spectrum.averages or 1) + 16 / (spectrum.averages or 1)
        width = len(power) // 256 | 1
        spread = (
            _smoothed(np.where(wanted, power, floor), width)
            > max(2, 1 + (reach - 1) / np.sqrt(width)) * floor + least
        )
        self._lines = np.where(wanted & (power > reach * _local_median(power) + least), power, 0)
        self._signal = np.where(
            wanted & (spread | (self._lines > 0)), np.maximum(power - floor, 0), 0
        )

    def _index(self, freq: float) -> float:
        return (freq - self._spectrum.freqs[0]) / self._spectrum.step

    def _freq(self, index: float) -> float:
        return float(self._spectrum.freqs[0] + index * self._spectrum.step)

    def _line_near(self, index: float) -> float:
        """A line's exact place, from how a Hann window shares it between two bins."""
        first = max(round(index) - 2, 0)
        peak = first + int(self._lines[first : first + 5].argmax())
        if not self._lines[peak] or not 0 < peak < len(self._lines) - 1:
            return index
        left, top, right = np.sqrt(self._spectrum.power[peak - 1 : peak + 2])
        return peak + float(2 * (right - left) / (left + 2 * top + right))

    def carrier(self, mode: str, low: float, high: float) -> float | None:
        """The likeliest carrier from `low` to `high` Hz; None if there is only noise."""
        places = np.arange(2 * len(self._signal) - 1) / 2
        allowed = (places >= self._index(low)) & (places <= self._index(high))
        broad, sharp = (
            np.where(allowed, _mirrored(part), 0) for part in (self._signal, self._lines)
        )
        if broad.max() <= 1e-9 * self._signal.sum():
            return None
        centre = places[broad.argmax()]
        reach = self.half_width(self._freq(centre)) / self._spectrum.step
        if mode == "fm":  # the mean frequency, which is the centre of power
            near = np.abs(np.arange(len(self._signal)) - centre) <= reach + 2
            mean = np.average(np.flatnonzero(near), weights=self._signal[near] + 1e-300)
            return self._freq(mean if abs(mean - centre) < reach / 20 + 1 else centre)
        # A hump of noise is symmetric too. Lines inside it, or of some strength, say more.
        by_lines = places[sharp.argmax()]
        if sharp.max() > 1e-9 * broad.max() and (
            abs(by_lines - centre) <= reach or sharp.max() > broad.max() / 100
        ):
            centre = by_lines
        return self._freq(self._line_near(centre))

    def half_width(self, carrier: float) -> float:
        """How far from `carrier` there is signal on both sides, in Hz."""
        present = _smoothed((self._signal > 0).astype(float), 3) > 0
        index = round(self._index(carrier))
        if not 0 <= index < len(present):
            return 0
        below, above = present[index::-1], present[index:]
        both = np.flatnonzero(below[: len(above)] & above[: len(below)])
        return float(both.max(initial=0) * self._spectrum.step)

    def carson_half_width(self, carrier: float) -> float:
        """How far from `carrier` 98% of the sidebands' power lies, in Hz."""
        distance = np.abs(np.arange(len(self._signal)) - round(self._index(carrier)))
        counted = (distance > 3) & (distance * self._spectrum.step <= self.half_width(carrier))
        within = np.cumsum(np.bincount(distance, self._signal * counted))
        return float(np.searchsorted(within, 0.98 * within[-1]) * self._spectrum.step)

    def band(self) -> tuple[float, float] | None:
        """The frequencies between which 98% of the signal's power lies."""
        if not self._signal.any():
            return None
        low, high = np.searchsorted(np.cumsum(self._signal) / self._signal.sum(), [0.01, 0.99])
        return self._freq(float(low)), self._freq(float(high))
