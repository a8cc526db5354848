# SPDX-License-Identifier: GPL-3.0-or-later
"""What a recorder is told beside its samples, and what it answers.

An event's `at` is the index of its sample, among those with which it is given.
"""

from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple


class Squelch(NamedTuple):
    """A transmission's first sample, or the first one after it."""

    at: int
    channel: int
    is_open: bool


class Retuning(NamedTuple):
    at: int
    channel: int
    freq: float  # Hz


class Timestamp(NamedTuple):
    at: int
    time: float | Fraction  # Unix seconds


Event = Squelch | Retuning | Timestamp


class Finished(NamedTuple):
    """A file that has got its name."""

    path: str  # in full; of a SigMF pair, the metadata's
    channel: int
    freq: float  # Hz, at its first sample
    time: datetime  # of its first sample
    duration: float  # seconds
    is_whole: bool  # or else a failure has cost it samples, and its name ends in .partial


@dataclass
class Report:
    """What came of one call."""

    finished: list[Finished] = field(default_factory=list)
    errors: list[OSError] = field(default_factory=list)  # each with a `filename`
    notes: list[str] = field(default_factory=list)  # sentences; each kind comes once in a stream
