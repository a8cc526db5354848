# SPDX-License-Identifier: GPL-3.0-or-later
"""A change of rate that is not a whole number, by GNU Radio's rational resampler."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..design.limits import MAX_FACTOR
from ..design.lowpass import LowPass

_MOST_PHASES = 4096
_MOST_TAPS = 1 << 21


def ratio_for(rate: float, wanted: float) -> Fraction:
    if not 1 / _MOST_PHASES <= rate / wanted <= _MOST_PHASES:
        raise ValueError(
            f"cannot resample from {rate:.10g} to {wanted:.10g} S/s; "
            f"the rates must be within a factor of {_MOST_PHASES}"
        )
    return 1 / Fraction(rate / wanted).limit_denominator(_MOST_PHASES)


def decimation_for(rate: float, wanted: float, least: float) -> int:
    """A decimation that leaves at least `least` S/s, and the simplest ratio to `wanted`."""
    most = min(max(math.floor(rate / least * (1 + 1e-12)), 1), MAX_FACTOR)

    def awkwardness(decimation: int) -> tuple[bool, int]:
        exact = rate / decimation / wanted
        ratio = Fraction(exact).limit_denominator(_MOST_PHASES)
        return not math.isclose(ratio, exact, rel_tol=1e-12), ratio.denominator

    return min(range(most, max(most // 2, most - 2000), -1), key=awkwardness)


@dataclass(frozen=True)
class Resampler:
    block: Any
    lead: int  # zeros to put before its input
    delay: int  # in its outputs
    span: int  # inputs that it looks at


def resampler(
    ratio: Fraction, pass_edge: float, attenuation_db: float, is_complex: bool
) -> Resampler:
    """`pass_edge` is a fraction of the input rate."""
    from gnuradio import filter  # slow to import

    up, down = ratio.numerator, ratio.denominator
    stop_edge = min(1.0, float(ratio)) - pass_edge
    spec = LowPass(pass_edge / up, stop_edge / up, attenuation_db + 3, 0.001)
    if stop_edge <= pass_edge or spec.expected_length() > _MOST_TAPS:
        raise ValueError(
            "--out-rate is too close to the bandwidth to resample; leave a tenth more room"
        )
    taps = spec.taps() * up
    taps = np.pad(taps, -(len(taps) // 2) % down)  # a delay of whole outputs
    block = (filter.rational_resampler_ccf if is_complex else filter.rational_resampler_fff)(
        up, down, taps
    )
    span = math.ceil(len(taps) / up)
    # Its filter starts full of input, but for the history that the scheduler provides.
    return Resampler(block, span - block.history(), len(taps) // 2 // down, 2 * (span + down))
