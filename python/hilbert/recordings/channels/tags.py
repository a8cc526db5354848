# SPDX-License-Identifier: GPL-3.0-or-later
"""Stream tags, as a recorder's events."""

from fractions import Fraction
from typing import Any

import pmt

from ...design import limits
from .events import Event, Retuning, Squelch, Timestamp

_PACKED = "channel_"  # before the key of a tag whose value is (channel, value)
_OF_A_CHANNEL = ("squelch_sob", "squelch_eob", "freq")


def number(value: Any) -> float:
    if pmt.is_uint64(value):
        return pmt.to_uint64(value)
    if pmt.is_integer(value):
        return pmt.to_long(value)
    if pmt.is_real(value):
        return limits.finite("its value", pmt.to_double(value))
    raise ValueError(f"its value has {pmt.write_string(value)} in place of a number")


def _pair(value: Any) -> tuple[Any, Any]:
    if not pmt.is_tuple(value) or pmt.length(value) != 2:
        raise ValueError(f"its value is {pmt.write_string(value)}, and not a tuple of two")
    return pmt.tuple_ref(value, 0), pmt.tuple_ref(value, 1)


def event_of(at: int, key: str, value: Any, channels: int) -> Event | None:
    """None if the tag is of no concern to a sink of so many channels; a ValueError if it is bad."""
    if key == "rx_time":
        whole, fraction = map(number, _pair(value))
        return Timestamp(at, Fraction(whole) + Fraction(fraction))
    kind, channel = key.removeprefix(_PACKED), 0
    if kind not in _OF_A_CHANNEL or (kind == key and channels > 1):
        return None
    if kind != key:
        index, value = _pair(value)
        channel = limits.count("its channel", number(index), 0, channels - 1)
    if kind == "freq":
        return Retuning(at, channel, number(value))
    return Squelch(at, channel, kind == "squelch_sob")
