# SPDX-License-Identifier: GPL-3.0-or-later
"""What a caller says of a recording.

Refusals and notes name an argument in backquotes, so that a face can put its own word there.
"""

from dataclasses import dataclass

from ..design import limits
from .encodings import RAW_FORMATS


@dataclass(frozen=True)
class Arguments:
    """Those of `open`. They count for more than anything that the file says."""

    path: str
    rate: float | None = None
    format: str | None = None
    iq: bool = False
    channel: int | None = None
    input_freq: float | None = None
    start: float = 0
    duration: float | None = None

    def __post_init__(self) -> None:
        if not self.path:
            raise ValueError("`path` is empty; give the name of a recording")
        if self.iq and self.channel is not None:
            raise ValueError("`iq` reads two channels, and `channel` one; leave one of them out")
        if limits.finite("`start`", self.start) < 0:
            raise ValueError(f"`start` is {self.start:.10g} s; give 0 or more")
        for name, value in (("`rate`", self.rate), ("`duration`", self.duration)):
            if value is not None:
                limits.positive(name, value)
        if self.format is not None:
            limits.one_of("`format`", self.format, list(RAW_FORMATS))
        if self.input_freq is not None:
            limits.finite("`input_freq`", self.input_freq)

    @property
    def name(self) -> str:
        return "standard input" if self.path == "-" else self.path
