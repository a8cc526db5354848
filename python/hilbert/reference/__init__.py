# SPDX-License-Identifier: GPL-3.0-or-later
"""A plain float64 model of each block, written from its equations. Slow, and easy to read.

Each takes the whole input and then the block's arguments, starts from zero state, and keeps
the block's delay. They share the designs with the blocks, and no code with the kernels.
"""

from .balance import iq_balance, iq_imbalance
from .impulses import blanker
from .parts import (
    analytic_fir,
    analytic_iir,
    dc_restorer,
    detector,
    downconverter,
    pll,
    real_detector,
    shifter,
    ssb_demodulator,
    ssb_modulator,
    upconverter,
)
from .radios import receiver, tuner

__all__ = [
    "analytic_fir",
    "analytic_iir",
    "blanker",
    "dc_restorer",
    "detector",
    "downconverter",
    "iq_balance",
    "iq_imbalance",
    "pll",
    "real_detector",
    "receiver",
    "shifter",
    "ssb_demodulator",
    "ssb_modulator",
    "tuner",
    "upconverter",
]
