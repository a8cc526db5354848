# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a recording was tuned, when, and what was marked in it, in SigMF's terms.

Every index here counts from the first sample that is read.
"""

import re
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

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


def split_time(time: str) -> tuple[datetime, float]:
    """Its whole seconds, and the fraction of one."""
    return datetime.fromisoformat(f"{time[:19]}+00:00"), float(f"0{time[19:-1]}")


@dataclass(frozen=True)
class Capture:
    start: int = 0
    freq: float | None = None
    time: str | None = None
    global_index: int | None = None  # which also counts the samples that were dropped
    place: dict[str, Any] | None = None
    rate: float = 0  # while it is unknown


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

    def index_at(self, sample: int) -> int:
        """Of the capture that holds it."""
        return max(bisect_right(self.captures, sample, key=lambda each: each.start) - 1, 0)

    def capture_at(self, sample: int) -> Capture:
        return self.captures[self.index_at(sample)]

    @cached_property
    def stretches(self) -> list[tuple[int, float, float]]:
        """Where each rate begins: the sample, the seconds before it, and that rate."""
        found = [(0, 0.0, self.capture_at(0).rate)]
        for capture in self.captures:
            start, seconds, rate = found[-1]
            if capture.start > 0 and capture.rate != rate:
                found.append(
                    (capture.start, seconds + (capture.start - start) / rate, capture.rate)
                )
        return found

    def sample_at(self, seconds: float) -> int:
        start, since, rate = max(each for each in self.stretches if each[1] <= seconds)
        return start + round(min((seconds - since) * rate, TO_THE_END))

    def seconds_at(self, sample: int) -> float:
        start, since, rate = max(each for each in self.stretches if each[0] <= sample)
        return since + (sample - start) / rate

    def paced(self, default: float, given: float | None) -> "Metadata":
        """With a rate for every capture: the `given` one, or else its own, or the `default`."""
        captures = (replace(each, rate=given or each.rate or default) for each in self.captures)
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
        end, index = first + count, self.index_at(first)
        head, *rest = self.captures[index:]
        skipped = max(first - head.start, 0)
        counted = None if head.global_index is None else head.global_index + skipped
        time = advanced(head.time, skipped / head.rate)
        captures = [replace(head, start=head.start + skipped, time=time, global_index=counted)]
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
