# SPDX-License-Identifier: GPL-3.0-or-later
"""Cutting what stands above the floor into parts, each of which has one source."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from .frames import Array
from .statistics import independent, reach, runs, smoothed

_SURE, _LIKELY = 2.0, 1.4  # times the floor, however long the recording: it is not known exactly
_VALLEY = 10.0  # a dip to a tenth of the peaks on both sides divides them
_SMOOTH_AVERAGES = 25  # at which noise alone digs no such dip


@dataclass(frozen=True)
class Part:
    """Bins from `first` up to `stop`: a hump or a line, or several with the gaps between them."""

    first: int
    stop: int
    power: float = field(compare=False)  # the sum of the bins' excess over the floor
    middle: float = field(compare=False)  # the centre of that power
    bins: Array = field(compare=False)  # without the gaps
    count: int = 1

    @classmethod
    def of(cls, excess: Array, first: int, stop: int) -> "Part":
        bins, weights = np.arange(first, stop), excess[first:stop] + 1e-300
        return cls(first, stop, float(weights.sum()), float(bins @ weights / weights.sum()), bins)

    @classmethod
    def joined(cls, parts: Sequence["Part"]) -> "Part":
        power = sum(part.power for part in parts)
        return cls(
            min(part.first for part in parts),
            max(part.stop for part in parts),
            power,
            sum(part.middle * part.power for part in parts) / power,
            np.concatenate([part.bins for part in parts]),
            sum(part.count for part in parts),
        )

    @property
    def width(self) -> int:
        return self.stop - self.first

    def gap(self, other: "Part") -> int:
        return max(other.first - self.stop, self.first - other.stop)


def _occupied(ratio: Array, averages: Array) -> Array:
    """The bins that noise does not explain: alone, or as one of 5, 17, 65... in a row."""
    found = np.full(len(ratio), False)
    doubt = 1.1 + 6 / np.sqrt(averages.sum())  # of a floor that rests on few samples
    for width in (1, 5, 17, 65, 257, 1025):
        if width > max(len(ratio) // 8, 1):
            break
        count = averages * independent(width)
        sure, likely = np.maximum(doubt * reach(count), _SURE), np.maximum(reach(count, 2), _LIKELY)
        # What is already found must not spread over its neighbours.
        capped = np.where(found, np.minimum(ratio, sure), ratio)
        mean = smoothed(capped, width)
        for first, stop in runs(mean > likely):
            if (mean[first:stop] > sure[first:stop] * (1 - 1e-9)).any():
                # The mean is blurred. The true ends are where the running surplus turns.
                surplus = np.cumsum(np.r_[0, capped[first:stop] - _LIKELY])
                end = int(surplus.argmax())
                found[first + surplus[: end + 1].argmin() : first + end] = True
    return found


def _valleys(level: Array) -> list[int]:
    cuts, top, bottom, where = [], 0.0, np.inf, 0
    for index, value in enumerate(level.tolist()):
        if top > _VALLEY * bottom < value:
            cuts.append(where)
            top = 0
        if value > top:
            top, bottom = value, np.inf
        elif value < bottom:
            bottom, where = value, index
    return cuts


def find_parts(power: Array, floor: Array, averages: Array) -> list[Part]:
    """In order of frequency."""
    excess, parts = np.maximum(power - floor, 0), []
    found = _occupied(power / floor, averages)
    for first, stop in runs(smoothed(found.astype(float), 3) > 0.1):
        width = int(2 * _SMOOTH_AVERAGES / np.median(averages[first:stop])) | 1
        # Not a running sum, whose rounding would swamp a valley beside a strong line.
        level = np.convolve(np.maximum(power, floor)[first:stop], np.ones(width))
        cuts = _valleys(level[width // 2 :][: stop - first])
        edges = [first, *(first + cut for cut in cuts), stop]
        parts += [Part.of(excess, *ends) for ends in pairwise(edges)]
    return parts
