# SPDX-License-Identifier: GPL-3.0-or-later
"""The way from a tuner's input to twice its output rate, and the search for the cheapest.

    front end -> half-band stages -> resampler

The front end is a downconverter for each channel, or one filter bank for all. The resampler
is left out where the stages can end on the exact rate. No stage depends on the bandwidth:
each keeps the whole output band free of aliases. Rates here are in units of the output rate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .. import limits
from ..converter import up_and_down
from ..converter.plan import Plan, Stage
from ..limits import Floats
from ..lowpass import HalfBand, LowPass

_MARGIN_DB = 7.0  # a tone and its mirror can leak onto one frequency
_FLAT_DB = 66.0  # filters whose ripple equals their leak are then flat to 0.005 dB
_PULSE_EDGES = 0.45, 1.5  # what the channel filter may pass, and where aliases of that begin
_LONGEST_HOP = 4096  # beyond it, a bank's frames leave the cache
_BANK_SECONDS = 0.02  # of delay


@dataclass(frozen=True, eq=False)
class Route:
    ratio: Fraction  # the output rate over the input's
    front: Plan
    bins: int  # if not 0, the front end is a filter bank with so many
    halvings: tuple[Stage, ...]
    pulse: Floats  # the resampler's filter, `phases` values for each sample
    phases: int
    delay: int  # in outputs

    @property
    def factor(self) -> int:
        """The decimation before the resampler."""
        return self.front.factor << len(self.halvings)


@dataclass(frozen=True)
class _Way:
    ns: float  # for an input sample
    front: up_and_down.Sketch | LowPass
    hop: int
    halvings: int
    bins: int = 0


def exact_ratio(samp_rate: float, out_rate: float) -> Fraction:
    """The ratio that two rates mean, though a float may hold one of them only roughly."""

    def meant(rate: float) -> Fraction:
        simple = Fraction(rate).limit_denominator(10**6)
        return simple if math.isclose(simple, rate, rel_tol=1e-15) else Fraction(rate)

    ratio = meant(out_rate) / meant(samp_rate)
    return ratio.limit_denominator(((1 << 31) - 1) // math.ceil(ratio))


def _smooth_numbers(low: float, high: float) -> list[int]:
    odd = (1, 3, 5, 9, 15, 25)
    return sorted(n for m in odd for k in range(32) if low <= (n := m << k) <= high)


def _frame_ns(ntaps: int, hop: int, bins: int, width: int, channels: int) -> float:
    """One frame of a filter bank. `width` is the values in a sample."""
    size = bins * width
    rows = size / 16
    if bins == 2 * hop:  # frames share their loads
        tap = 0.022
    elif bins % hop == 0 or hop % 128:
        tap = 0.033
    else:  # the frames' samples compete for a few sets of the cache
        tap = 0.05 if hop % 512 else 0.13
    # A batch of longer frames overflows the second-level cache.
    transform = size * (0.09 + 0.016 * math.log2(rows) + 0.02 * (size > 4096))
    return tap * width * ntaps + transform - rows * math.expm1(-channels / rows) + channels


class _Search:
    def __init__(
        self, samp_rate: float, ratio: Fraction, db: float, channels: int, real: bool
    ) -> None:
        self.samp_rate, self.ratio, self.channels, self.real = samp_rate, ratio, channels, real
        # A real tone's mirror can alias onto the tone itself, where it would change the gain.
        self.asked_db, self.db = max(db, 53), max(db + _MARGIN_DB, _FLAT_DB)
        self.pulse_db = self.db + 8  # so short a window falls that far short of its formula
        self.rate = float(1 / ratio)

    def pulse_span(self, rate: float) -> float:
        """In samples at `rate`, by Kaiser's estimate."""
        return (self.pulse_db - 7.95) / (13.5 * (_PULSE_EDGES[1] - _PULSE_EDGES[0])) * rate

    def phases(self, factor: int) -> tuple[int, bool]:
        """Of the resampler's table, and whether it has every one that the ratio needs."""
        needed = (1 / (2 * self.ratio * factor)).denominator
        enough = math.ceil(1.5 * 10 ** (self.db / 40) * factor / self.rate)
        return (needed, True) if needed <= max(enough, 512) else (enough, False)

    def half_bands(self, hop: int, count: int) -> list[HalfBand]:
        return [HalfBand(0.25 - 0.5 * (hop << i) / self.rate, self.db + 6) for i in range(count)]

    def tail_ns(self, hop: int, halvings: int, in_lanes: bool = False) -> float:
        """After the front end, for all channels. Many of a bank's share each vector."""
        each = sum(
            (0.005 * length if in_lanes else 0.5 + 0.02 * length) / (hop << (i + 1))
            for i, length in enumerate(s.expected_length() for s in self.half_bands(hop, halvings))
        )
        factor, shared = hop << halvings, 0.0
        if 2 * self.ratio * factor != 1:
            span = self.pulse_span(self.rate / factor)
            vectors = math.ceil(span / 16)
            each += (0.03 * span if in_lanes else 1.2 + 1.1 * vectors) * 2 / self.rate
            shared = (1.5 + (0 if self.phases(factor)[1] else 3 * vectors)) * 2 / self.rate
        return each * self.channels + shared

    def factors(self) -> list[int]:
        """The decimations before the resampler that are worth a look."""
        found = {1} if self.rate < 12 else set()
        if (half := 1 / (2 * self.ratio)).denominator == 1:
            found.add(int(half))
        return sorted(found | set(_smooth_numbers(self.rate / 6, self.rate / 1.7)))

    def separate(self, factor: int) -> Iterator[_Way]:
        halvings = max(math.ceil(math.log2(factor / limits.MAX_FACTOR)), 0)
        hop = factor >> halvings
        if hop << halvings == factor:
            band = self.samp_rate / max(self.rate, 1.5)  # any higher, and there is no filter
            front = up_and_down.sketch_front_end(
                self.samp_rate, band, hop, self.asked_db, real=self.real
            )
            ns = (front.ns + 0.3 / hop) * self.channels
            yield _Way(ns + self.tail_ns(hop, halvings), front, hop, halvings)

    def banks(self, factor: int) -> Iterator[_Way]:
        width = 1 if self.real else 2
        for halvings in range((factor & -factor).bit_length()):
            hop = factor >> halvings
            least = 1 << max(hop.bit_length(), 6)
            for bins in (
                (least, 2 * least, 4 * least, 8 * least) if hop * width <= _LONGEST_HOP else ()
            ):
                edge = 0.5 / bins + 0.5 / self.rate
                if 1 / hop - edge <= 1.1 * edge or hop == 1:
                    continue
                spec = LowPass(
                    edge - 0.05 / self.rate, 1 / hop - edge, self.asked_db + _MARGIN_DB, 0.002
                )
                length = spec.expected_length()
                ns = _frame_ns(length, hop, bins, width, self.channels) / hop
                ns += self.tail_ns(hop, halvings, in_lanes=self.channels > 4)
                if length / 2 <= _BANK_SECONDS * self.samp_rate:
                    yield _Way(ns, spec, hop, halvings, bins)

    def cheapest(self) -> _Way:
        ways = [way for factor in self.factors() for way in self.separate(factor)]
        if self.channels > 1:
            ways += [way for factor in self.factors() for way in self.banks(factor)]
        return min(ways, key=lambda way: way.ns)

    def pulse(self, factor: int) -> tuple[Floats, int]:
        if 2 * self.ratio * factor == 1:
            return np.zeros(0), 1
        rate, (phases, _) = self.rate / factor, self.phases(factor)
        half = self.pulse_span(rate) / 2
        reach = math.floor(half) + 1
        time = np.arange(-reach * phases, reach * phases + 1) / phases
        beta, band = 0.1102 * (self.pulse_db - 8.7), sum(_PULSE_EDGES) / rate
        # Less its pedestal, so that it has no step for the table to miss.
        window = (np.i0(beta * np.sqrt(np.maximum(1 - (time / half) ** 2, 0))) - 1) / (
            np.i0(beta) - 1
        )
        return band * np.sinc(band * time) * window, phases

    def designed(self, way: _Way) -> Route:
        if isinstance(way.front, LowPass):
            bank = Stage("filter bank", _padded(way.front.taps(), 0, way.hop), way.hop)
            front = Plan(
                self.samp_rate,
                0,
                self.samp_rate / self.rate,
                self.asked_db,
                (bank,),
                (-math.inf, math.inf),
                len(bank.taps),
            )
        else:
            front = way.front.design()
        # The front end's delay becomes whole samples at the resampler too.
        front_delay = front.delay // way.hop
        if padding := -front_delay % (1 << way.halvings):
            *others, last = front.stages
            front = replace(
                front,
                stages=(*others, replace(last, taps=np.pad(last.taps, padding * last.factor))),
            )
        delay, halvings = front_delay + padding, []
        for spec in self.half_bands(way.hop, way.halvings):
            halvings.append(Stage("half-band", _padded(spec.taps(), delay, 2), 2))
            delay = (delay + len(halvings[-1].taps) // 2) // 2
        factor = way.hop << way.halvings
        pulse, phases = self.pulse(factor)
        needed = (delay + len(pulse) // (2 * phases) + 1) * factor * self.ratio - Fraction(1, 2)
        return Route(self.ratio, front, way.bins, tuple(halvings), pulse, phases, math.ceil(needed))


def _padded(taps: Floats, delay: int, factor: int) -> Floats:
    """So that, after `delay`, they delay by whole outputs."""
    return np.pad(taps, -(delay + len(taps) // 2) % factor)


@lru_cache(maxsize=16)
def cheapest(
    samp_rate: float, ratio: Fraction, attenuation_db: float, channels: int, real: bool
) -> Route:
    search = _Search(samp_rate, ratio, attenuation_db, channels, real)
    return search.designed(search.cheapest())
