# SPDX-License-Identifier: GPL-3.0-or-later
"""The text file that a PortaPack saves beside its samples."""

import codecs
import re
from pathlib import Path

from ... import units
from ..facts import MOST_HERTZ, Facts
from ..inputs import Inputs

SUFFIXES = (".c16", ".c8")
_LINE = re.compile(r"""["'\s]*(\w+)["'\s]*[=:]["'\s]*(.*?)["'\s;,]*""")


def with_side_file(facts: list[Facts], path: Path, inputs: Inputs) -> list[Facts]:
    """It is looked for in any case, since the memory card that it came from knew none."""
    stems = (path.stem, path.stem.upper(), path.stem.lower())
    for side in (path.with_name(s + suffix) for s in stems for suffix in (".TXT", ".txt", ".Txt")):
        if side.is_file():
            return [parse(side.name, inputs.open(side).read(1 << 16)), *facts]
    why = f"there is no {path.stem}.TXT beside it to state its sample rate"
    return [*facts, Facts("its side file", doubts={"rate": why})]


def _text(data: bytes) -> str:
    """Its keys and numbers are ASCII, so any editor's encoding gives them up."""
    for mark in (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        data = data.replace(b"\0", b"").removeprefix(mark)
    return data.rstrip(b"\x1a").decode(errors="replace")


def parse(name: str, data: bytes) -> Facts:
    said: dict[str, list[str]] = {}
    for line in _text(data).splitlines():
        if len(line) < 200 and (match := _LINE.fullmatch(line.partition("#")[0])):
            said.setdefault(match[1].lower(), []).append(match[2])
    doubts = {}

    def number(key: str, fact: str, lowest: float, highest: float) -> float | None:
        try:
            values = {units.number(text) for text in said.get(key, ())}
        except ValueError as error:
            doubts[fact] = f"{key} in {name}: {error}"
            return None
        if len(values) > 1:
            doubts[fact] = f"{name} gives more than one {key}"
        elif values and not lowest <= min(values) <= highest:
            doubts[fact] = f"{name} gives a {key} of {min(values):.10g}"
        return None if fact in doubts else min(values, default=None)

    rate = number("sample_rate", "rate", 1, MOST_HERTZ)
    freq = number("center_frequency", "freq", 0, MOST_HERTZ)
    point = [number("longitude", "place", -180, 180), number("latitude", "place", -90, 90)]
    has_fix = None not in point and any(point)
    place = {"type": "Point", "coordinates": point} if has_fix else None
    return Facts(name, rate, freq, place=place, doubts=doubts)
