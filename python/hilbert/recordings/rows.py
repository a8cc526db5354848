# SPDX-License-Identifier: GPL-3.0-or-later
"""Readers of rows. A row holds the stored numbers of one instant, for every channel."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from .encodings import RAW_FORMATS, Array, Encoding
from .facts import Facts
from .inputs import File, Input
from .metadata import TO_THE_END, Metadata

MAX_CHANNELS = 1024
MOST_BYTES = 1 << 22  # of one read

# Puts the file at one run of samples after another, and gives the size of each in bytes.
Runs = Callable[[], Iterable[int]]


@dataclass(frozen=True)
class Layout:
    """What a file says of its samples."""

    encoding: Encoding
    rate: float | None
    channels: int = 1
    is_complex: bool = False
    is_raw: bool = False  # the encoding comes from an argument or a name, not from the file
    facts: Facts | None = None
    metadata: Metadata | None = None  # SigMF's

    @property
    def columns(self) -> int:
        return self.channels * (2 if self.is_complex else 1)

    @property
    def row_size(self) -> int:
        return self.columns * self.encoding.size


def raw_layout(format: str, rate: float | None = None) -> Layout:
    encoding, is_complex = RAW_FORMATS[format]
    return Layout(encoding, rate, is_complex=is_complex, is_raw=True)


class Rows(Protocol):
    layout: Layout
    count: int | None

    def read(self, most: int) -> Array:
        """Up to `most` rows; none only at the end."""

    def seek(self, row: int) -> bool:
        """Goes to that row, if this is no pipe."""


class InterleavedRows:
    """One row after another, in one run of bytes or in several. `file` stands before the first."""

    def __init__(self, file: Input, layout: Layout, runs: Runs = lambda: [TO_THE_END]) -> None:
        self.layout, self._file, self._runs = layout, file, runs
        self._start, self.count = None, None
        if isinstance(file, File):
            self._start, self._end = file.tell(), file.size
            self.count = self._go_to(TO_THE_END) // layout.row_size
        self._go_to(0)

    def _go_to(self, byte: int) -> int:
        """Counts only the bytes of samples. Returns how far it came."""
        if self._start is not None:
            self._file.seek(self._start)
        self._sizes, self._left, self._spare, done = iter(self._runs()), 0, b"", 0
        while done < byte and (self._left or self._next_run()):
            step = min(self._left, byte - done)
            self._file.seek(step, io.SEEK_CUR)
            self._left, done = self._left - step, done + step
        return done

    def _next_run(self) -> bool:
        if (size := next(self._sizes, None)) is None:
            return False
        self._left, self._is_stated = size, size < TO_THE_END
        if self._start is not None and size > (there := self._end - self._file.tell()):
            self._ends_after(there)
        return True

    def _ends_after(self, size: int) -> None:
        if self._is_stated:
            self._file.note(
                f"{self._file.name} is cut short: {self._left - size} bytes of its samples are "
                "missing"
            )
        self._sizes, self._left = iter(()), max(size, 0)

    def read(self, most: int) -> Array:
        row = self.layout.row_size
        wanted = min(most, MOST_BYTES // row) * row
        pieces, size = [self._spare] if self._spare else [], len(self._spare)
        # A pipe gives what has arrived, so that a slow one is not waited for.
        while size < (row if self._start is None else wanted):
            if not self._left:
                if self._next_run():
                    continue
                if size % row:
                    self._file.note(
                        f"{self._file.name}: the last sample is cut short, and is left out"
                    )
                break
            if more := self._file.read1(min(wanted - size, self._left)):
                pieces.append(more)
                self._left, size = self._left - len(more), size + len(more)
            elif self._start is None:
                self._ends_after(0)
            else:
                raise ValueError(f"{self._file.name} became shorter while it was being read")
        data, whole = b"".join(pieces), size // row * row
        self._spare = data[whole:]
        return self.layout.encoding.decode(data[:whole]).reshape(-1, self.layout.columns)

    def seek(self, row: int) -> bool:
        if self._start is not None:
            self._go_to(row * self.layout.row_size)
        return self._start is not None
