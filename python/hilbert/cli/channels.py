# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels that one run is asked for, and the name of each one's file."""

from collections.abc import Sequence
from typing import NamedTuple

from .. import units

_FIELD = "{freq}"


class Request(NamedTuple):
    """One `--center` or `--rf`."""

    freq: float
    is_rf: bool


def name_for(pattern: str, freq: float) -> str:
    return pattern.replace(_FIELD, f"{round(freq, 3) + 0:.15g}")


def check_names(what: str, pattern: str, requests: Sequence[Request]) -> None:
    """Refuses a pattern that does not give each channel a name of its own."""
    if len(requests) > 1 and _FIELD not in pattern:
        stem, dot, suffix = pattern.rpartition(".")
        example = f"{stem}_{_FIELD}.{suffix}" if dot else f"out_{_FIELD}.wav"
        raise ValueError(
            f"{what} is {pattern}, and {len(requests)} channels need a file each; "
            f"put {_FIELD} in it, as in {example}"
        )
    seen = set()
    for request in requests:
        if (name := name_for(pattern, request.freq)) in seen:
            raise ValueError(
                f"{units.radio(request.freq)} is given twice, and both would go to {name}; "
                "give each frequency once"
            )
        seen.add(name)
