# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, in and out."""

import json
import math
import re
from pathlib import Path
from typing import Any

from .encodings import MAX_CHANNELS, Encoding, Layout

SUFFIXES = (".sigmf-meta", ".sigmf-data")
MOST_BYTES = 1 << 24

_DATATYPE = re.compile(r"([rc])(f32|f64|[iu]32|[iu]16|[iu]8)(_le|_be)?")
_DATETIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z", re.ASCII)
_PASSED_ON = ("core:author", "core:description", "core:hw", "core:license")


def partner(path: Path, suffix: str) -> Path:
    """The file of the pair with that suffix, in whichever case it exists."""
    spellings = [suffix.upper(), suffix] if path.suffix.isupper() else [suffix, suffix.upper()]
    if path.suffix.lower() == suffix:
        return path
    return next(
        (path.with_suffix(s) for s in spellings if path.with_suffix(s).exists()),
        path.with_suffix(spellings[0]),
    )


def _is_number(value: Any, lowest: float, highest: float) -> bool:
    return (
        isinstance(value, int | float)
        and not isinstance(value, bool)
        and lowest <= value <= highest
    )


def _whole(name: str, section: dict[str, Any], key: str, lowest: int, highest: int) -> int:
    value = section.get(key, lowest)
    if not _is_number(value, lowest, highest) or value % 1:
        raise ValueError(
            f"{name}: {key} is {str(value)[:40]!r}; it must be a whole number from {lowest} to "
            f"{highest}"
        )
    return int(value)


def _encoding(name: str, datatype: Any) -> tuple[Encoding, bool]:
    match = _DATATYPE.fullmatch(datatype.strip().lower()) if isinstance(datatype, str) else None
    if match is None:
        raise ValueError(
            f"{name}: core:datatype is {str(datatype)[:40]!r}; "
            "it must be one like cf32_le or ri16_be"
        )
    size = int(match[2][1:]) // 8
    if size > 1 and not match[3]:
        raise ValueError(f"{name}: core:datatype {datatype!r} names no byte order; add _le or _be")
    middle = 127.5 if match[0].startswith("cu8") else None  # as for raw cu8
    return Encoding(match[2][0], size, ">" if match[3] == "_be" else "<", middle=middle), match[
        1
    ] == "c"


def parse(name: str, text: bytes) -> tuple[Layout, str | None, int, int]:
    """The layout, the data file's name if given, and the bytes before and after the samples."""
    if len(text) > MOST_BYTES:
        raise ValueError(f"{name} is over {MOST_BYTES >> 20} MiB, too long for SigMF metadata")
    try:
        meta = json.loads(text)  # finds UTF-8, -16 and -32, with or without a byte-order mark
    except UnicodeDecodeError as error:
        raise ValueError(
            f"{name} is not in UTF-8 (see byte {error.start}); save it as UTF-8"
        ) from error
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON: {error}") from error
    if not isinstance(meta, dict) or not isinstance(top := meta.get("global"), dict):
        raise ValueError(f'{name} is not SigMF metadata: it has no "global" object')
    captures = meta.get("captures") or []
    if not isinstance(captures, list) or not all(isinstance(capture, dict) for capture in captures):
        raise ValueError(f'{name}: "captures" must be a list of objects')

    encoding, is_complex = _encoding(name, top.get("core:datatype"))
    rate = top.get("core:sample_rate")
    if rate is not None and not _is_number(rate, 1e-6, 1e12):
        raise ValueError(
            f"{name}: core:sample_rate is {str(rate)[:40]!r}; it must be a number above 0, "
            "at most 1e12"
        )
    dataset = top.get("core:dataset")
    if dataset is not None and not (
        isinstance(dataset, str) and re.fullmatch(r"[^/\\\0]+", dataset)
    ):
        raise ValueError(
            f"{name}: core:dataset is {str(dataset)[:40]!r}; it must name a file in the same folder"
        )
    gaps = [_whole(name, capture, "core:header_bytes", 0, 1 << 48) for capture in captures] or [0]
    if any(gaps[1:]):
        raise ValueError(
            f"{name}: core:header_bytes between captures cannot be read; join the samples first"
        )
    for capture in captures:
        _whole(name, capture, "core:sample_start", 0, 1 << 62)

    channels = _whole(name, top, "core:num_channels", 1, MAX_CHANNELS)
    layout = Layout(
        encoding, rate, channels, is_complex, metadata={"global": top, "captures": captures}
    )
    return layout, dataset, gaps[0], _whole(name, top, "core:trailing_bytes", 0, 1 << 48)


def describe(
    rate: float, is_complex: bool, source: dict[str, Any], ratio: float, shift: float | None
) -> bytes:
    """Metadata for a result. The `source`'s captures move by the `ratio` of the rates.

    `shift` is the input frequency now at 0 Hz; None if the result has no radio frequency.
    """
    top: dict[str, Any] = {
        key: value
        for key, value in source.get("global", {}).items()
        if key in _PASSED_ON and isinstance(value, str)
    }
    top |= {
        "core:datatype": "cf32_le" if is_complex else "rf32_le",
        "core:sample_rate": rate,
        "core:version": "1.0.0",
        "core:recorder": "gr_hilbert",
    }
    captures = {}
    for old in source.get("captures") or [{}]:
        start = math.floor(old.get("core:sample_start", 0) * ratio + 0.5)
        captures[start] = new = {"core:sample_start": start}
        # A converter's own tuning is worth stating even where the source had none.
        frequency = old.get("core:frequency", 0 if shift and shift > 0 else None)
        if shift is not None and _is_number(frequency, -5e11, 5e11):
            new["core:frequency"] = frequency + shift
        if isinstance(old.get("core:datetime"), str) and _DATETIME.fullmatch(old["core:datetime"]):
            new["core:datetime"] = old["core:datetime"]
    meta = {
        "global": top,
        "captures": [captures[start] for start in sorted(captures)],
        "annotations": [],
    }
    return json.dumps(meta, indent=2).encode() + b"\n"
