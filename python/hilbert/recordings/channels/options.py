# SPDX-License-Identifier: GPL-3.0-or-later
"""A recorder's arguments, checked. No file is looked at, so Companion can ask at every edit."""

import os
from fractions import Fraction
from typing import Any

import numpy as np

from ...design import limits
from .. import writers
from . import clock
from .pattern import Pattern

MOST_CHANNELS = 1024
_SHORTEST_PERIOD = 1e-3  # seconds


class Options:
    """The arguments are those of `Recorder`. A refusal is a ValueError that names one."""

    def __init__(
        self,
        pattern: str | os.PathLike[str],
        samp_rate: float,
        freqs: Any,
        is_complex: bool,
        split: float | str | None,
        min_duration: float,
        start_time: float | None,
    ) -> None:
        self.rate = limits.positive("samp_rate", samp_rate)
        self.freqs = _frequencies(freqs)
        self.pattern = Pattern(pattern, self.freqs, is_complex)
        self.signal = writers.Signal(self.rate, is_complex, audio=True)
        try:
            writers.header(self.pattern.suffix, self.signal, 0)
        except ValueError as error:
            raise ValueError(f"samp_rate is {self.rate:.10g}; {error}") from None

        self.by_squelch = isinstance(split, str) and split.lower() == "squelch"
        self.period = None if split is None or self.by_squelch else _period(split, self.rate)
        self.min_duration = limits.finite("min_duration", min_duration)
        if self.min_duration < 0:
            raise ValueError(f"min_duration is {min_duration:.10g}; give 0 or more seconds")
        if self.period and self.min_duration > self.period:
            raise ValueError(
                f"min_duration is {min_duration:.10g} s, which would drop every file; give at "
                f"most the {self.period:.10g} s of a period"
            )
        self.start_time = None if start_time is None else unix_time("start_time", start_time)


def unix_time(name: str, value: Any) -> Fraction:
    if not clock.EARLIEST <= limits.finite(name, value) <= clock.LATEST:
        raise ValueError(f"{name} is {float(value):.10g}; give the seconds since 1970")
    return clock.exact(value)


def _frequencies(freqs: Any) -> list[float]:
    if isinstance(freqs, str | bytes) or not np.iterable(freqs):
        return [limits.finite("freqs", freqs)]
    listed = [limits.finite(f"freqs[{i}]", freq) for i, freq in enumerate(freqs)]
    if not 1 <= len(listed) <= MOST_CHANNELS:
        raise ValueError(f"freqs has {len(listed)} values; give 1 to {MOST_CHANNELS}")
    return listed


def _period(split: Any, rate: float) -> float:
    if isinstance(split, str | bool):
        raise ValueError(f"split is {split!r}; give None, 'squelch' or a number of seconds")
    if limits.finite("split", split) < (shortest := max(_SHORTEST_PERIOD, 1 / rate)):
        raise ValueError(f"split is {split:.10g}; give at least {limits.rounded_up(shortest):g} s")
    return float(split)
