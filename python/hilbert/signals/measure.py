# SPDX-License-Identifier: GPL-3.0-or-later
"""The carrier, width and level of one signal, once it is apart from the others."""

from dataclasses import dataclass, field

import numpy as np

from .frames import HANN_BINS, Array
from .statistics import line_near, line_place, mirrored, smoothed
from .survey import Survey

_OUTSIDE = 0.005  # of the power, beyond each of `low` and `high`
_SHOULDER = 10 ** (-26 / 10)  # of the peak, as in the usual measure of an emission's width
_LINE_BINS = 3  # to each side of its peak


@dataclass(frozen=True)
class Signal:
    """One signal of a recording. Frequencies are in Hz from the recording's 0 Hz."""

    freq: float  # its carrier, or else its middle
    low: float  # from `low` to `high` lies at least 99% of its power, not counting the carrier's
    high: float
    level_db: float  # its mean power; a tone of amplitude 1 is 0 dB
    snr_db: float  # its power over that of the noise from `low` to `high`
    extent: tuple[float, float] = field(repr=False)  # how far its skirts can be seen


def decibels(power: float) -> float:
    return float(10 * np.log10(max(power, 1e-300)))


def occupied(excess: Array) -> tuple[float, float]:
    """The places between which 99% of the power lies."""
    shares = np.cumsum(excess) / excess.sum()
    low, high = np.searchsorted(shares, [_OUTSIDE, 1 - _OUTSIDE])
    return float(low) - 0.5, float(high) + 0.5


def _carrier(power: Array, excess: Array, first: int) -> tuple[float, int | None]:
    """The carrier's place in `excess`, which starts at bin `first`, and its peak if it has one.

    AM, PM and FM mirror about their carrier, even where it is weak or gone.
    """
    total, symmetry = excess.sum(), mirrored(np.sqrt(excess))
    best = int(symmetry.argmax())
    top = line_near(power, first + int(excess.argmax()), 0)
    line = line_near(power, first + best / 2)
    if line is None and top is not None:
        is_alone = HANN_BINS * power[top] > total / 4 or power[top] > 30 * np.median(excess)
        is_twin = power[np.clip(2 * first + best - top, 0, len(power) - 1)] > power[top] / 4
        if is_alone and not is_twin and (symmetry[best] < 0.7 or symmetry[2 * (top - first)] > 0.7):
            line = top
    if line is not None:
        return line_place(power, line) - first, line - first
    low, high = occupied(excess)
    mean = float(np.average(np.arange(len(excess)), weights=excess))
    # The sidebands of DSB and BPSK mirror in every detail, which puts a spike on the broad peak.
    near = np.flatnonzero(symmetry > max(0.9 * symmetry[best], 0.7))
    detail = (symmetry - smoothed(symmetry, 17))[near]
    if len(near) > 32 and detail.max() > 8 * np.median(np.abs(detail)):
        return near[detail.argmax()] / 2, None
    # Balanced FM is on its carrier on average. Anything lopsided has only a middle.
    return mean if abs(mean - (low + high) / 2) < (high - low) / 10 else (low + high) / 2, None


def measure(survey: Survey, power: Array, floor: Array, bins: Array) -> Signal:
    first, stop = int(bins.min()), int(bins.max()) + 1
    excess = np.zeros(stop - first)
    excess[bins - first] = np.maximum(power[bins] - floor[bins], 1e-6 * floor[bins])
    place, line = _carrier(power, excess, first)
    sidebands = excess.copy()
    if line is not None:
        # Enough of it stays for a bare carrier to be as wide as a line.
        sidebands[max(line - _LINE_BINS, 0) : line + _LINE_BINS + 1] *= 1e-3
    low, high = occupied(sidebands)
    if line is None:  # a voice's treble holds little of its power, but is part of it
        level = smoothed(excess, len(excess) // 100)
        plain = np.flatnonzero(level >= _SHOULDER * level.max())
        low, high = min(low, plain[0] - 0.5), max(high, plain[-1] + 0.5)
    low, high = min(low, place - 0.5), max(high, place + 0.5)
    noise = floor[first:stop].mean() * max(high - low, HANN_BINS)
    return Signal(
        freq=survey.hertz(first + place),
        low=survey.hertz(first + low),
        high=survey.hertz(first + high),
        level_db=decibels(excess.sum() / HANN_BINS),
        snr_db=decibels(excess.sum() / noise),
        extent=(survey.hertz(first - 0.5), survey.hertz(stop - 0.5)),
    )
