# SPDX-License-Identifier: GPL-3.0-or-later
"""The files and pipes that a recording's bytes come from."""

import io
import os
import queue
import select
import stat
import tempfile
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

_POLL = 100  # ms for which a stalled pipe may overlook that it was ended
_CAPACITY = 1 << 20  # bytes, the most that Linux lets a pipe hold


class File(io.BufferedReader):
    was_piped = False

    def __init__(self, raw: io.FileIO, name: str, inputs: "Inputs") -> None:
        raw.name, self.inputs, self.note = name, inputs, inputs.note
        super().__init__(raw)

    @property
    def size(self) -> int:
        return os.fstat(self.fileno()).st_size

    def look(self, size: int) -> bytes:
        """The next bytes, which are still to be read afterwards."""
        data = self.read(size)
        self.seek(-len(data), io.SEEK_CUR)
        return data

    def skip(self, size: int) -> int:
        """Returns how many of the bytes were there."""
        here = self.tell()
        return self.seek(max(min(here + size, self.size), here)) - here

    def stored(self) -> "File":
        return self


class _Polled:
    def __init__(self, raw: io.FileIO) -> None:
        self._raw, self._poll = raw, select.poll()
        self._poll.register(raw, select.POLLIN)

    def read(self, size: int, wait: bool) -> bytes | None:
        """None if nothing has arrived, and no bytes at the end."""
        return self._raw.read(size) if self._poll.poll(_POLL * wait) else None


class _Threaded:
    """As `_Polled`, for Windows, which cannot poll a pipe. A thread does the waiting."""

    def __init__(self, raw: io.FileIO) -> None:
        self._raw, self._is_reading = raw, False
        self._results: queue.Queue[bytes | OSError] = queue.Queue()

    def _fetch(self, descriptor: int, size: int) -> None:
        try:
            with io.FileIO(descriptor) as own:  # to close the shared one would wait for this read
                self._results.put(own.read(size))
        except OSError as error:
            self._results.put(error)

    def read(self, size: int, wait: bool) -> bytes | None:
        if not self._is_reading:
            arguments = os.dup(self._raw.fileno()), size
            threading.Thread(target=self._fetch, args=arguments, daemon=True).start()
            self._is_reading = True
        try:
            result = self._results.get(timeout=_POLL / 1000)  # even what has arrived takes time
        except queue.Empty:
            return None
        self._is_reading = False
        if isinstance(result, OSError):
            raise result
        return result


class Pipe(io.BufferedIOBase):
    """As a `File`, but it cannot seek, and it can be ended while a read is waiting."""

    def __init__(self, raw: io.FileIO, name: str, inputs: "Inputs") -> None:
        self.name, self.inputs, self.note = name, inputs, inputs.note
        self._ahead, self._is_dry = bytearray(), False
        self._reader: _Polled | _Threaded
        self._reader = _Polled(raw) if hasattr(select, "poll") else _Threaded(raw)

    def look(self, size: int) -> bytes:
        while len(self._ahead) < size and not self._is_dry:
            self._is_dry = self.inputs.is_ended
            more = self._reader.read(_CAPACITY if self._is_dry else 1 << 16, not self._is_dry)
            if more is not None:
                self._ahead += more
                self._is_dry |= not more
        return bytes(memoryview(self._ahead)[:size])

    def peek(self) -> bytes:
        """What has arrived, once anything has."""
        return self.look(1) and bytes(self._ahead)

    def read(self, size: int) -> bytes:  # type: ignore[override]
        data = self.look(size)
        del self._ahead[:size]
        return data

    def read1(self, size: int) -> bytes:  # type: ignore[override]
        return self.look(1) and self.read(min(size, len(self._ahead)))

    def unread(self, data: bytes) -> None:
        self._ahead[:0] = data

    def skip(self, size: int) -> int:
        done = 0
        while done < size and (piece := self.read1(size - done)):
            done += len(piece)
        return done

    def stored(self) -> File:
        """All the rest of it, on disk, for a format that cannot be read from front to back."""
        copy = self.inputs.temporary(self.name, iter(lambda: self.read1(_CAPACITY), b""))
        copy.was_piped = True
        return copy


Input = File | Pipe


class Inputs:
    """Opens the files of one recording, and gathers the notes on them for a `listener`."""

    def __init__(self, listener: Callable[[str], None] = lambda _: None) -> None:
        self._listener = listener
        self.notes: list[str] = []
        self.statuses: list[os.stat_result] = []  # by which an output is told from these files
        self.has_pipe = False
        self.is_ended = False  # once set, from any thread, a pipe gives only what has arrived
        self.opened: list[Any] = []  # all that is to be closed with the recording

    def note(self, message: str) -> None:
        if message not in self.notes:  # a file may be read more than once
            self.notes.append(message)
            self._listener(message)

    def open(self, path: Path | int, name: str = "") -> Input:
        self.opened.append(raw := io.FileIO(path if isinstance(path, int) else str(path)))
        self.statuses.append(os.fstat(raw.fileno()))
        # Windows pretends to seek in a pipe.
        if raw.seekable() and not stat.S_ISFIFO(self.statuses[-1].st_mode):
            return File(raw, name or str(path), self)
        self.has_pipe = True
        return Pipe(raw, name or str(path), self)

    def temporary(self, name: str, pieces: Iterable[bytes]) -> File:
        with tempfile.TemporaryFile() as copy:
            copy.writelines(pieces)
            copy.seek(0)
            self.opened.append(raw := io.FileIO(os.dup(copy.fileno())))
        return File(raw, name, self)

    def close(self) -> None:
        while self.opened:
            self.opened.pop().close()
