# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the channels of one run go: OUT with its fields, and the options that belong to it."""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import cached_property
from pathlib import Path

from .. import units
from ..design import limits
from ..recordings.channels import pipes
from ..recordings.channels.pattern import USUAL_TIME
from ..recordings.writers import Signal
from .frequencies import Request
from .reading import Recording
from .writing import Staging, Writer, check_output, open_writer

# Any other brace is a part of the name.
_FIELD = re.compile(r"\{(freq|channel|time)(?::([^{}]*))?\}")


def name_for(pattern: str, channel: int, freq: float, time: datetime) -> str:
    def filled(field: re.Match[str]) -> str:
        if field[1] == "time":
            return format(time, field[2] or USUAL_TIME)
        if field[0] == "{freq}":
            return f"{round(freq, 3) + 0:.15g}"
        try:
            return format(round(freq) if field[1] == "freq" else channel, field[2] or "")
        except ValueError:
            raise ValueError(f"{field[0]} has no valid format, such as {{{field[1]}:04}}") from None

    return _FIELD.sub(filled, pattern)


def check_names(what: str, pattern: str, requests: Sequence[Request]) -> list[str]:
    """Refuses a pattern that does not give each channel a name of its own."""
    if len(requests) > 1 and not {field for field, _ in _FIELD.findall(pattern)} - {"time"}:
        stem, dot, suffix = pattern.rpartition(".")
        example = f"{stem}_{{freq}}.{suffix}" if dot else "out_{freq}.wav"
        raise ValueError(
            f"{what} is {pattern}, and {len(requests)} channels need a file each; "
            f"put {{freq}} in it, as in {example}"
        )
    names: dict[str, None] = {}
    now = datetime.now(timezone.utc)
    for channel, request in enumerate(requests):
        if (name := name_for(pattern, channel, request.freq, now)) in names:
            raise ValueError(
                f"{units.radio(request.freq)} is given twice, and both would go to {name}; "
                "give each frequency once"
            )
        names[name] = None
    return list(names)


@dataclass(frozen=True)
class Outputs:
    pattern: str
    pipe_format: str | None
    split: float | str | None
    min_duration: float
    is_split: bool  # into files that appear one by one, or named pipes; else all appear at the end

    @classmethod
    def checked(cls, given: Namespace, is_complex: bool) -> "Outputs":
        pattern = given.output
        limits.count("threads", given.threads, 0, 256)
        check_output(pattern, is_complex)
        names = check_names("OUT", pattern, given.requests) or [pattern]
        if given.out_format and pattern != "-" and Path(pattern).suffix != f".{given.out_format}":
            raise ValueError(
                f"--out-format is for -, and the name {pattern} chooses its own; leave it out"
            )
        is_split = given.split is not None or given.min_duration > 0
        if is_split and pattern == "-":
            raise ValueError("--split and --min-duration are for files, and OUT is -; give a name")
        is_split = is_split or (pattern != "-" and any(map(pipes.is_pipe, names)))
        return cls(pattern, given.out_format, given.split, given.min_duration, is_split)

    @cached_property
    def now(self) -> datetime:
        return datetime.now(timezone.utc)

    def name(self, channel: int, freq: float, recording: Recording, pattern: str = "") -> str:
        """Of a channel's file. Another `pattern`, such as a plot's, takes the same fields."""
        return name_for(pattern or self.pattern, channel, freq, recording.start_time or self.now)

    def open(self, name: str, signal: Signal, recording: Recording, staging: Staging) -> Writer:
        if _FIELD.search(self.pattern):
            staging.make_folder(Path(name).parent)
        return open_writer(name, signal, recording, staging, self.pipe_format)
