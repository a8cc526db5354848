# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a recording was tuned, when, and what was marked in it, in SigMF's terms.

Every index here counts from the first sample that is read.
"""

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

TO_THE_END = 1 << 62  # a count that no file reaches

_TIME = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(\.\d{1,30})?(?:Z|([-+]\d\d):?(\d\d))",
    re.ASCII | re.IGNORECASE,
)


def utc(*fields: int) -> str | None:
    """From the year down to the microsecond; None if there is no such time."""
    try:
        return datetime(*fields).isoformat() + "Z"  # type: ignore[arg-type]
    except (ValueError, OverflowError):
        return None


def advanced(time: Any, seconds: float | Decimal) -> str | None:
    """A `time` moved on, in UTC and to the nanosecond; None if it is none, or names no zone."""
    if not (match := _TIME.fullmatch(time.strip()) if isinstance(time, str) else None):
        return None
    day, clock, fraction, hours, minutes = match.groups()
    whole, nanoseconds = divmod(round((Decimal(fraction or 0) + Decimal(seconds)) * 10**9), 10**9)
    zone = 3600 * int(hours) + 60 * int(hours[0] + minutes) if hours else 0
    try:
        moved = datetime.fromisoformat(f"{day}T{clock}") + timedelta(seconds=whole - zone)
    except (ValueError, OverflowError):
        return None
    if not seconds and not hours:
        return f"{day}T{clock}{fraction or ''}Z"
    return moved.isoformat() + f".{nanoseconds:09}".rstrip("0").rstrip(".") + "Z"


def from_unix(seconds: float | Decimal | None) -> str | None:
    return advanced("1970-01-01T00:00:00Z", seconds) if seconds else None


def as_datetime(time: str | None) -> datetime | None:
    """It is cut off after the microseconds."""
    if time is None:
        return None
    microsecond = int(time[20:-1].ljust(6, "0")[:6])
    return datetime.fromisoformat(time[:19]).replace(microsecond=microsecond, tzinfo=timezone.utc)


@dataclass(frozen=True)
class Capture:
    start: int = 0
    freq: float | None = None
    time: str | None = None
    global_index: int | None = None  # which also counts the samples that were dropped
    place: dict[str, Any] | None = None
    rate: float = 0  # while it is unknown

    def skipping(self, count: int) -> "Capture":
        return replace(
            self,
            start=self.start + count,
            time=advanced(self.time, count / self.rate),
            global_index=None if self.global_index is None else self.global_index + count,
        )


class Stretch(NamedTuple):
    """Captures of one rate that follow one another."""

    start: int
    seconds: float  # that the samples before it last
    rate: float


@dataclass(frozen=True)
class Annotation:
    start: int
    count: int | None  # None means to the end of its capture
    edges: tuple[float, float] | None  # radio frequencies, where the capture has one
    words: dict[str, str]


@dataclass(frozen=True)
class Metadata:
    captures: tuple[Capture, ...] = (Capture(),)  # in order, and at least one
    annotations: tuple[Annotation, ...] = ()
    offset: int = 0  # of the first sample, in a recording of several parts
    about: dict[str, Any] = field(default_factory=dict)  # the author, the place and so on

    @cached_property
    def _starts(self) -> list[int]:
        return [capture.start for capture in self.captures]

    def index_at(self, sample: int) -> int:
        """Of the capture that holds it."""
        return max(bisect_right(self._starts, sample) - 1, 0)

    def capture_at(self, sample: int) -> Capture:
        return self.captures[self.index_at(sample)]

    @cached_property
    def stretches(self) -> list[Stretch]:
        found = [Stretch(0, 0, self.capture_at(0).rate)]
        for capture in self.captures:
            start, seconds, rate = found[-1]
            if capture.start > 0 and capture.rate != rate:
                seconds += (capture.start - start) / rate
                found.append(Stretch(capture.start, seconds, capture.rate))
        return found

    def sample_at(self, seconds: float) -> int:
        start, since, rate = max(each for each in self.stretches if each.seconds <= seconds)
        return start + round(min((seconds - since) * rate, TO_THE_END))

    def seconds_at(self, sample: int) -> float:
        start, since, rate = max(each for each in self.stretches if each.start <= sample)
        return since + (sample - start) / rate

    def paced(self, rate: float, overrule: bool) -> "Metadata":
        """With `rate` for the captures that state none, or for all."""
        captures = (c if c.rate and not overrule else replace(c, rate=rate) for c in self.captures)
        return replace(self, captures=tuple(captures))

    def tuned(self, freq: float | None) -> "Metadata":
        """With the first sample's centre at `freq`. Later retunings keep their steps."""
        if freq is None:
            return self
        stated = self.capture_at(0).freq
        step = 0 if stated is None else freq - stated

        def moved(old: float | None) -> float:
            return freq if old is None or old == stated else old + step

        def placed(mark: Annotation) -> Annotation:
            if mark.edges is None:
                return mark
            capture = self.capture_at(mark.start)
            (low, high), old, rate = mark.edges, capture.freq, capture.rate
            on_air = old is not None and low <= old + rate / 2 and high >= old - rate / 2
            # Some programs give edges from the centre, though they know its frequency.
            by = moved(old) if not on_air and max(-low, high) <= rate / 2 else step
            return replace(mark, edges=(low + by, high + by))

        return replace(
            self,
            captures=tuple(replace(c, freq=moved(c.freq)) for c in self.captures),
            annotations=tuple(map(placed, self.annotations)),
        )

    def cut(self, first: int, count: int = TO_THE_END) -> "Metadata":
        """Of `count` samples from `first` on."""
        end = first + count
        index = self.index_at(first)
        head, *rest = self.captures[index:]
        captures = [head.skipping(max(first - head.start, 0))]
        captures += [capture for capture in rest if capture.start < end]

        marks = []
        for mark in self.annotations:
            start = max(mark.start, first)
            if mark.count is None:
                length, inside = None, self.index_at(mark.start) >= index
            else:
                length = min(mark.start + mark.count, end) - start
                inside = length > 0 or mark.start >= first
            if inside and start < end:
                marks.append(replace(mark, start=start - first, count=length))
        return replace(
            self,
            captures=tuple(replace(c, start=c.start - first) for c in captures),
            annotations=tuple(marks),
            offset=self.offset + first if self.offset else 0,
        )
