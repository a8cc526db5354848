# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Recording Source's definition calls while a flowgraph is being edited in Companion."""

import contextlib
import functools
import glob
import re
from pathlib import Path
from typing import Any

from .recording import Recording
from .source import check_type

_LABELS = {
    "path": "File",
    "rate": "Sample Rate",
    "format": "Format",
    "iq": "I/Q Pair",
    "channel": "Channel",
    "input_freq": "Input Frequency",
    "start": "Start",
    "duration": "Duration",
}


class StandIn:
    """Answers other blocks' fields in place of the source, given its `rate` and `freq` in Hz."""

    def __init__(self, rate: float, freq: float | None) -> None:
        self._rate, self._freq = rate, freq

    def samp_rate(self) -> float:
        return self._rate

    def input_freq(self) -> float:
        return self._freq or 0.0

    def __repr__(self) -> str:
        return f"{self._rate:.10g} S/s, centre {self.input_freq():.10g} Hz"


@functools.lru_cache(32)
def _examined(is_complex: bool, _versions: object, **arguments: Any) -> StandIn:
    with Recording(**arguments) as recording:
        check_type(recording, is_complex)
        return StandIn(recording.rate, recording.input_freq)


def _examine(fields: dict[str, Any]) -> StandIn | None:
    """None if there is nothing to look at: a pipe would hold up the editor, and lose samples."""
    arguments = {key: fields[key] for key in _LABELS}
    arguments["start"] = fields["start"] or 0  # None if Companion has said why
    arguments["format"] = None if fields["format"] == "auto" else str(fields["format"])
    path = Path(fields["path"])
    if fields["path"] in ("", "-") or path.is_fifo() or path.is_char_device():
        return None
    # Companion asks several times at every edit, and a file of many chunks is slow to open.
    beside = path.parent.glob(f"{glob.escape(path.stem)}*")
    versions = tuple(file.stat().st_mtime_ns for file in beside if file.is_file())
    return _examined(fields["type"] == "c", versions, **arguments)


def stand_in(fields: dict[str, Any]) -> StandIn:
    """The block's value. It never fails, so that a bad file does not undo the whole flowgraph."""
    with contextlib.suppress(OSError, TypeError, ValueError):
        if found := _examine(fields):
            return found
    rate, freq = (
        fields[key] if isinstance(fields[key], int | float) else 0 for key in ("rate", "input_freq")
    )
    return StandIn(rate if rate > 0 else 1e6, freq)


def check(fields: dict[str, Any]) -> str:
    """The type of a hidden field, since Companion shows why that fails, but not an assertion."""
    try:
        _examine(fields)
    except OSError as error:
        raise ValueError(f"\n{error.filename}: {error.strerror}.") from error
    except ValueError as error:
        sentence = re.sub(r"`(\w+)`", lambda word: _LABELS.get(word[1], word[0]), str(error))
        raise ValueError(f"\n{sentence}.") from error
    return "raw"
