# SPDX-License-Identifier: GPL-3.0-or-later
"""A converter's stages before they are designed, and the search for the cheapest chain of them.

Frequencies are fractions of the fast rate.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from .. import limits
from ..lowpass import HalfBand, LowPass, Wire
from . import cost
from .specification import Channel

# A tone and its mirror can leak onto one frequency; and float32 needs a little room.
MARGIN_DB = 7.0
_LONE_HILBERT_MARGIN_DB = 0.2
_LAST_SHARE = 0.6  # of the ripple: the last filter is the sharp one, and gains most from it


@dataclass(frozen=True)
class Step:
    spec: HalfBand | LowPass | Wire
    factor: int
    before: int = 1  # the decimation so far
    turned: bool = False
    hilbert: bool = False

    def fits(self) -> bool:
        # A long filter that keeps few outputs is cheap, and a large prime factor needs one.
        return self.spec.expected_length() <= max(limits.MAX_TAPS - 8, 32 * self.factor)

    def ns(self) -> float:
        """For each sample at the fast rate."""
        length = self.spec.expected_length()
        share = (0.25 if self.hilbert else 0.5) if isinstance(self.spec, HalfBand) else 1
        output = cost.stage(length, self.factor, turned=self.turned, share=share)
        return output / (self.before * self.factor) + cost.upkeep(length, self.factor)


Way = list[Step]


def ns_of(way: Way) -> float:
    return sum(step.ns() for step in way)


def _divisors(n: int) -> list[int]:
    small = [d for d in range(1, math.isqrt(n) + 1) if n % d == 0]
    return sorted({*small, *(n // d for d in small)})


def _primes(n: int) -> list[int]:
    """The twos first, then the odd primes, the largest first."""
    primes = []
    for p in range(2, math.isqrt(n) + 1):
        while n % p == 0:
            primes.append(p)
            n //= p
    return sorted(primes + [n] * (n > 1), key=lambda p: (p != 2, -p))


class Sketcher:
    """Ways to pass a channel, whose stages' ripples add up to no more than `ripple`."""

    def __init__(self, channel: Channel, ripple: float) -> None:
        self.factor = channel.factor
        self.half = channel.bandwidth / 2 / channel.samp_rate
        self.alias = 1 / channel.factor - self.half  # the nearest that folds onto the channel
        self.asked_db = channel.attenuation_db
        self.ripple = ripple

    def by_primes(self) -> Way:
        """A stage for each prime factor, with nothing folding onto the channel."""
        primes, way, before = _primes(self.factor), [], 1
        for factor in primes:
            stop = 1 / (before * factor) - self.half
            way.append(self._step(before, factor, stop, self.ripple / (len(primes) + 1)))
            before *= factor
        return way

    def low_passes(self, stop: float | None, *, turned: bool) -> list[Way]:
        """The cheapest way, if there is one, that leaves nothing from `stop` on; or without a
        `stop`, nothing that folds onto the channel.
        """
        if self.factor == 1 and (stop is None or stop >= 0.5):
            return [[Step(Wire(), 1, turned=True)] * turned]
        return self._cheapest_from(1, stop, turned)

    def hilbert_first(self, clearance: float, stop: float | None) -> list[Way]:
        """The same after a Hilbert transformer, for a channel `clearance` inside its zone."""
        factor = min(self.factor, 2)
        edge = clearance - (stop or self.half)
        if self.factor % factor or edge <= 0:
            return []
        if self.factor == factor and (stop is None or stop >= 0.5 / factor):
            alone = self._half_band(edge, self.ripple, _LONE_HILBERT_MARGIN_DB)
            return [[Step(alone, factor, turned=True, hilbert=True)]]
        first = Step(
            self._half_band(edge, self._early_ripple(2)), factor, turned=True, hilbert=True
        )
        return [[first, *way] for way in self._cheapest_from(factor, stop, False)]

    def _half_band(self, edge: float, ripple: float, margin_db: float = MARGIN_DB) -> HalfBand:
        return HalfBand(edge, max(self.asked_db + margin_db, -20 * math.log10(ripple)))

    def _early_ripple(self, factor: int) -> float:
        return self.ripple * (1 - _LAST_SHARE) * math.log(factor, max(self.factor, 2))

    def _step(
        self, before: int, factor: int, stop: float, ripple: float, turned: bool = False
    ) -> Step:
        """The cheaper kind of filter that passes the channel and stops all from `stop`."""
        spec = LowPass(self.half * before, stop * before, self.asked_db + MARGIN_DB, ripple)
        step = Step(spec, factor, before, turned)
        if factor == 2 and spec.stop_edge > 0.25:
            half_band = Step(self._half_band(spec.stop_edge - 0.25, ripple), 2, before, turned)
            return min(half_band, step, key=Step.ns)
        return step

    def next_steps(
        self, before: int, stop: float | None, turned: bool
    ) -> Iterator[tuple[Step, bool]]:
        """Each stage that can follow a decimation of `before`, and whether it is the last."""
        rest = self.factor // before
        ripple = self.ripple * (1 if before == 1 and rest > 1 else _LAST_SHARE)
        yield self._step(before, rest, stop or self.alias, ripple, turned), True
        # A narrow filter may also follow at the output's rate.
        narrow = stop is not None and stop < 0.5 / self.factor
        for factor in _divisors(rest)[1 : None if narrow else -1]:
            edge = 1 / (before * factor) - (stop or self.half)
            yield self._step(before, factor, edge, self._early_ripple(factor), turned), False

    def _cheapest_from(self, start: int, stop: float | None, turned: bool) -> list[Way]:
        """Over every grouping and order of the factors. A stage's filter depends only on the
        rates at its two ends, so this is a shortest path from rate to rate.
        """
        order = itertools.count()  # settles ties
        frontier: list[tuple[float, int, int, bool, Way]] = [(0, next(order), start, False, [])]
        reached = set()
        while frontier:
            ns, _, before, complete, way = heapq.heappop(frontier)
            if complete:
                return [way]
            if before in reached:
                continue
            reached.add(before)
            for step, last in self.next_steps(before, stop, turned and not way):
                if step.fits():
                    after = before * step.factor
                    heapq.heappush(
                        frontier, (ns + step.ns(), next(order), after, last, [*way, step])
                    )
        return []
