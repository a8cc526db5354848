# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's header."""

import struct
import zlib
from dataclasses import replace

from .encodings import RAW_FORMATS, Layout, raw_layout
from .facts import MOST_HERTZ, Facts
from .metadata import later

_HEADER = struct.Struct("<IQQIII")
SIZE = _HEADER.size

_ENCODINGS = {16: RAW_FORMATS["cs16"][0], 24: RAW_FORMATS["cs24"][0]}


def is_intact(head: bytes) -> bool:
    """It has no magic number, but its checksum serves as one."""
    return len(head) >= SIZE and zlib.crc32(head[: SIZE - 4]) == _HEADER.unpack_from(head)[-1]


def parse(name: str, head: bytes, raw_format: str | None) -> Layout:
    if len(head) < SIZE:
        raise ValueError(f"{name}: its SDRangel header is cut short")
    rate, freq, stamp, bits, *_ = _HEADER.unpack_from(head)
    source = "its header (SDRangel)"
    if is_intact(head) and bits in _ENCODINGS:
        seconds = stamp if stamp < 1e11 else stamp // 1000  # older versions count seconds
        time = later(f"1970-01-01T00:00:00.{0 if stamp < 1e11 else stamp % 1000:03}Z", seconds)
        facts = Facts(
            source, freq=freq if 0 < freq <= MOST_HERTZ else None, time=time if stamp else None
        )
        return Layout(_ENCODINGS[bits], rate or None, is_complex=True, facts=facts)

    why = "its SDRangel header is damaged, or older than version 4.2"
    facts = Facts(source, doubts={"rate": why, "freq": why})
    if raw_format:
        return replace(raw_layout(raw_format), facts=facts)
    if bits not in _ENCODINGS:
        raise ValueError(f"{name}: {why}; give --rate and --format cs16 or cs24")
    return Layout(_ENCODINGS[bits], None, is_complex=True, facts=facts)
