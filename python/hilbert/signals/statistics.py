# SPDX-License-Identifier: GPL-3.0-or-later
"""How far noise may reach by chance, and other small tools for arrays of bins."""

import numpy as np

from .frames import Array

_SIGMAS = 5.7  # one chance in a hundred million, for there are a hundred thousand bins


def reach(averages: Array | float, sigmas: float = _SIGMAS) -> Array:
    """A quantile of the mean of so many powers of noise, over their expected value.

    That mean has a gamma distribution, whose cube root is nearly normal (Wilson and Hilferty).
    """
    variance = 1 / (9 * np.asarray(averages))
    return (1 - variance + sigmas * np.sqrt(variance)) ** 3


def independent(bins: int) -> float:
    """How many independent values so many neighbouring bins hold, under a Hann window."""
    return max(bins / 1.94 + 0.25, 1)


def smoothed(values: Array, width: int) -> Array:
    from scipy.ndimage import uniform_filter1d  # slow to import

    return uniform_filter1d(values, width | 1, mode="reflect") if width > 1 else values


def mirrored(values: Array) -> Array:
    """How well the values match their mirror image about each half bin, which is 1 at best."""
    from scipy import fft  # slow to import

    size = fft.next_fast_len(2 * len(values), real=True)
    return fft.irfft(fft.rfft(values, size) ** 2, size)[: 2 * len(values)] / np.sum(values**2)


def runs(mask: Array) -> list[tuple[int, int]]:
    """The start and stop of each stretch that is true."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def line_place(power: Array, peak: int) -> float:
    """A line's exact place, from how a Hann window shares it between bins."""
    if not 0 < peak < len(power) - 1 or power[peak] <= 0:
        return peak
    left, top, right = np.sqrt(power[peak - 1 : peak + 2])
    return peak + float(2 * (right - left) / (left + 2 * top + right))


def line_near(power: Array, place: float, within: float = 1.5, contrast: float = 5) -> int | None:
    """The peak of a line near `place`, if one stands `contrast` times above the bins about it."""
    first, stop = max(round(place - within), 0), min(round(place + within) + 1, len(power))
    if first >= stop:
        return None
    peak = first + int(power[first:stop].argmax())
    sides = (power[max(peak - 12, 0) : peak], power[peak + 1 : peak + 13])
    about = max(np.median(side) for side in sides if len(side))
    is_top = power[peak] >= power[max(peak - 1, 0) : peak + 2].max()
    return peak if is_top and power[peak] > contrast * about else None
