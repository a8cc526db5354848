# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's header."""

import struct
import zlib
from dataclasses import replace
from decimal import Decimal

from ..facts import MOST_HERTZ, Facts
from ..inputs import Input
from ..metadata import from_unix
from ..rows import InterleavedRows, Rows, raw_layout

_HEADER = struct.Struct("<IQQIII")
SIZE = _HEADER.size
_FORMATS = {16: "cs16", 24: "cs24"}


def is_intact(head: bytes) -> bool:
    """It has no magic number, but its checksum serves as one."""
    return len(head) >= SIZE and zlib.crc32(head[: SIZE - 4]) == _HEADER.unpack_from(head)[-1]


def rows(file: Input, format: str | None) -> Rows:
    if len(head := file.read(SIZE)) < SIZE:
        raise ValueError(f"{file.name}: its SDRangel header is cut short")
    rate, freq, stamp, bits, *_ = _HEADER.unpack_from(head)
    witness, why = (
        "its header (SDRangel)",
        "its SDRangel header is damaged, or older than version 4.2",
    )
    if is_intact(head) and bits in _FORMATS:
        time = from_unix(stamp if stamp < 1e11 else Decimal(stamp) / 1000)  # once it was seconds
        facts = Facts(witness, freq=freq if 0 < freq <= MOST_HERTZ else None, time=time)
        format = None
    elif format or bits in _FORMATS:
        rate, facts = None, Facts(witness, doubts={"rate": why, "freq": why})
    else:
        raise ValueError(f"{file.name}: {why}; give `rate` and `format` cs16 or cs24")
    layout = raw_layout(format or _FORMATS[bits], rate or None)
    return InterleavedRows(file, replace(layout, facts=facts, is_raw=bool(format)))
