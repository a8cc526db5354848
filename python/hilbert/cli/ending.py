# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C, SIGTERM and SIGHUP. They end a recording from a pipe, and abandon any other work."""

import contextlib
import math
import signal
from collections.abc import Iterator
from pathlib import Path

from ..recordings.inputs import Inputs

_HANGUP = getattr(signal, "SIGHUP", None)  # Windows has none
_SIGNALS = [number for number in (signal.SIGINT, signal.SIGTERM, _HANGUP) if number]
_LISTED = 4  # files that a message names

inputs = Inputs()  # those of IN, once it is being opened
places: dict[Path, Path] = {}  # where each output has been put
# How many signals may come before one abandons a recording from a pipe. Commonly any number may,
# since `timeout` and a closing terminal send two.
patience = math.inf


def has_come() -> bool:
    """Whether a signal has ended the input."""
    return inputs.is_ended


def outcome() -> str:
    names = [str(place) for place in places.values()]
    listed = ", ".join(names[:_LISTED]) + f" and {len(names) - _LISTED} more" * (
        len(names) > _LISTED
    )
    kept = f"; what was heard is in {listed}" if places else ""
    moved = any(place != name for name, place in places.items())
    return f"interrupted{kept}{'; no older file was replaced' * moved}"


def _handle(*_: object) -> None:
    global patience
    if (patience := patience - 1) < 0 or not inputs.has_pipe:
        raise KeyboardInterrupt
    inputs.is_ended = True


def handle_signals() -> None:
    for number in _SIGNALS:
        if number != _HANGUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, _handle)


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
