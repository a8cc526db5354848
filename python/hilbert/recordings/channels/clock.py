# SPDX-License-Identifier: GPL-3.0-or-later
"""The time of each sample. Times are Unix seconds as fractions, so that they never drift."""

import math
from datetime import datetime, timedelta, timezone
from fractions import Fraction

EARLIEST, LATEST = -(10**9), 10**11  # well within what a datetime holds

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MILLION = 10**6
_SLACK = Fraction(1, 2 * _MILLION)  # a sample that is so little early was meant to be on time


def exact(number: float | Fraction) -> Fraction:
    """A float as it was typed: 0.1 is a tenth."""
    return number if isinstance(number, Fraction) else Fraction(repr(float(number)))


def as_datetime(time: Fraction) -> datetime:
    return _EPOCH + timedelta(microseconds=round(time * _MILLION))


class Clock:
    """Counts from one sample whose time is known, and divides UTC into periods.

    Args:
        rate: in S/s.
        period: in seconds, or None for one that never ends.
        sample, time: a sample and its time.
    """

    def __init__(self, rate: float, period: float | None, sample: int, time: Fraction) -> None:
        self._rate, self._period = exact(rate), exact(period) if period else None
        self._origin = time - sample / self._rate
        self._period_start: Fraction | None = None
        self.period_end: float = math.inf  # the first sample of the next period
        self.enter_period(0)

    def time_of(self, sample: int) -> Fraction:
        """Never before the present period, even after the clock has been set back a little."""
        time = self._origin + sample / self._rate
        return time if self._period_start is None else max(time, self._period_start)

    def set(self, sample: int, time: Fraction) -> Fraction:
        """Returns the seconds by which the clock has moved. The period stays the same."""
        before, self._origin = self._origin, time - sample / self._rate
        self._find_period_end()
        return self._origin - before

    def enter_period(self, sample: int) -> None:
        """Goes to the period that holds the sample."""
        if self._period:
            time = self._origin + sample / self._rate + _SLACK
            self._period_start = time // self._period * self._period
            self._find_period_end()

    def _find_period_end(self) -> None:
        if self._period and self._period_start is not None:
            end = self._period_start + self._period - _SLACK
            self.period_end = math.ceil((end - self._origin) * self._rate)
