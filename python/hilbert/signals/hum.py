# SPDX-License-Identifier: GPL-3.0-or-later
"""What the receiver itself adds about 0 Hz: a DC spike, and the harmonics of the mains."""

from itertools import chain

import numpy as np

from .frames import Array
from .statistics import line_near, line_place, reach
from .survey import Survey

_HUM_HZ = 150.0
_MAINS_HZ, _MAINS_ERROR = (50.0, 60.0), 0.01
_MOST_MISSING = 6  # harmonics in a row


def hum_zone(survey: Survey) -> float:
    """How far from 0 Hz a real input holds nothing but DC, rumble and hum, in bins."""
    return max(min(_HUM_HZ, survey.rate / 200) / survey.step, 2.5)


def _erase(power: Array, peak: int, width: int) -> None:
    """Levels `width` bins to each side of `peak`, to what lies beyond them."""
    first, stop = max(peak - width, 0), peak + width + 1
    beyond = np.concatenate([power[max(first - 4, 0) : first], power[stop : stop + 4]])
    power[first:stop] = np.minimum(power[first:stop], np.median(beyond))


def _harmonics(survey: Survey, mains: float, way: int) -> list[int]:
    """The lines of a comb that starts at the mains frequency or twice it, and dies away."""
    power, spacing, error = survey.power, mains / survey.step, _MAINS_ERROR * mains / survey.step
    contrast = max(float(reach(float(np.median(survey.averages)), 4)), 2)
    peaks: list[int] = []
    number = last = 0
    while (number := number + 1) <= (last + _MOST_MISSING if peaks else 2):
        place = survey.zero + way * number * spacing
        peak = line_near(power, place, 0.6 + number * error, contrast)
        most = 10 * min(power[peaks[:4]].max(), power[peaks[-4:]].max()) if peaks else np.inf
        if peak is None or power[peak] > most:
            continue
        peaks.append(peak)
        last = number
        spacing = abs(line_place(power, peak) - survey.zero) / number
        error = 0.3 / number
    return peaks


def without_hum(survey: Survey) -> Array:
    power = survey.power.copy()
    for mains in _MAINS_HZ:
        if mains < 4 * survey.step:
            continue
        combs = [_harmonics(survey, mains, way) for way in (1, -1)[: 1 + survey.is_complex]]
        # Hum gets in after the mixer, so in I/Q it is on both sides. A lone line is a station.
        if all(combs) or max(map(len, combs)) > 2:
            for peak in chain(*combs):
                # The mains wanders, so a strong harmonic has skirts.
                skirt = int(0.4 * mains / survey.step)
                is_strong = line_near(survey.power, peak, 0, contrast=100) is not None
                _erase(power, peak, max(skirt if is_strong else skirt // 4, 2))
    return power


def without_spike(survey: Survey, power: Array) -> Array:
    """Without a line that is on 0 Hz exactly, or for a real input all that is near."""
    power, zero = power.copy(), survey.zero
    if not survey.is_complex:
        edge = min(int(hum_zone(survey)) + 1, len(power) - 1)
        power[:edge] = np.median(power[edge : 2 * edge + 8])
    elif line_near(power, zero, 0, 3) == zero and abs(line_place(power, zero) - zero) < 0.2:
        _erase(power, zero, 1)
    return power
