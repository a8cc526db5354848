# SPDX-License-Identifier: GPL-3.0-or-later
"""Putting together the parts that are one signal: sidebands, the tones of FSK, formants.

Each part, strongest first, takes in its neighbours for as long as `Kinship` ties them to it. One
line predicts nothing, and a sliver of a wide signal is just like noise, so ever more parts are
tried on both sides of a boundary. What is too faint to prove a tie may still look like a skirt.
"""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from .floor import VOICE_HZ
from .kinship import Kinship
from .parts import Part
from .statistics import mirrored, reach, smoothed
from .survey import Survey

_AUDIO_HZ = 5000.0  # sidebands lie within this of a carrier, and broadcasters farther apart
_SYLLABLE_HZ = 25.0
_COUNTS = (1, 3, 12, 48, 192)  # of parts on each side of a boundary


def _join(parts: list[Part], one: int, other: int) -> int:
    first, last = sorted([one, other])
    parts[first : last + 1] = [Part.joined(parts[first : last + 1])]
    return first


class Grouper:
    def __init__(self, survey: Survey, kinship: Kinship) -> None:
        self._step, self._kinship = survey.step, kinship
        self._excess = np.maximum(kinship.power - kinship.floor, 0)
        self._is_clear = kinship.power > 2 * kinship.floor * reach(survey.averages)
        self._known: dict[tuple[int, ...], float] = {}

    def _peak(self, part: Part) -> int:
        return int(part.bins[self._excess[part.bins].argmax()])

    def _has_carrier(self, part: Part, most: float = np.inf) -> bool:
        """Whether from a third to `most` of the power is in a peak no wider than Morse."""
        near = np.abs(part.bins - self._peak(part)) <= max(8 / self._step, 3)
        return bool(1 / 3 < self._excess[part.bins[near]].sum() / part.power < most)

    def _is_a_station(self, part: Part, beside: Part) -> bool:
        """Whether it is a carrier with its own sidebands, or too far off to be a sideband."""
        peak = self._peak(part)
        peers = beside.bins[self._excess[beside.bins] > self._excess[peak] / 10]
        is_far = (np.abs(peers - peak) * self._step >= _AUDIO_HZ).all()
        is_whole = part.count > 2 and abs(part.middle - peak) < part.width / 50
        return bool(is_far or is_whole) and self._has_carrier(part)

    def evidence(self, near: Part, *beyond: Part) -> float:
        """That a transmitter spans the boundary between `near` and the parts `beyond` it."""
        kinship, far = self._kinship, Part.joined(beyond)
        if (key := (near.first, near.stop, far.first, far.stop)) in self._known:
            return self._known[key]
        both, gap, widest = np.r_[near.bins, far.bins], near.gap(far), max(near.width, far.width)
        evidence, noise = 0.0, 1 - kinship.purity(both) ** 2
        strongest = max(beyond, key=lambda part: part.power)
        # The carriers of evenly spaced stations may be locked together, and need better evidence.
        is_keyed = self._has_carrier(strongest, most=0.97) and strongest.power > far.power / 8
        if gap < 30 * widest and 1 / 200 < near.power / far.power < 200:
            coupling = kinship.coupling(near.bins, far.bins)
            length, most = (1024, 0.4 + noise) if is_keyed else (64, 0.7 + 0.3 * noise)
            if coupling > 0 and gap < widest:
                evidence = coupling / (2 if is_keyed else 1)
            elif coupling < -0.5 and kinship.ripple(both, length) < most:
                evidence = -coupling
        if evidence < 1 and gap < near.width:
            share = 0.5 if self._has_carrier(far) else 0.25 if is_keyed else 0.1
            evidence = max(evidence, kinship.predicts(near.bins, far.bins, share))
        if evidence > 0.5 and self._is_a_station(strongest, near):
            evidence *= kinship.ripple(both) < min(kinship.ripple(near.bins) / 2, 0.2) + noise
        return self._known.setdefault(key, evidence)

    def _are_formants(self, *pair: Part) -> bool:
        """Whether they are noise-like, and either nearly adjoin or rise and fall together."""
        weak, strong = sorted(pair, key=lambda part: part.power)
        gap, widest = weak.gap(strong) * self._step, max(weak.width, strong.width) * self._step
        width = (weak.width + strong.width) * self._step + gap
        if width > VOICE_HZ or gap > VOICE_HZ / 2 or widest < 300:
            return False
        if self._kinship.ripple(strong.bins) < 0.8:
            return False
        lines = [self._has_carrier(strong), self._has_carrier(weak)]  # a level pitch, or Morse
        if gap < widest / 2 and width < 0.8 * VOICE_HZ and not any(lines):
            return True
        likeness = self._kinship.likeness(weak.bins, strong.bins, _SYLLABLE_HZ / self._step)
        return likeness > (0.6 if lines[0] else 0.35)

    def _is_skirt(self, faint: Part, strong: Part) -> bool:
        """Whether it goes on where `strong` dies away, or has an image on the other side of it."""
        leans = max(strong.first - faint.middle, faint.middle - strong.stop) < faint.width / 6
        is_noisy = self._kinship.purity(faint.bins) < 0.75
        is_faint = faint.power < strong.power / (1 if leans else 4 if is_noisy else 50)
        is_lobe = faint.power < strong.power / 10 and faint.gap(strong) <= 0
        if not (is_faint or is_lobe and abs(self._kinship.coupling(strong.bins, faint.bins)) >= 1):
            return False
        own, body = (self._excess[part.first : part.stop] for part in (faint, strong))
        edge = body[:: 1 if faint.first < strong.first else -1][: strong.width // 8 + 1].max()
        gap, width = faint.gap(strong), max(faint.width // 8, 5)
        if gap < strong.width / 3 and own.max() < 2 * edge < body.max() / 5:
            return True
        if gap > max(strong.width / 3, self._has_carrier(strong) * _AUDIO_HZ / 2 / self._step):
            return False
        outline = mirrored(np.log1p(body / self._kinship.floor[strong.first : strong.stop]))
        for centre in (self._peak(strong), strong.middle, strong.first + outline.argmax() / 2):
            images = round(2 * centre) - np.arange(faint.first, faint.stop)
            here, there = (
                smoothed(x, width) for x in (own, self._excess.take(images, mode="clip"))
            )
            if np.abs(here - there).sum() < (here + there).sum() / 3:
                return True
        return False

    def _owners(self, parts: list[Part], index: int) -> Iterator[tuple[int, int]]:
        """The gap to and index of each stronger neighbour whose skirt this part could be."""
        for way in (1, -1):
            weaker = takewhile(lambda part: part.power <= parts[index].power, parts[index::way])
            other = index + way * len(list(weaker))
            if 0 <= other < len(parts) and self._is_skirt(parts[index], parts[other]):
                yield parts[index].gap(parts[other]), other

    def _kin(self, parts: list[Part], index: int, way: int, within: float) -> int:
        """How many of the parts on one side are one with that at `index`."""
        seed = parts[index]

        def is_free(part: Part) -> bool:
            return part.power < seed.power and abs(part.middle - seed.middle) < within

        sides = [parts[index::turn][1:] for turn in (way, -way)]
        ahead, behind = (list(takewhile(is_free, side)) for side in sides)
        counts = [count for count in _COUNTS if count >= min(seed.count / 16, _COUNTS[-1])]
        counts = counts if self._is_clear[seed.bins].any() else counts[:1]
        counts.sort(key=lambda count: (count > seed.count, abs(count - seed.count)))
        trials = [(behind[:count], ahead[:count]) for count in counts if ahead]
        neighbour = sides[0][:1] if within == np.inf else ahead[:1]
        if neighbour and neighbour[0].power < 100 * seed.power:
            # A weak carrier may lie between lines that have had their turn and found no kin.
            trials += [([], neighbour), ([x for x in sides[1][:1] if x.count == 1], neighbour)]
        for back, far in trials:
            if self.evidence(Part.joined([seed, *back]), *far) >= 1:
                # The nearer half of their power is taken at once, if the tie reaches beyond it.
                powers = np.cumsum([part.power for part in far])
                half = int(np.searchsorted(powers, powers[-1] / 2))
                near = Part.joined([seed, *back, *far[:half]])
                return 1 + half * (self.evidence(near, *far[half:]) >= 1)
        return sum(self._are_formants(seed, part) for part in neighbour)

    def _settle(self, parts: list[Part], seed: Part, within: float) -> None:
        index, ways = parts.index(seed), [1, -1]
        while ways:
            if owners := sorted(self._owners(parts, index)):
                _join(parts, index, owners[0][1])
                return
            way = ways.pop(0)
            if count := self._kin(parts, index, way, within):
                index, ways = _join(parts, index, index + way * count), [way, -way]

    def groups(self, found: list[Part]) -> list[Part]:
        parts, within = list(found), 0.9 * _AUDIO_HZ / self._step
        places, powers = np.array([(part.middle, part.power) for part in found]).reshape(-1, 2).T
        for seed in found:  # each carrier has the first claim on what is about it
            is_top = seed.power == powers[np.abs(places - seed.middle) < within / 2].max()
            if is_top and self._has_carrier(seed) and seed in parts:
                self._settle(parts, seed, within)
        for seed in sorted(parts, key=lambda part: -part.power):
            if seed in parts:
                self._settle(parts, seed, np.inf)
        return parts
