# SPDX-License-Identifier: GPL-3.0-or-later
"""The `auxi` chunk, in which SpectraVue, HDSDR, SDRuno and SDR Console say what a WAV holds."""

import re
import struct
from dataclasses import replace

from ..facts import MOST_HERTZ, Facts
from ..metadata import from_unix, utc
from ..rows import Layout

WITNESS = "its auxi chunk"
_FIELDS = struct.Struct("<8H16xI")  # the start and the stop as Windows SYSTEMTIMEs, and the centre
# SDRangel alone writes a local time. It is known by its length, no stop, and the ADC's rate.
_SDRANGEL = re.compile(rb".{16}\0{16}.{4}(?!\0{4}).{128}", re.DOTALL)


def _from_xml(text: bytes) -> Facts:
    def attribute(key: bytes) -> float | None:
        match = re.search(rb"\b" + key + rb"""\s*=\s*["'](\d+(\.\d+)?)["']""", text)
        return float(match[1]) if match and 0 < float(match[1]) <= MOST_HERTZ else None

    time = from_unix(attribute(b"UTCSeconds"))
    return Facts(WITNESS, freq=attribute(b"RadioCenterFreq"), iq=True, time=time)


def parse(body: bytes) -> Facts:
    text = body.replace(b"\0", b"")  # UTF-16 or not, what is wanted of it is ASCII
    if re.match(rb"(\xff\xfe|\xef\xbb\xbf)?\s*<[?A-Za-z]", text):
        return _from_xml(text)
    if len(body) < _FIELDS.size:
        return Facts(WITNESS, iq=True)
    year, month, _, day, hour, minute, second, millisecond, freq = _FIELDS.unpack_from(body)
    time = utc(year, month, day, hour, minute, second, 1000 * millisecond)
    return Facts(
        WITNESS, freq=freq or None, iq=True, time=None if _SDRANGEL.fullmatch(body) else time
    )


def confirmed(facts: Facts, layout: Layout, first: bytes) -> Facts:
    """With no centre, it may head one of SDRangel's sound recordings. The `first` samples tell."""
    if layout.channels != 2:
        return replace(facts, iq=None)
    values = layout.encoding.decode(first[: len(first) - len(first) % layout.row_size])
    if values.any() and (values[0::2] == values[1::2]).all():
        return replace(facts, iq=False)
    return replace(facts, witness=f"{WITNESS}, which has no centre (`channel` 0 reads sound)")
