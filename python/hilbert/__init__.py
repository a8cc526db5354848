# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks built on the analytic signal: state a band and a rejection, and get exactly that.

`design` turns a specification into coefficients, `response` measures them, `reference`
models each block in NumPy, and `kernel` runs each on arrays without a flowgraph.
"""

from gnuradio import gr  # noqa: F401  (its libraries must be loaded before ours)

from . import companion, demo, design, kernel, recordings, reference, response
from .arrays import analytic
from .blocks import (
    analytic_fir_fc,
    analytic_iir_fc,
    blanker_cc,
    dc_restorer_ff,
    detector_cf,
    detector_ff,
    downconverter_bc,
    downconverter_cc,
    downconverter_fc,
    downconverter_sc,
    iq_balance_cc,
    pll_cc,
    pll_fc,
    receiver_bf,
    receiver_cf,
    receiver_ff,
    receiver_sf,
    shifter_ff,
    ssb_demodulator_cf,
    ssb_demodulator_ff,
    ssb_modulator_fc,
    ssb_modulator_ff,
    tuner_bc,
    tuner_cc,
    tuner_fc,
    tuner_sc,
    upconverter_cc,
    upconverter_cf,
)
from .panel.block import tuning_panel_bf, tuning_panel_cf, tuning_panel_ff, tuning_panel_sf
from .recordings.channels.sink import channel_sink_c, channel_sink_f
from .recordings.source import recording_source_c, recording_source_f
from .signals import find_signals

__version__ = "1.1.0"  # CMake, pip and the conda recipe read it here

__all__ = [
    "analytic",
    "analytic_fir_fc",
    "analytic_iir_fc",
    "channel_sink_c",
    "channel_sink_f",
    "blanker_cc",
    "companion",
    "dc_restorer_ff",
    "demo",
    "design",
    "detector_cf",
    "detector_ff",
    "downconverter_bc",
    "downconverter_cc",
    "downconverter_fc",
    "downconverter_sc",
    "find_signals",
    "iq_balance_cc",
    "kernel",
    "pll_cc",
    "pll_fc",
    "receiver_bf",
    "receiver_cf",
    "receiver_ff",
    "receiver_sf",
    "recording_source_c",
    "recording_source_f",
    "recordings",
    "reference",
    "response",
    "shifter_ff",
    "ssb_demodulator_cf",
    "ssb_demodulator_ff",
    "ssb_modulator_fc",
    "ssb_modulator_ff",
    "tuner_bc",
    "tuner_cc",
    "tuner_fc",
    "tuner_sc",
    "tuning_panel_bf",
    "tuning_panel_cf",
    "tuning_panel_ff",
    "tuning_panel_sf",
    "upconverter_cc",
    "upconverter_cf",
]
