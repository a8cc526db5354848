# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the separate signals in a recording.

`take_survey` reads the samples once, and `search_band` splits what it kept into signals above a
local noise floor. Only then is each one's carrier and width measured.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .measure import Signal
from .search import Band, search_band
from .survey import Survey, take_survey
from .voice import voice_carriers

__all__ = [
    "Band",
    "Signal",
    "Survey",
    "find_signals",
    "search_band",
    "take_survey",
    "voice_carriers",
]


def find_signals(x: ArrayLike, samp_rate: float) -> list[Signal]:
    """The separate signals in the real or I/Q samples `x`, strongest first.

    Each has `freq` (its carrier, or else its middle), `low` and `high` in Hz, and `level_db`
    and `snr_db`. DC, mains hum and the shape of a receiver's filter are not signals.
    """
    samples = np.asarray(x)
    if samples.dtype.kind not in "fiuc" or samples.ndim != 1:
        raise ValueError(
            f"x is {samples.dtype} of shape {samples.shape}; give one row of real or I/Q samples"
        )
    if not 0 < samp_rate < math.inf:
        raise ValueError(f"samp_rate is {samp_rate}; give a finite rate above 0")
    return search_band(take_survey([samples], float(samp_rate), samples.dtype.kind == "c")).signals
