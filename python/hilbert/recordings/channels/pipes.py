# SPDX-License-Identifier: GPL-3.0-or-later
"""Named pipes, which feed live decoders. Nothing here waits for a reader, except at the end."""

import contextlib
import errno
import os
import select
import signal
import stat
import time
from collections.abc import Callable, Iterator

from .. import writers
from ..encodings import Array
from ..formats import sigmf

_BACKLOG_SECONDS, _BACKLOG_BYTES = 10, 32 << 20  # for each slow reader, and for all together
_PATIENCE = 1  # seconds for which the end of the stream waits for slow readers
_SEARCH_SECONDS = 250e-6  # between two searches for readers, for each pipe
_UNKNOWN_SIZE = 0x7FFFF000  # what a WAV header states for a stream


def is_pipe(name: str) -> bool:
    try:
        return stat.S_ISFIFO(os.stat(name).st_mode) and hasattr(os, "O_NONBLOCK")
    except OSError:
        return False


def can_carry(suffix: str) -> bool:
    return suffix not in (".npy", *sigmf.SUFFIXES)


@contextlib.contextmanager
def _without_sigpipe() -> Iterator[None]:
    """Python ignores the signal, but a program may have asked for it again."""
    if signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
    try:
        yield
    finally:
        if signal.SIGPIPE in signal.sigpending():
            signal.sigwait([signal.SIGPIPE])
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Connection:
    """An open pipe, with what its reader has yet to be sent."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor, self.backlog = descriptor, bytearray()

    def send(self) -> None:
        # Up to PIPE_BUF bytes go in whole or not at all, so no sample is ever torn.
        with contextlib.suppress(BlockingIOError):
            while self.backlog:
                del self.backlog[: os.write(self.descriptor, self.backlog[: select.PIPE_BUF])]

    def is_deserted(self) -> bool:
        """A write would tell, but a channel that is shut has nothing to write."""
        if not hasattr(select, "poll"):
            return False
        poll = select.poll()
        poll.register(self.descriptor, 0)
        return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))


class Pipes:
    """Every pipe that a channel has had. Each stays open, or its decoder would end.

    Args:
        suffix, signal: the format, and what the samples are.
        channels: how many there are.
        fail: takes an error that is not a reader's coming or going.
        note: takes a kind of event, and a sentence on it.
    """

    def __init__(
        self,
        suffix: str,
        signal: writers.Signal,
        channels: int,
        fail: Callable[[OSError], None],
        note: Callable[[str, str], None],
    ) -> None:
        size = writers.encoding(suffix, signal).size * (1 + signal.is_complex)
        self._header = writers.header(suffix, signal, _UNKNOWN_SIZE // size)
        self._most_backlog = min(_BACKLOG_SECONDS * signal.rate * size, _BACKLOG_BYTES / channels)
        self._can_carry, self._fail, self._note = can_carry(suffix), fail, note
        self.connected: dict[str, _Connection] = {}
        self._known: set[str] = set()
        self._failing: set[str] = set()
        self._next_search = 0.0

    def claim(self, name: str) -> bool:
        """Whether that is a pipe. It stays one, also while its reader is making it anew."""
        if name not in self._known and self._can_carry and is_pipe(name):
            self._known.add(name)
            with _without_sigpipe():
                self._connect(name)
        return name in self._known

    def find_readers(self) -> None:
        """Connects those who have come, and lets those go who have left. It paces itself."""
        if not self._known or (now := time.monotonic()) < self._next_search:
            return
        self._next_search = now + _SEARCH_SECONDS * (len(self._known) - 1)
        with _without_sigpipe():
            for name in self._known:
                if name not in self.connected:
                    self._connect(name)
                elif self.connected[name].is_deserted():
                    self._disconnect(name)

    def queue(self, name: str, stored: Array) -> None:
        """For a pipe that is `connected`."""
        backlog = self.connected[name].backlog
        if len(backlog) > self._most_backlog:
            backlog.clear()
            self._note("slow", f"{name}: its reader does not keep up, and misses samples")
        backlog += stored.data

    def send(self) -> None:
        if not self.connected:
            return
        with _without_sigpipe():
            for name, connection in list(self.connected.items()):
                try:
                    connection.send()
                except OSError:  # the reader has gone
                    self._disconnect(name)

    def close(self) -> None:
        self._next_search = 0
        self.find_readers()  # one who has just come would wait for ever
        deadline = time.monotonic() + _PATIENCE
        while self.connected:
            self.send()
            is_late = time.monotonic() > deadline
            for name, connection in list(self.connected.items()):
                if connection.backlog and is_late:
                    self._note("slow", f"{name}: its reader did not take the last samples")
                if is_late or not connection.backlog:
                    self._disconnect(name)
            time.sleep(0.002 if self.connected else 0)

    def _connect(self, name: str) -> None:
        # An eighth of what the process may open is left for files, and for its other work.
        if 0 < os.sysconf("SC_OPEN_MAX") * 7 // 8 <= len(self.connected):
            self._note("limit", f"the limit on open files allows only {len(self.connected)} pipes")
            return
        try:
            descriptor = os.open(name, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO and name not in self._failing:  # ENXIO is no reader
                self._failing.add(name)
                self._fail(error)
            return
        self._failing.discard(name)
        with contextlib.suppress(OSError):
            if stat.S_ISFIFO(os.fstat(descriptor).st_mode):  # a file may have taken its name
                os.write(descriptor, self._header)
                self.connected[name] = _Connection(descriptor)
                return
        os.close(descriptor)

    def _disconnect(self, name: str) -> None:
        os.close(self.connected.pop(name).descriptor)
