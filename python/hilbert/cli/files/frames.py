# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows of numbers, one for each instant, from plain bytes or through libsndfile."""

import io
import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import IO, Any, Protocol

import numpy as np

from .. import console
from .encodings import Array, Encoding, Later, Layout, Span
from .pipes import File

TO_THE_END = 1 << 62

_MOST_BYTES = 1 << 22
# What libsndfile logs when a header's sizes are not the file's.
_WRONG_SIZE = re.compile(r"(?m)^ *(SSND|riff|data|Data Size) *: -?\d+ \(should be|^Seems to be a")


class Frames(Protocol):
    layout: Layout
    count: int | None

    def read(self, most: int) -> Array:
        """Up to `most` rows; none only at the end."""

    def seek(self, row: int) -> bool:
        """Goes to that row, if this is no pipe."""


def skip(file: File, size: int) -> int:
    """Returns how many of the bytes were there."""
    if file.seekable():
        here = file.tell()
        return file.seek(max(min(here + size, file.seek(0, io.SEEK_END)), here)) - here
    done = 0
    while done < size and (piece := file.read(min(size - done, 1 << 20))):
        done += len(piece)
    return done


def reporting_the_rest(name: str, what: str) -> Later:
    """For a format in which nothing should follow the samples."""
    say = cache(console.note)

    def later(file: File) -> Iterator[Span]:
        if left := skip(file, TO_THE_END):
            say(f"{name}: {left} bytes follow {what}, and are left out")
        yield from ()

    return later


class PlainFrames:
    """Interleaved samples, in one run of bytes or in several. `file` stands at the first."""

    def __init__(self, name: str, file: File, layout: Layout) -> None:
        self.layout, self._name, self._file = layout, name, file
        self._say = cache(console.note)  # once, however often the file is read
        self._start = file.tell() if file.seekable() else None
        self.count = None
        if self._start is not None:
            self._end = file.seek(0, io.SEEK_END)
            self.count = self._go_to(TO_THE_END) // layout.row
        self._go_to(0)

    def _go_to(self, byte: int) -> int:
        """Counts only the bytes of samples. Returns how far it came."""
        if self._start is not None:
            self._file.seek(self._start)
        later = self.layout.later(self._file) if self.layout.later else ()
        self._spans: Iterator[Span] = chain([self.layout.size], later)
        self._left, self._spare, self._stated = 0, b"", False
        done = 0
        while done < byte and (self._left or self._next_span()):
            step = min(self._left, byte - done)
            self._file.seek(step, io.SEEK_CUR)
            self._left, done = self._left - step, done + step
        return done

    def _next_span(self) -> bool:
        span = next(self._spans, -1)
        if isinstance(span, bytes):
            self._spare += span
            return True
        if span == -1:
            return False
        self._left, self._stated = TO_THE_END if span is None else span, span is not None
        if self._start is not None and self._left > (there := self._end - self._file.tell()):
            self._ends_early(self._left - there)
            self._left = max(there, 0)
        return True

    def _ends_early(self, missing: int) -> None:
        if self._stated:
            self._say(f"{self._name} is cut short: {missing} bytes of its samples are missing")
        self._spans = iter(())

    def read(self, most: int) -> Array:
        row = self.layout.row
        wanted = max(min(most, _MOST_BYTES // row), 1) * row
        pieces, size = [], 0
        # A pipe gives what has arrived, so that a slow one is not waited for.
        while size < (row if self._start is None else wanted):
            if self._spare:
                more, self._spare = self._spare, b""
            elif not self._left:
                if self._next_span():
                    continue
                if size % row:
                    self._say(f"{self._name}: the last sample is cut short, and is left out")
                break
            elif more := self._file.read1(min(wanted - size, self._left)):
                self._left -= len(more)
            elif self._start is None:
                self._ends_early(self._left)
                self._left = 0
            else:
                raise ValueError(f"{self._name} became shorter while it was being read")
            pieces.append(more)
            size += len(more)
        data, whole = b"".join(pieces), min(size // row * row, wanted)
        self._spare = data[whole:] if whole else b""
        return self.layout.encoding.decode(data[:whole]).reshape(-1, self.layout.columns)

    def seek(self, row: int) -> bool:
        if self._start is not None:
            self._go_to(row * self.layout.row)
        return self._start is not None


class PlanarFrames:
    """All of one channel, and then all of the next. `file` stands at the first, and can seek."""

    def __init__(self, name: str, file: File, layout: Layout) -> None:
        self.layout, self._name, self._file = layout, name, file
        self._start, self._row, size = file.tell(), 0, layout.size or 0
        self._rows = size // layout.row
        self.count: int | None = self._rows
        if missing := size - skip(file, size):
            raise ValueError(f"{name} is cut short: {missing} bytes of its samples are missing")
        if layout.later:
            next(layout.later(file), None)

    def read(self, most: int) -> Array:
        layout = self.layout
        rows = min(most, _MOST_BYTES // layout.row, self._rows - self._row)
        item, planes = layout.row // layout.channels, []
        for channel in range(layout.channels):
            self._file.seek(self._start + (channel * self._rows + self._row) * item)
            if len(data := self._file.read(rows * item)) < rows * item:
                raise ValueError(f"{self._name} became shorter while it was being read")
            planes.append(layout.encoding.decode(data).reshape(rows, 1 + layout.is_complex))
        self._row += rows
        return np.hstack(planes)

    def seek(self, row: int) -> bool:
        self._row = min(row, self._rows)
        return True


def _open_sound(file: IO[bytes]) -> Any:
    import soundfile  # slow to import

    class Sound(soundfile.SoundFile):
        def seekable(self) -> bool:
            # Or soundfile would seek after each read, which fails on a FLAC of unknown length,
            # and upsets the MP3 decoder.
            return False

        def can_seek(self) -> bool:
            return super().seekable() and self.frames < TO_THE_END and self.format != "OGG"

    os.lseek(file.fileno(), 0, os.SEEK_SET)
    return Sound(file.fileno(), closefd=False)


class SndfileFrames:
    """FLAC, Ogg, compressed WAV, and whatever else libsndfile reads."""

    def __init__(self, name: str, file: IO[bytes], was_piped: bool) -> None:
        self._was_piped = was_piped
        self._name, self._file, self._say = name, file, cache(console.note)
        self._sound, self._row = _open_sound(file), 0
        bits = {"PCM_S8": 8, "PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}.get(
            self._sound.subtype
        )
        self._type = "int32" if bits else "float32"
        encoding = Encoding("i", 4, unused=32 - bits) if bits else Encoding("f", 4)
        self.layout = Layout(encoding, self._sound.samplerate, self._sound.channels)
        is_counted = self._sound.frames < TO_THE_END and self._sound.format != "MP3"  # a guess
        self.count: int | None = self._sound.frames if is_counted else None
        self._end = self.count or TO_THE_END
        if self.count == 0 and self._unread() > 128:
            raise ValueError(f"{name}: its header states no samples, as if it was never closed")
        if _WRONG_SIZE.search(self._sound.extra_info):
            self._say(f"{name} is cut short, or was never closed; reading what is there")

    def _unread(self) -> int:
        number = self._file.fileno()
        return os.fstat(number).st_size - os.lseek(number, 0, os.SEEK_CUR)

    def read(self, most: int) -> Array:
        channels = self.layout.channels
        most = min(most, _MOST_BYTES // (4 * channels), self._end - self._row)
        rows = np.empty((most, channels), self._type)
        try:
            count = self._sound.buffer_read_into(rows, self._type) if most else 0
        except RuntimeError as error:
            # A stream ends within a block if its encoder is stopped.
            if (self.count is not None and not self._was_piped) or self._unread():
                raise ValueError(f"{self._name} is damaged or cut short: {error}") from error
            self._end = self._sound.tell()
            count = self._end - self._row
            self._say(f"{self._name} breaks off after {self._end} samples; the rest is left out")
        self._row += count
        if not count:
            self._account()
        return rows[:count]

    def _account(self) -> None:
        if self._row < self._end < TO_THE_END:
            self._say(f"{self._name} ends after {self._row} of its {self.count} samples")
        elif (left := self._unread()) > 128:  # more than a tag
            self._say(f"{self._name}: at least {left} bytes follow its stream, and are left out")
        elif self.count is None and self._sound.format == "OGG":
            self._say(f"{self._name} has no proper end; it gave {self._row} samples")

    def seek(self, row: int) -> bool:
        if row < self._row:  # a new start also works where a seek does not
            self._sound.close()
            self._sound, self._row = _open_sound(self._file), 0
        if row > self._row and self._sound.can_seek():
            try:
                self._row = self._sound.seek(row)
            except RuntimeError as error:
                raise ValueError(f"{self._name} is damaged or cut short: {error}") from error
        while self._row < row and len(self.read(row - self._row)):
            pass
        return True
