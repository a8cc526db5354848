# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise floor: what is left of a spectrum when the humps that are signals are cut off.

A morphological opening cuts off every hump narrower than its window, and follows slopes and
steps exactly. No one window will do, since a receiver's passband may be narrower than an FM
station. So the floor rises into a hump, a layer at a time, for as long as the layer is noise.
"""

from dataclasses import replace

import numpy as np

from .frames import Array
from .kinship import Kinship
from .statistics import independent, reach, runs, smoothed
from .survey import Survey

VOICE_HZ = 4000.0  # the widest that one sideband of speech is sent
_RISE = 1.6  # the least that counts as above the floor, which is never known exactly
_DEPTH = 1e-9  # of the floor below the strongest bin, at most; further down is only rounding
_CELLS, _CELL_AVERAGES = 1024, 150
_LAYER = 0.6  # of a hump's width: the window that takes its lowest layer


class _Floor:
    def __init__(self, survey: Survey, power: Array) -> None:
        self._survey = survey
        self._power = np.maximum(power, max(_DEPTH * power.max(), 1e-13 * survey.power.max()))
        typical = float(np.median(survey.averages))
        wanted = max(len(power) // _CELLS, int(3 * _CELL_AVERAGES / typical), 8)
        self._width = width = max(min(wanted, len(power) // 8), 1)
        count = len(power) // width
        unbiased = (self._power / reach(survey.averages, 0))[: count * width]
        self._cells = np.log(np.median(unbiased.reshape(count, width), axis=1))
        self._scatter = 1.25 / np.sqrt(typical * independent(width))  # of a cell's logarithm
        self._floor = self._opened(count)
        self.passbands: list[tuple[int, int]] = []
        self._settle(0, count, nested=False)

    def _opened(self, window: int) -> Array:
        from scipy.ndimage import grey_opening  # slow to import

        padded = np.pad(self._cells, window, "edge")
        return grey_opening(padded, window | 1)[window:-window]

    def _in_bins(self, cells: Array) -> Array:
        centres = (np.arange(len(cells)) + 0.5) * self._width - 0.5
        return np.exp(np.interp(np.arange(len(self._power)), centres, cells))

    def _settle(self, first: int, stop: int, nested: bool) -> None:
        above = self._cells - self._floor > np.log(_RISE) + 2 * self._scatter
        for start, end in runs(above[first:stop]):
            start, end = first + start, first + end
            is_crown = nested and end - start > (stop - first) / 2 and self._is_wide(start, end)
            if end - start < 4 or not (is_crown or self._may_be_noise(start, end)):
                continue
            raised = self._opened(int(_LAYER * (end - start)))
            if self._is_modulated(start, end, raised):
                continue
            self.passbands.append((start * self._width, end * self._width))
            # The layer's feet, which were too low to count as part of the hump, rise with it.
            for foot, toe in runs(raised > self._floor):
                if foot < end and toe > start:
                    self._floor[foot:toe] = raised[foot:toe]
            if (self._cells - self._floor)[[start, end - 1]].min() < np.log(_RISE):
                self._settle(start, end, nested=True)

    def _is_wide(self, start: int, end: int) -> bool:
        return (end - start) * self._width * self._survey.step > VOICE_HZ

    def _may_be_noise(self, start: int, end: int) -> bool:
        """Whether a hump has the place and size of a receiver's passband, or of a swell in one."""
        survey, share = self._survey, (end - start) / len(self._cells)
        low, high = survey.hertz(start * self._width), survey.hertz(end * self._width)
        at_zero = low < 0 < high if survey.is_complex else low < VOICE_HZ / 8
        if share > 1 / 2:
            return True
        if self._is_wide(start, end):
            is_low = (self._cells - self._floor)[start:end].max() < np.log(4) + 4 * self._scatter
            if share > 1 / 6 and (at_zero or not survey.is_complex) or share > 1 / 16 and is_low:
                return True
        # A narrow one is a receiver's audio if it has no pauses, and a signal stands on it.
        bins = slice(start * self._width, end * self._width)
        is_steady = np.median(survey.averages[bins]) > 0.7 * survey.averages.max()
        has_signal = self._power[bins].max() > 10 * np.median(self._power[bins])
        return bool(at_zero and 1 / 4 < (high - low) / VOICE_HZ < 5 and is_steady and has_signal)

    def _is_modulated(self, start: int, end: int, raised: Array) -> bool:
        """Whether the layer is unlike noise, or is tied to what stands on it."""
        first, stop = start * self._width, end * self._width
        bins = np.arange(first, stop)
        ratio = (self._survey.power / self._in_bins(raised))[first:stop]
        standing = (smoothed(ratio, 3) > 2 * reach(self._survey.averages[first:stop], 3)) | (
            np.repeat((self._cells - raised)[start:end], self._width) > np.log(2 * _RISE)
        )
        standing = smoothed(standing.astype(float), 7) > 0.01
        layer, survey = bins[~standing], self._survey
        if len(layer) < 8:
            return True
        kinship = Kinship(survey.excerpts, survey.power, self._in_bins(self._floor))
        if kinship.ripple(layer) < 0.8 - 2 / np.sqrt(len(layer)):
            return True
        # The excerpts favour bursts, and in them a burst's skirts would pass for the whole layer.
        top, averages = bins[standing], survey.averages
        if not len(top) or np.median(averages[top]) < np.median(averages[layer]) / 2:
            return False
        # A line on 0 Hz may be the carrier, or a spike that would drown the evidence.
        return kinship.predicts(top, layer) >= 1 or any(
            replace(kinship, dc=dc).is_carrier(top, layer) for dc in {False, survey.is_complex}
        )

    def levels(self) -> Array:
        """An opening rests on the lowest cells, so it is lifted to the middle of those near it."""
        gap = self._cells - self._floor
        quiet = (gap < np.log(_RISE) + 3 * self._scatter).astype(float)
        width = max(len(gap) // 16, 5)
        share = smoothed(quiet, width)
        known = np.flatnonzero(share >= min(0.25, share.max()))
        lift = smoothed(gap * quiet, width)[known] / share[known]
        lift = np.interp(np.arange(len(gap)), known, lift)
        # On a steep slope the cells are too coarse to say where the floor is. Err upwards.
        padded = np.pad(self._floor + lift, 1, "edge")
        return self._in_bins(np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]]))


def noise_floor(survey: Survey, power: Array) -> tuple[Array, list[tuple[int, int]]]:
    """The noise in each bin, and the bins of the humps that were taken for a receiver's."""
    floor = _Floor(survey, power)
    return floor.levels(), floor.passbands
