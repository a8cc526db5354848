# SPDX-License-Identifier: GPL-3.0-or-later
"""Tuning and changes of rate, composed of blocks where one block's range is not enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gnuradio import blocks, hilbert

from ..design.limits import MAX_FACTOR, rounded_down
from ..design.radio.search import exact_ratio
from .frequencies import Edges
from .pipeline import Pipeline

_INPUT_LETTERS = {"float32": "f", "int16": "s", "int8": "b", "complex64": "c"}
_USABLE = 0.9  # of a tuner's output rate
_MOST_UPSAMPLING = 4096
_LONGEST_STEP = 1024  # of one interpolator, which needs room for all the outputs of an input

Dials = dict[int, float]  # frequencies, by the number of their channel


def block_for(pipeline: Pipeline, family: str, output: str) -> Any:
    """The class in a family of blocks that takes the pipeline's type of sample."""
    return getattr(hilbert, f"{family}_{_INPUT_LETTERS[pipeline.dtype.name]}{output}")


def power_of_two(most: float) -> int:
    """The greatest up to `most`, or 1."""
    return 1 << max(int(most).bit_length() - 1, 0)


def check_out_rate(in_rate: float, out_rate: float) -> None:
    if out_rate > _MOST_UPSAMPLING * in_rate:
        raise ValueError(
            f"--out-rate is {out_rate:.10g} S/s; from {in_rate:.10g} S/s "
            f"give at most {rounded_down(_MOST_UPSAMPLING * in_rate, 10):.10g} S/s"
        )


def downconvert(
    pipeline: Pipeline, center: float, bandwidth: float, decimation: int, db: float, **more: Any
) -> Any:
    make = block_for(pipeline, "downconverter", "c")
    block = make(pipeline.rate, center, bandwidth, decimation, db, **more)
    return pipeline.add(block, Fraction(1, decimation))


def mix(pipeline: Pipeline, shift: float) -> None:
    """Moves I/Q up by `shift` Hz. At 1:1 a downconverter is only a mixer."""
    center = math.remainder(-shift, pipeline.rate)
    pipeline.add(hilbert.downconverter_cc(pipeline.rate, center, pipeline.rate / 2, 1))


def fan_out(
    pipeline: Pipeline,
    dials: Dials,
    edges: Edges,
    out_rate: float,
    make: Callable[[Pipeline, list[float]], Any],
) -> list[Pipeline]:
    """Branches that carry the channels, from the packed tuner or receiver that `make` gives.

    There is one, unless a channel wraps round the edge of I/Q. Those blocks refuse that, so it is
    first moved to 0 Hz, on a branch of its own.
    """

    def tuned(source: Pipeline, some: Dials) -> Pipeline:
        chain = source.branch(list(some))
        chain.add(make(source, list(some.values())), exact_ratio(chain.rate, out_rate), out_rate)
        return chain

    def wraps(freq: float) -> bool:
        return pipeline.is_complex and max(abs(freq + edge) for edge in edges) > pipeline.rate / 2

    inside = {channel: freq for channel, freq in dials.items() if not wraps(freq)}
    chains, middle = [tuned(pipeline, inside)] if inside else [], sum(edges) / 2
    for channel in sorted(dials.keys() - inside.keys()):
        mix(moved := pipeline.branch(), -dials[channel] - middle)
        chains.append(tuned(moved, {channel: -middle}))
    return chains


def _interpolate(pipeline: Pipeline, factor: int, band: float, db: float) -> list[Any]:
    added = []
    while factor > 1:
        step = math.gcd(factor, _LONGEST_STEP) if factor > _MOST_UPSAMPLING else factor
        block = hilbert.upconverter_cc(pipeline.rate * step, 0, band, step, db)
        added.append(pipeline.add(block, Fraction(step)))
        factor //= step
    return added


def resample(pipeline: Pipeline, rate: float, band: float, db: float) -> list[Any]:
    """To any rate, keeping what lies within ±`band`/2. Returns the blocks that do it."""
    ratio, real = exact_ratio(pipeline.rate, rate), not pipeline.is_complex
    if ratio == 1:
        return []
    if real:
        pipeline.add(blocks.float_to_complex())
    whole = ratio.numerator
    if ratio.denominator == 1 and whole // (whole & -whole) <= _MOST_UPSAMPLING:
        added = _interpolate(pipeline, whole, band, db)
    else:
        via = rate if band <= _USABLE * rate else 2 * rate
        factor = 1 << max(math.ceil(math.log2(via / pipeline.rate)), 0)
        added = _interpolate(pipeline, factor, band, db)
        width = max(band, via / 2)
        tuner = hilbert.tuner_cc(pipeline.rate, 0, width, via, db, transition_width=via)
        added.append(pipeline.add(tuner, exact_ratio(pipeline.rate, via), via))
        if via != rate:
            added.append(downconvert(pipeline, 0, band, 2, db))
    pipeline.rate = rate
    if real:
        pipeline.add(blocks.complex_to_real())
    return added


@dataclass
class Cutter:
    """Cuts channels of one width out of a recording, as I/Q."""

    bandwidth: float
    transition_width: float | None
    attenuation_db: float
    invert: bool
    threads: int = 1

    def __post_init__(self) -> None:
        self.used: list[Any] = []  # the blocks, for their plans

    def decimated(self, pipeline: Pipeline, centers: Dials, decimation: int) -> list[Pipeline]:
        chains = [pipeline.branch([channel]) for channel in centers]
        more = {"transition_width": self.transition_width, "invert": self.invert}
        for chain, center in zip(chains, centers.values(), strict=True):
            self.used.append(
                downconvert(chain, center, self.bandwidth, decimation, self.attenuation_db, **more)
            )
        return chains

    def _transition(self, pipeline: Pipeline, centers: Dials, rate: float) -> float:
        """It ends before a real input's mirror image begins."""
        widths, half = [self.transition_width or rate], pipeline.rate / 2
        if not pipeline.is_complex:
            widths += [2 * min(f % half, -f % half) - self.bandwidth for f in centers.values()]
        return min(widths)

    def can_tune(self, pipeline: Pipeline, centers: Dials, rate: float) -> bool:
        fits = rate / 1000 <= self.bandwidth <= _USABLE * rate and rate <= pipeline.rate
        return fits and self._transition(pipeline, centers, rate) >= rate / 5000

    def at_rate(self, pipeline: Pipeline, centers: Dials, rate: float) -> list[Pipeline]:
        width, decimation = self.bandwidth, 1 / exact_ratio(pipeline.rate, rate)
        whole = decimation.denominator == 1 and decimation <= MAX_FACTOR
        if self.can_tune(pipeline, centers, rate) and not whole:
            return self.tuned(pipeline, centers, rate)
        factor = int(decimation) if whole else power_of_two(min(float(decimation), MAX_FACTOR))
        chains = self.decimated(pipeline, centers, factor)
        for chain in chains:
            # What the skirts let through must leave no copies either.
            room = _USABLE * min(chain.rate, rate)
            band = max(width, min(width + 2 * (self.transition_width or math.inf), room))
            self.used += resample(chain, rate, band, self.attenuation_db)
        return chains

    def tuned(self, pipeline: Pipeline, centers: Dials, rate: float) -> list[Pipeline]:
        more = {
            "transition_width": max(self._transition(pipeline, centers, rate), rate / 5000),
            "invert": self.invert,
            "threads": self.threads,
        }

        def make(source: Pipeline, dials: list[float]) -> Any:
            settings = (source.rate, dials, self.bandwidth, rate, self.attenuation_db)
            self.used.append(block_for(source, "tuner", "c")(*settings, **more, packed=True))
            return self.used[-1]

        return fan_out(pipeline, centers, (-self.bandwidth / 2, self.bandwidth / 2), rate, make)
