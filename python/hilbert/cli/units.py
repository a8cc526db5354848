# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as radio people type them: 48000, 48e3, 48k, 12.5M, 2.4kHz, -1.5k."""

import math
import re

_NUMBER = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d{1,3}))?\s*([kmg]?)(?:hz|s/s|sps)?",
    re.ASCII | re.IGNORECASE,
)
_POWERS = {"": 0, "k": 3, "K": 3, "M": 6, "g": 9, "G": 9}


def number(text: str) -> float:
    typed = text.strip().replace("\N{MINUS SIGN}", "-").replace("\N{NO-BREAK SPACE}", " ")
    match = _NUMBER.fullmatch(typed) if len(typed) < 100 else None
    if match is None:
        hint = "; use a point for decimals, and no separator" if "," in typed else ""
        raise ValueError(
            f"{text[:100]!r} is not a number like 48000, 48e3, 48k, 12.5M or 2.4kHz{hint}"
        )
    digits, exponent, prefix = match.groups()
    if prefix == "m":
        raise ValueError(f"{text!r} could be milli or mega; write M for mega")
    value = float(f"{digits}e{int(exponent or 0) + _POWERS[prefix]}")  # one rounding only
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is too large")
    return value


def hertz(value: float) -> str:
    return f"{value:.10g} Hz"
