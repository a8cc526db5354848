# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C, SIGTERM and SIGHUP. They end a recording from a pipe, and abandon any other work."""

import contextlib
import signal
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .files.pipes import Pipe

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

outcome: list[str] = []  # what the last line is to say of the files

_pipe: "Pipe | None" = None
_can_stall = False


def watch(pipe: "Pipe", can_stall: bool) -> None:
    """From now on a signal ends `pipe`, and the command finishes as at the end of any input.

    Further signals are ignored, since `timeout` and a closing terminal send two. Only if the
    command `can_stall`, on a reader of its output, does a second one abandon the work.
    """
    global _pipe, _can_stall
    _pipe, _can_stall = pipe, can_stall


def has_come() -> bool:
    """Whether a signal has ended the input."""
    return _pipe is not None and _pipe.is_ended


def _handle(*_: object) -> None:
    if _pipe is None or (_pipe.is_ended and _can_stall):
        raise KeyboardInterrupt
    _pipe.is_ended = True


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
