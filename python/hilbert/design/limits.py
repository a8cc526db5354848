# SPDX-License-Identifier: GPL-3.0-or-later
"""Parameter checks. Each names the parameter, its value and what would work."""

import decimal
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAX_TAPS = 65_535
MAX_COEFS = 64
MAX_FACTOR = 65_536
MIN_DB, MAX_DB = 20, 120
_LEAST_EDGE = 1e-12  # of the rate


def _rounded(bound: float, digits: int, rounding: str) -> float:
    return float(decimal.Context(digits, rounding).create_decimal(repr(float(bound))))


def rounded_up(lowest: float, digits: int = 3) -> float:
    """A bound for a message. Rounded to the nearest, it could be refused in its turn."""
    return _rounded(lowest, digits, decimal.ROUND_CEILING)


def rounded_down(highest: float, digits: int = 3) -> float:
    return _rounded(highest, digits, decimal.ROUND_FLOOR)


def finite(name: str, value: Any) -> float:
    try:
        if not isinstance(value, str | bytes) and math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError(f"{name} is {value!r}; give a finite number")


def positive(name: str, value: Any) -> float:
    if finite(name, value) <= 0:
        raise ValueError(f"{name} is {value:.10g}; give a number above 0")
    return float(value)


def count(name: str, value: Any, lowest: int, highest: int) -> int:
    if finite(name, value) % 1 or not lowest <= value <= highest:
        raise ValueError(f"{name} is {value}; give a whole number from {lowest} to {highest}")
    return int(value)


def tap_count(ntaps: Any) -> int:
    whole = count("ntaps", ntaps, 3, MAX_TAPS)
    if whole % 2 == 0:
        raise ValueError(
            f"ntaps is {whole}; give an odd number, such as {whole - 1} or {whole + 1}"
        )
    return whole


def attenuation(attenuation_db: Any) -> float:
    if not MIN_DB <= finite("attenuation_db", attenuation_db) <= MAX_DB:
        raise ValueError(f"attenuation_db is {attenuation_db:.10g}; give {MIN_DB} to {MAX_DB} dB")
    return float(attenuation_db)


def edge(samp_rate: Any, value: Any, name: str = "low_edge") -> float:
    """A band edge, as a fraction of the sample rate."""
    rate = positive("samp_rate", samp_rate)
    if not _LEAST_EDGE < finite(name, value) / rate < 0.25:
        lowest = rounded_up(_LEAST_EDGE * rate) if 0 < value < rate / 8 else 0
        raise ValueError(
            f"{name} is {value:.10g} Hz; give more than {lowest:g} and less than samp_rate/4 = "
            f"{rate / 4:.10g} Hz"
        )
    return float(value) / rate


def one_of(name: str, value: Any, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise ValueError(f"{name} is {value!r}; give one of {', '.join(map(repr, choices))}")
    return value.lower()


def vector(name: str, values: Any) -> Floats:
    array = np.asarray(values)
    if array.ndim != 1 or array.size == 0 or array.dtype.kind not in "fiu":
        raise ValueError(
            f"{name} is {array.dtype} of shape {array.shape}; give a list of real numbers"
        )
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds a NaN or an infinity; give finite numbers")
    return array.astype(np.float64)


def narrowest_edge(fits: Callable[[float], bool]) -> float:
    """A little more than the least edge that `fits`, to advise after a refusal."""
    low, high = 1e-15, 0.25
    for _ in range(30):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if fits(middle) else (middle, high)
    return 1.01 * high
