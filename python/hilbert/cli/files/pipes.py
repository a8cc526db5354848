# SPDX-License-Identifier: GPL-3.0-or-later
"""Input that cannot seek."""

import io
import select

_POLL = 100  # ms for which a stalled pipe may overlook that it was ended
_CAPACITY = 1 << 20  # bytes, the most that Linux lets a pipe hold


class Pipe(io.BufferedIOBase):
    """It can be looked into ahead of the reading, and ended while a read is waiting."""

    def __init__(self, file: io.FileIO) -> None:
        self.is_ended = False  # set it from any thread: what has arrived by then is still read
        self._file, self._ahead, self._is_dry = file, bytearray(), False
        self._poll = select.poll()
        self._poll.register(file, select.POLLIN)

    def _take(self) -> bool:
        """Waits for more bytes. Returns whether any came."""
        before = len(self._ahead)
        while len(self._ahead) == before and not self._is_dry:
            self._is_dry = self.is_ended
            if self._poll.poll(0 if self._is_dry else _POLL):
                self._ahead += self._file.read(_CAPACITY if self._is_dry else 1 << 16)
                self._is_dry |= len(self._ahead) == before
        return len(self._ahead) > before

    def look(self, size: int) -> bytes:
        while len(self._ahead) < size and self._take():
            pass
        return bytes(memoryview(self._ahead)[:size])

    def read(self, size: int) -> bytes:  # type: ignore[override]
        data = self.look(size)
        del self._ahead[:size]
        return data

    def peek(self) -> bytes:
        """What has arrived, once anything has."""
        self.look(1)
        return bytes(self._ahead)

    def read1(self, size: int) -> bytes:  # type: ignore[override]
        self.look(1)
        return self.read(min(size, len(self._ahead)))


File = io.BufferedReader | Pipe


def look(file: File, size: int) -> bytes:
    """The next bytes, which are still to be read afterwards."""
    if isinstance(file, Pipe):
        return file.look(size)
    data = file.read(size)
    file.seek(-len(data), io.SEEK_CUR)
    return data
