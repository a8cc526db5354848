# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C, SIGTERM and SIGHUP. They end a recording from a pipe, and abandon any other work."""

import contextlib
import signal
from collections.abc import Iterator
from pathlib import Path

from ..recordings.inputs import Inputs

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

places: dict[Path, Path] = {}  # where each output has been put

_inputs = Inputs()
_can_stall = False


def watch(inputs: Inputs, can_stall: bool) -> None:
    """Once `inputs` has a pipe, a signal ends it, and the command finishes as after any input.

    Further signals are ignored, since `timeout` and a closing terminal send two. Only if the
    command `can_stall`, on a reader of its output, does a second one abandon the work.
    """
    global _inputs, _can_stall
    _inputs, _can_stall = inputs, can_stall
    places.clear()


def has_come() -> bool:
    """Whether a signal has ended the input."""
    return _inputs.is_ended


def outcome() -> str:
    kept = f"; what was heard is in {', '.join(map(str, places.values()))}" if places else ""
    moved = any(place != name for name, place in places.items())
    return f"interrupted{kept}{'; no older file was replaced' * moved}"


def _handle(*_: object) -> None:
    if not _inputs.has_pipe or (_inputs.is_ended and _can_stall):
        raise KeyboardInterrupt
    _inputs.is_ended = True


def handle_signals() -> None:
    for number in _SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, _handle)


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
