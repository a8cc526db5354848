# SPDX-License-Identifier: GPL-3.0-or-later
"""A specification goes in, coefficients come out.

Frequencies are in Hz. `low_edge` means that the specification holds from there to
`samp_rate/2 - low_edge`, and `attenuation_db` is the image rejection.
"""

from .allpass import iir, iir_elliptic, iir_geometric
from .converter.plan import Plan, Stage
from .converter.up_and_down import downconverter, upconverter
from .pairs import Pair, Ssb, loop_filter, pair, ssb
from .radio.plan import ReceiverPlan, TunerPlan, receiver, tuner
from .transformer import (
    estimate_ntaps,
    fir,
    fir_equiripple,
    fir_window,
    from_halfband,
    halfband,
    quantize,
)

__all__ = [
    "Pair",
    "Plan",
    "ReceiverPlan",
    "Ssb",
    "Stage",
    "TunerPlan",
    "downconverter",
    "estimate_ntaps",
    "fir",
    "fir_equiripple",
    "fir_window",
    "from_halfband",
    "halfband",
    "iir",
    "iir_elliptic",
    "iir_geometric",
    "loop_filter",
    "pair",
    "quantize",
    "receiver",
    "ssb",
    "tuner",
    "upconverter",
]
