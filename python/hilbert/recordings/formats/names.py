# SPDX-License-Identifier: GPL-3.0-or-later
"""What radio programs put into a file's name. A new convention is one row of a table."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..encodings import RAW_FORMATS
from ..facts import MOST_HERTZ, Facts
from ..metadata import utc

# The extensions that imply a format, beside each format's own name.
EXTENSIONS = {
    ".cfile": "cf32",  # GNU Radio
    ".fc32": "cf32",  # UHD
    ".sc16": "cs16",
    ".sc8": "cs8",
    ".c16": "cs16",  # PortaPack
    ".c8": "cs8",
    ".complex": "cf32",  # Universal Radio Hacker, whose numbers count the bits of both parts
    ".complex32s": "cs16",
    ".complex32u": "cu16",
    ".complex16s": "cs8",
    ".complex16u": "cu8",
}


@dataclass(frozen=True)
class Convention:
    """`pattern` may lie anywhere in the name and in any case, since people add to names."""

    program: str
    pattern: str  # with groups `freq` and `rate`, each a number and perhaps k, M or G
    iq: bool = True
    format: str | None = None
    unit: float = 1  # of a `freq` that names none


_HZ = r"(?<!\d)(?<!\d[.,])(?P<freq>\d+(?:[.,]\d+)? ?[kmg]?)hz"
_END = r"(?![a-z])"

_SATDUMP = Convention("SatDump", r"\d\d-\d\d-\d\d(?:-\d+)?_(?P<rate>\d+)sps_(?P<freq>\d+)hz")

CONVENTIONS = (
    Convention("audio", rf"{_HZ}[_ ]AF{_END}", iq=False),
    _SATDUMP,
    Convention("SDR#", rf"{_HZ}[_ ]IQ{_END}"),
    Convention("HDSDR", rf"{_HZ}[_ ]RF{_END}"),
    Convention("SDRuno", rf"SDRuno[_ ].*?{_HZ}"),
    Convention("SDRconnect", rf"SDRconnect[_ ]IQ[_ ].*?{_HZ}"),
    Convention("SDR++", rf"baseband[_ ]{_HZ}"),
    Convention("KiwiSDR", rf"\d{{8}}T\d{{6}}Z_(?P<freq>\d+)(?:_.*)?_iq{_END}"),
    Convention("KiwiSDR", rf"T\d\d.\d\d.\d\dZ_(?P<freq>\d+\.\d+)_iq{_END}", unit=1e3),
    Convention("GQRX", rf"_(?P<freq>\d+)_(?P<rate>\d+)_fc{_END}", format="cf32"),
    Convention(
        "Universal Radio Hacker",
        r"-(?P<freq>\d+(?:[_.,]\d+)?[kmg]?)hz-(?P<rate>\d+(?:[_.,]\d+)?[kmg]?)sps",
    ),
)

_FLAGS = re.ASCII | re.IGNORECASE
_POWERS = {"k": 3, "m": 6, "g": 9}
# A time that is not marked Z may be local.
_TIME = re.compile(
    r"(?<!\d)(\d{4})-?(\d\d)-?(\d\d)[T_](\d\d)[_:]?(\d\d)[_:]?(\d\d)Z(?![a-z])", _FLAGS
)
# A comma may mark decimals or thousands, and an underscore may stand for a point.
_UNCLEAR = re.compile(r"(\d+,\d{3} ?[kmg]?|(?<![a-z\d-])[1-9]\d{0,3}_\d{1,3}[mg])$", _FLAGS)
# rtl_433's words, which many people use for any raw file: 433.92M or 433920kHz, 250k or 1Msps.
_WORD = re.compile(
    r"(?<![a-z\d])(?:(?P<before>[1-9]\d{0,3})_(?=\d{1,3}[mg]))?"
    r"(?P<number>\d+(?:[.,]\d+)?)(?P<unit>[kmg]?(?:hz|sps)|[km])(?![a-z\d])",
    _FLAGS,
)


def _hertz(text: str | None, unit: float = 1) -> float | None:
    if text is None:
        return None
    digits = re.sub("[_,]", ".", text.rstrip("kKmMgG "))
    value = float(f"{digits}e{_POWERS.get(text[-1].lower(), 0)}") * unit
    return value if 1 <= value <= MOST_HERTZ else None


def _by_convention(stem: str) -> Facts | None:
    for row in CONVENTIONS:
        if not (match := re.search(row.pattern, stem, _FLAGS)):
            continue
        witness = f"its name ({row.program})" if row.iq else "its name"
        if not row.iq:
            return Facts(witness, iq=False)
        time = _TIME.search(stem)
        facts = Facts(
            witness,
            _hertz(match.groupdict().get("rate")),
            _hertz(match["freq"], row.unit),
            iq=True,
            format=row.format,
            time=utc(*map(int, time.groups())) if time else None,
        )
        if unclear := _UNCLEAR.search(stem[: match.end("freq")]):
            why = f"{unclear[0]} in its name can be read in two ways"
            return replace(facts, freq=None, doubts={"freq": why})
        return facts
    return None


def _by_words(stem: str, given_rate: float | None) -> Facts:
    found: dict[str, dict[float, str]] = {"rate": {}, "freq": {}}
    doubts = {}
    for word in _WORD.finditer(stem):
        before, number, unit = word.groups()
        value = _hertz(number + re.sub("(?i)hz|sps", "", unit))
        key = "rate" if unit.lower() == "k" or unit.lower().endswith("sps") else "freq"
        is_wavelength = unit == "m" and number.isdigit() and int(number) < 300
        if value is None or is_wavelength or (key == "freq" and value == given_rate):
            continue
        if re.search(r",\d{3}$", number) or (before and (len(unit) > 1 or len(before) == 3)):
            doubts[key] = f"{word[0]} in its name can be read in two ways"
        found[key][value] = number + unit
    for key, noun in (("rate", "sample rate"), ("freq", "centre")):
        if len(found[key]) > 1:
            doubts[key] = f"its name gives more than one {noun}: {', '.join(found[key].values())}"
    rate, freq = (None if key in doubts else next(iter(found[key]), None) for key in found)
    return Facts("its name", rate, freq, doubts=doubts)


def raw_format(path: Path) -> Facts:
    """The `format` of a file with no header, if its name gives one."""
    suffix = path.suffix.lower()
    if f"c{suffix[1:]}" in RAW_FORMATS and re.search(_SATDUMP.pattern, path.stem, _FLAGS):
        return Facts("its name (SatDump)", format=f"c{suffix[1:]}")  # it once left out the c
    if suffix == ".raw" and (facts := _by_convention(path.stem)):
        return facts
    format = suffix[1:] if suffix[1:] in RAW_FORMATS else EXTENSIONS.get(suffix)
    return Facts("its name", format=format)


def read(path: Path, raw_iq: bool, given_rate: float | None = None) -> list[Facts]:
    """Loose words count only on `raw_iq`: on a sound file, 48k or 1kHz may mean anything."""
    if facts := _by_convention(path.stem):
        return [facts]
    return [_by_words(path.stem, given_rate)] if raw_iq else []
