# SPDX-License-Identifier: GPL-3.0-or-later
"""From a survey to its signals: the floor, the parts above it, their groups, and the measures."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from . import bursts, hum
from .floor import noise_floor
from .frames import Array
from .grouping import Grouper
from .kinship import Kinship
from .measure import Signal, decibels, measure
from .parts import Part, find_parts
from .statistics import reach
from .survey import Survey

_FEWEST_SAMPLES = 16


@dataclass(frozen=True)
class Band:
    """What a recording holds. The lists of signals are strongest first."""

    floor: Array  # the noise in each bin of the survey
    signals: list[Signal] = field(default_factory=list)
    doubtful: list[Signal] = field(default_factory=list)  # the receiver's own: DC, or a passband
    spike: Signal | None = None
    pairs: list[tuple[Signal, Signal]] = field(default_factory=list)  # that were nearly joined


def _strongest_first(signals: list[Signal]) -> list[Signal]:
    return sorted(signals, key=lambda signal: -signal.level_db)


def _is_offset(survey: Survey, kinship: Kinship, bins: Array) -> bool:
    """Whether a group on 0 Hz is the receiver's wandering DC, and not a station."""
    distance = np.abs(bins - survey.zero)
    excess = np.maximum(kinship.power - kinship.floor, 0)[bins]
    skirts = excess * (distance > 2)
    zone = max(hum.hum_zone(survey), survey.rate / 2000 / survey.step)
    is_aside = excess.max() > 5 * excess[distance <= 2].max(initial=0)
    if is_aside or skirts[distance > zone].sum() > skirts.sum() / 2:
        return False
    is_keyed = kinship.dc and skirts.sum() > excess.sum() / 100
    is_fm = skirts.sum() > excess.sum() / 2 and kinship.ripple(bins) < 0.3
    return not (is_keyed or is_fm)


def _has_kin(survey: Survey, kinship: Kinship, line: Part, parts: list[Part]) -> bool:
    """Whether the line on 0 Hz is a line of a station's comb, or a carrier with sidebands."""
    bins, own = Part.joined(parts).bins, line.bins
    nearest = Part.joined(sorted(parts, key=line.gap)[:4])
    if survey.zero not in bins and kinship.predicts(nearest.bins, own, 0.6) >= 1:
        return True
    distance = np.abs(bins - survey.zero)
    edges = np.sort([max(part.stop - survey.zero, survey.zero - part.first) for part in parts])
    for edge in np.unique(edges[np.minimum([0, 1, 3, 7, 31], len(edges) - 1)]):
        rest = bins[(distance > 2) & (distance <= edge)]
        sides = np.bincount(rest > survey.zero, kinship.power[rest], minlength=2)
        is_balanced = sides.max() < 2 * sides.min()
        if is_balanced and (kinship.is_carrier(own, rest) or kinship.coupling(own, rest) <= -1):
            return True
    return False


def _parts(survey: Survey, whole: Array, power: Array, floor: Array) -> tuple[list[Part], Kinship]:
    """With the spectrum that they are of: `whole` if the line on 0 Hz is a station's."""
    zero, parts = survey.zero, find_parts(power, floor, survey.averages)
    noise = floor[zero] * reach(survey.averages[zero])
    if survey.is_complex and parts and whole[zero] > max(power[zero], noise):
        line = Part.of(np.maximum(whole - floor, 0), zero - 2, zero + 3)
        kinship = Kinship(survey.excerpts, whole, floor, dc=True)
        if _has_kin(survey, kinship, line, parts):
            return find_parts(whole, floor, survey.averages), kinship
    return parts, Kinship(survey.excerpts, power, floor)


def search_band(survey: Survey) -> Band:
    if survey.length < _FEWEST_SAMPLES or not survey.power.any():
        return Band(survey.power)
    whole = hum.without_hum(survey)
    power = hum.without_spike(survey, whole)
    floor, passbands = noise_floor(survey, power)
    parts, kinship = _parts(survey, whole, power, floor)
    zone, hum_db = hum.hum_zone(survey) * survey.step, decibels((survey.power - whole).sum())
    stations: dict[Part, Signal] = {}
    offsets: list[Signal] = []
    if survey.is_complex and whole[survey.zero] > 4 * kinship.power[survey.zero]:
        offsets.append(measure(survey, whole, floor, survey.zero + np.arange(-2, 3)))
    grouper = Grouper(survey, kinship)
    for group in grouper.groups(parts):
        signal = measure(survey, kinship.power, floor, group.bins)
        if max(-signal.low, signal.high) < zone and signal.level_db < hum_db - 20:
            continue  # the hum's skirts
        is_on_zero = abs(signal.freq) < max((signal.high - signal.low) / 10, survey.step / 4)
        if survey.is_complex and is_on_zero and _is_offset(survey, kinship, group.bins):
            offsets.append(signal)
        elif survey.is_complex or signal.freq > zone + 2 * survey.step:
            stations[group] = signal

    pairs = [
        (stations[a], stations[b])
        for a, b in pairwise(stations)
        if 1 / 20 < a.power / b.power < 20 and grouper.evidence(a, b) > 0.6
    ]
    signals = [signal for signal in stations.values() if not bursts.is_static(survey, signal)]
    known = [(-zone, zone), *(signal.extent for signal in signals + offsets)]
    signals = bursts.joined(survey, _strongest_first(signals + bursts.find_bursts(survey, known)))
    spike = max(offsets, key=lambda signal: signal.level_db, default=None)
    for first, stop in passbands[:1]:
        beneath = np.full(len(floor), floor[max(first - 1, 0) : stop + 1].min())
        offsets.append(measure(survey, power, beneath, np.arange(first, stop)))
    return Band(floor, _strongest_first(signals), _strongest_first(offsets), spike, pairs)
