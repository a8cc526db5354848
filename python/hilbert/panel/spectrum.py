# SPDX-License-Identifier: GPL-3.0-or-later
"""The input's spectrum, taken from the newest samples whenever the window asks."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .controls import Controls

Array = NDArray[Any]

_RESOLUTION = 40  # Hz in a bin, at most, unless that takes more than the most bins
_FEWEST_BINS, _MOST_BINS = 512, 1 << 17
_MEAN_OF = 50  # frames
_SETTLING = 0.2  # seconds for which a retuned radio may still give samples of the old band


class Spectrum:
    """Powers are relative to a full-scale tone. Bin `i` is at `low + i * step` Hz.

    `power` is of the newest frame, and `mean` of the last `frames`.
    """

    def __init__(self, ring: Any, ring_length: int, dtype: str, controls: Controls) -> None:
        self._ring, self._ring_length, self._dtype = ring, ring_length, np.dtype(dtype)
        self._controls, self.rate = controls, controls.rate
        bins = 2 ** math.ceil(math.log2(controls.width / _RESOLUTION))
        self.bins: int = min(max(bins, _FEWEST_BINS), _MOST_BINS)
        self.step = controls.width / self.bins
        self._frame = np.empty(self.bins * (1 + controls.is_real), dtype)
        # Blackman and Harris's window, whose side lobes are 92 dB down.
        turns = 2 * np.pi * np.arange(len(self._frame)) / len(self._frame)
        weights = (0.35875, -0.48829, 0.14128, -0.01168)
        window = sum(weight * np.cos(k * turns) for k, weight in enumerate(weights))
        full_scale = -np.iinfo(dtype).min if self._dtype.kind == "i" else 1
        self._window = (window / (weights[0] * self.bins * full_scale)).astype("f4")
        self.low = controls.band[0]
        self.power, self.mean = np.zeros((2, self.bins), "f4")
        self.frames = 0
        self._first = self._taken = 0  # the ring's count where this band began, and at the frame

    def follow_band(self) -> int:
        """Returns the bins by which the band has moved up."""
        if (low := self._controls.band[0]) == self.low:
            return 0
        moved, self.low = round((low - self.low) / self.step), low
        self.frames, self._first = 0, self._ring.count() + round(_SETTLING * self.rate)
        return moved

    def take_frame(self) -> bool:
        """Returns whether enough new samples had come."""
        count, size = self._ring.count(), len(self._frame)
        if count < max(self._taken + 1, self._first + size):
            return False
        self._taken = count
        self._ring.read_into(self._frame)
        windowed = self._frame * self._window
        if self._controls.is_real:
            bins = fft.rfft(windowed, overwrite_x=True)
            bins = bins[:0:-1] if self._controls.is_mirrored else bins[:-1]
        else:
            bins = fft.fftshift(fft.fft(windowed, overwrite_x=True))
        with np.errstate(all="ignore"):
            power = bins.real**2 + bins.imag**2
            if not np.isfinite(power.sum()):
                return False
        self.power, self.frames = power + np.float32(1e-19), min(self.frames + 1, _MEAN_OF)
        self.mean += (self.power - self.mean) / np.float32(self.frames)
        if self.frames == 1:
            self.mean = self.power.copy()
        return True

    def recent_samples(self) -> Array:
        """A few seconds of this band, without the ring's oldest part, where the stream writes."""
        count = min(self._ring.count() - self._first, self._ring_length * 7 // 8)
        samples = np.empty(max(count, 0), self._dtype)
        self._ring.read_into(samples)
        return samples
