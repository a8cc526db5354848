# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks built on the analytic signal: state a band and a rejection, and get exactly that.

`design` turns a specification into coefficients, `response` measures them, `reference`
models each block in NumPy, and `kernel` runs each on arrays without a flowgraph.
"""

from gnuradio import gr  # noqa: F401  (the bindings need its base classes)

from . import companion, design, kernel, reference, response
from .arrays import analytic
from .blocks import (
    downconverter_bc,
    downconverter_cc,
    downconverter_fc,
    downconverter_sc,
    pll_fc,
    shifter_ff,
    ssb_demodulator_cf,
    ssb_demodulator_ff,
    ssb_modulator_fc,
    ssb_modulator_ff,
    upconverter_cf,
)
from .hilbert_python import (
    analytic_fir_fc,
    analytic_iir_fc,
    dc_restorer_ff,
    detector_cf,
    detector_ff,
    pll_cc,
)

__version__ = "1.0.0"

__all__ = [
    "analytic",
    "analytic_fir_fc",
    "analytic_iir_fc",
    "companion",
    "dc_restorer_ff",
    "design",
    "detector_cf",
    "detector_ff",
    "downconverter_bc",
    "downconverter_cc",
    "downconverter_fc",
    "downconverter_sc",
    "kernel",
    "pll_cc",
    "pll_fc",
    "reference",
    "response",
    "shifter_ff",
    "ssb_demodulator_cf",
    "ssb_demodulator_ff",
    "ssb_modulator_fc",
    "ssb_modulator_ff",
    "upconverter_cf",
]
