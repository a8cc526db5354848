# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, in and out."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..encodings import Encoding
from ..facts import MOST_HERTZ, Facts
from ..inputs import File, Inputs
from ..metadata import TO_THE_END, Annotation, Capture, Metadata, advanced
from ..rows import MAX_CHANNELS, InterleavedRows, Layout, Rows

SUFFIXES = (".sigmf-meta", ".sigmf-data")
MOST_BYTES = 1 << 24

_DATATYPE = re.compile(r"([rc])(f32|f64|[iu]32|[iu]16|[iu]8)(_le|_be)?")
_PASSED_ON = ("core:author", "core:description", "core:hw", "core:license")
_WORDS = ("core:label", "core:comment", "core:description", "core:generator", "core:uuid")
_EDGES = ("core:freq_lower_edge", "core:freq_upper_edge")


@dataclass(frozen=True)
class Dataset:
    """Where the samples are."""

    name: str | None  # of their file, if it is not the metadata's partner
    gaps: list[tuple[int, int]]  # the bytes that stand before a sample, by that sample
    trailing: int

    def rows(self, file: File, layout: Layout, size: int) -> Rows:
        """Of the `size` bytes at which `file` stands."""
        end = file.tell() + max(size - self.trailing, 0)

        def runs() -> Iterator[int]:
            for (sample, gap), (following, _) in pairwise([*self.gaps, (TO_THE_END, 0)]):
                place = file.seek(min(file.tell() + gap, end))
                yield min((following - sample) * layout.row_size, end - place)

        return InterleavedRows(file, layout, runs)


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
    return type(value) in (int, float) and lowest <= value <= highest


def _refusal(name: str, key: str, value: Any, rule: str) -> ValueError:
    return ValueError(f"{name}: {key} is {str(value)[:40]!r}; it must {rule}")


def _whole(name: str, section: dict[str, Any], key: str, lowest: int, highest: int) -> int:
    value = section.get(key, lowest)
    if not _is_number(value, lowest, highest) or value % 1:
        raise _refusal(name, key, value, f"be a whole number from {lowest} to {highest}")
    return int(value)


def _encoding(name: str, datatype: Any) -> tuple[Encoding, bool]:
    match = _DATATYPE.fullmatch(datatype.strip().lower()) if isinstance(datatype, str) else None
    if match is None:
        raise _refusal(name, "core:datatype", datatype, "be one like cf32_le or ri16_be")
    size = int(match[2][1:]) // 8
    if size > 1 and not match[3]:
        raise ValueError(f"{name}: core:datatype {datatype!r} names no byte order; add _le or _be")
    middle = 127.5 if match[0].startswith("cu8") else None  # as for raw cu8
    order = ">" if match[3] == "_be" else "<"
    return Encoding(match[2][0], size, order, middle=middle), match[1] == "c"


def _rate(name: str, section: dict[str, Any]) -> float:
    """Or 0. SigMF has one rate for a recording, but SDRangel's extension has one for a capture."""
    key = "sdrangel:sample_rate" if section.get("sdrangel:sample_rate") else "core:sample_rate"
    if (rate := section.get(key)) is not None and not _is_number(rate, 1e-6, 1e12):
        raise _refusal(name, key, rate, "be a number above 0, at most 1e12")
    return float(rate or 0)


def _index(value: Any) -> int | None:
    return int(value) if _is_number(value, 0, TO_THE_END) else None


def _hertz(value: Any) -> float | None:
    return value if _is_number(value, -MOST_HERTZ, MOST_HERTZ) else None


def _texts(section: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: section[key] for key in keys if isinstance(section.get(key), str)}


def _place(section: dict[str, Any]) -> dict[str, Any] | None:
    place = section.get("core:geolocation")
    point = place.get("coordinates") if isinstance(place, dict) else None
    if isinstance(point, list) and len(point) in (2, 3) and None not in map(_hertz, point):
        return {"type": "Point", "coordinates": point}
    return None


def _annotation(mark: dict[str, Any], origin: int) -> Annotation:
    low, high = (_hertz(mark.get(key)) for key in _EDGES)
    return Annotation(
        int(mark["core:sample_start"]) - origin,
        _index(mark.get("core:sample_count")),
        None if low is None or high is None else (min(low, high), max(low, high)),
        _texts(mark, _WORDS),
    )


def _metadata(name: str, meta: dict[str, Any], sections: list[dict[str, Any]]) -> Metadata:
    """Its captures are one for each of `sections`, which are in order."""
    top, marks = meta["global"], meta.get("annotations")
    marks = [
        mark
        for mark in (marks if isinstance(marks, list) else ())
        if isinstance(mark, dict) and _index(mark.get("core:sample_start")) is not None
    ]
    offset = _whole(name, top, "core:offset", 0, TO_THE_END)
    # Indices count from the start of the whole recording, but some writers count from the file's.
    counted = [item.get("core:sample_start", 0) for item in (*sections, *marks)]
    origin = offset if max(counted) >= offset else 0

    captures = []
    stated = [_hertz(section.get("core:frequency")) for section in sections]
    freq = next((value for value in stated if value is not None), None)
    for section, value in zip(sections, stated, strict=True):
        freq = freq if value is None else value  # one that only marks a gap need not repeat it
        captures.append(
            Capture(
                int(section.get("core:sample_start", origin)) - origin,
                freq,
                advanced(section.get("core:datetime"), 0),
                _index(section.get("core:global_index")),
                _place(section),
                _rate(name, section) or _rate(name, top),
            )
        )
    about = _texts(top, _PASSED_ON) | {"core:geolocation": _place(top)}
    return Metadata(tuple(captures), tuple(_annotation(m, origin) for m in marks), offset, about)


def _facts(metadata: Metadata, first: dict[str, Any]) -> Facts:
    freq, stated = metadata.capture_at(0).freq, first.get("core:frequency")
    if freq is None and stated is not None:
        why = f"core:frequency is {str(stated)[:40]!r}, which is no number of Hz"
        return Facts("its metadata", doubts={"freq": why})
    others = len({capture.freq for capture in metadata.captures}) - 1
    more = f", whose captures have {others} more" if others else ""
    return Facts(f"its metadata{more}", freq=freq)


def parse(name: str, text: bytes) -> tuple[Layout, Dataset]:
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
    if (encoding.kind, encoding.size) == ("i", 4) and top.get("sdrangel:rx_bits") in (16, 24):
        encoding = replace(encoding, bits=24)  # SDRangel widens its samples only so far
    dataset = top.get("core:dataset")
    if dataset is not None and not (
        isinstance(dataset, str) and re.fullmatch(r"[^/\\\0]+", dataset)
    ):
        raise _refusal(name, "core:dataset", dataset, "name a file in the same folder")
    captures = sorted(
        captures or [{}], key=lambda c: _whole(name, c, "core:sample_start", 0, TO_THE_END)
    )
    metadata = _metadata(name, meta, captures)
    gaps = [
        (max(capture.start, 0) if i else 0, _whole(name, section, "core:header_bytes", 0, 1 << 48))
        for i, (capture, section) in enumerate(zip(metadata.captures, captures, strict=True))
        if not i or (capture.start >= 0 and section.get("core:header_bytes"))
    ]
    channels = _whole(name, top, "core:num_channels", 1, MAX_CHANNELS)
    facts, rate = _facts(metadata, captures[0]), metadata.capture_at(0).rate
    return (
        Layout(encoding, rate or None, channels, is_complex, facts=facts, metadata=metadata),
        Dataset(dataset, gaps, _whole(name, top, "core:trailing_bytes", 0, 1 << 48)),
    )


def rows(inputs: Inputs, path: Path) -> Rows:
    """Of a pair of files, by the name of either."""
    meta = partner(path, ".sigmf-meta")
    layout, dataset = parse(str(meta), inputs.open(meta).read(MOST_BYTES + 1))
    data = meta.with_name(dataset.name) if dataset.name else partner(path, ".sigmf-data")
    file = inputs.open(data).stored()
    return dataset.rows(file, layout, file.size)


def _stated(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def describe(
    rate: float,
    is_complex: bool,
    source: Metadata,
    ratio: float = 1,
    shift: float | None = 0,
    band: tuple[float, float] | None = None,
    mirror: float | None = None,
) -> bytes:
    """The metadata of float32 samples that were made from a `source`, at `ratio` times its rate.

    `shift`, `band` and `mirror` are those of `writers.Signal`.
    """

    def scaled(index: int) -> int:
        return math.floor(index * ratio + 0.5)

    def centre(freq: float | None) -> float | None:
        # A converter's own tuning is worth stating even where the source had none.
        return None if shift is None or (freq is None and shift <= 0) else (freq or 0) + shift

    offset, captures, annotations = scaled(source.offset), {}, []
    for capture in source.captures:
        start, index = offset + scaled(max(capture.start, 0)), capture.global_index
        captures[start] = _stated(
            {
                "core:sample_start": start,
                "core:global_index": None if index is None else scaled(index),
                "core:frequency": centre(capture.freq),
                "core:datetime": capture.time,
                "core:geolocation": capture.place,
            }
        )
    for mark in sorted(source.annotations, key=lambda mark: mark.start):
        start = math.floor(mark.start * ratio)
        fields: dict[str, Any] = {"core:sample_start": offset + start}
        if mark.count is not None:
            fields["core:sample_count"] = math.ceil((mark.start + mark.count) * ratio) - start
        if mark.edges:
            freq = source.capture_at(mark.start).freq
            low, high = (edge - (freq or 0) for edge in mark.edges)
            if band and (high < band[0] or low > band[1]):
                continue
            if mirror is not None:
                low, high = 2 * mirror - high, 2 * mirror - low
            if shift is not None:
                zero = (centre(freq) or 0) - shift
                fields |= dict(zip(_EDGES, (zero + low, zero + high), strict=True))
        annotations.append(fields | mark.words)

    top = source.about | {
        "core:datatype": "cf32_le" if is_complex else "rf32_le",
        "core:sample_rate": rate,
        "core:offset": offset or None,
        "core:version": "1.0.0",
        "core:recorder": "gr_hilbert",
    }
    meta = {"global": _stated(top), "captures": [*captures.values()], "annotations": annotations}
    return json.dumps(meta, indent=2).encode() + b"\n"
