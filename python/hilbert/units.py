# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as radio people type them: 48000, 48e3, 48k, 12.5M, 2.4kHz, -1.5k."""

import math
import re

_NUMBER = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d{1,3}))?\s*([kmg]?)(?:hz|s/s|sps)?",
    re.ASCII | re.IGNORECASE,
)
_POWERS = {"": 0, "k": 3, "K": 3, "M": 6, "g": 9, "G": 9}
_SECONDS = {"us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3, "min": 60, "h": 3600}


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


def radio(value: float) -> str:
    """As on a dial, to a thousandth of a Hz; `number` reads it back."""
    scale, prefix = (
        (1e6, "M") if abs(value) >= 1e6 else (1e3, "k") if abs(value) >= 1e4 else (1, "")
    )
    return f"{round(value, 3) / scale:.15g} {prefix}Hz"


def seconds(text: str) -> float:
    """90, 90s, 250ms, 75us, 1:30 or 1:02:30.5."""
    typed = text.strip().lower()
    if match := re.fullmatch(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:\.\d+)?)", typed, re.ASCII):
        return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3])
    match = re.fullmatch(
        r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?) ?([muµμ]?s|min|h|)", typed, re.ASCII
    )
    if not match or len(typed) > 100:
        raise ValueError(f"{text[:100]!r} is not a time like 90, 1.5s, 250ms, 2min or 1:30")
    return float(match[1]) * _SECONDS.get(match[2], 1)
