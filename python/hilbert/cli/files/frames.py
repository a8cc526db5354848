# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows of numbers, one for each instant, from plain bytes or through libsndfile."""

import io
import os
from typing import IO, Protocol

import numpy as np

from .. import console
from .encodings import Array, Encoding, Layout

_MOST_BYTES = 1 << 22


class Frames(Protocol):
    layout: Layout
    count: int | None

    def read(self, most: int) -> Array:
        """Up to `most` rows; none only at the end."""

    def rewind(self) -> bool:
        """Goes back to the first row, if that can be done."""


class PlainFrames:
    def __init__(self, name: str, file: io.BufferedReader, layout: Layout) -> None:
        self.layout, self._file = layout, file
        self._row = layout.columns * layout.encoding.size
        self._start = file.tell() if file.seekable() else None
        self._size = layout.size
        self.count = None
        if self._start is not None:
            there = max(file.seek(0, io.SEEK_END) - self._start, 0)
            self._size = there if layout.size is None else min(layout.size, there)
            self.count = self._size // self._row
            file.seek(self._start)
        self._taken, self._spare = 0, b""
        self._warning: str | None = f"{name}: the last sample is cut short, and is left out"

    def read(self, most: int) -> Array:
        data = self._spare
        while len(data) < self._row:
            wanted = min(most * self._row, _MOST_BYTES) - len(data)
            # read1 does not wait for a slow pipe to fill the whole request.
            more = self._file.read1(
                wanted if self._size is None else min(wanted, self._size - self._taken)
            )
            if not more:
                if data and self._warning:
                    console.note(self._warning)
                    self._warning = None
                break
            self._taken += len(more)
            data += more
        whole = len(data) // self._row * self._row
        self._spare = data[whole:]
        return self.layout.encoding.decode(data[:whole]).reshape(-1, self.layout.columns)

    def rewind(self) -> bool:
        if self._start is not None:
            self._file.seek(self._start)
            self._taken, self._spare = 0, b""
        return self._start is not None


class SndfileFrames:
    """FLAC, Ogg, compressed WAV, and whatever else libsndfile reads."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        import soundfile  # slow to import

        self._name, self._keep_open = name, file
        os.lseek(file.fileno(), 0, os.SEEK_SET)
        self._sound = soundfile.SoundFile(file.fileno(), closefd=False)
        bits = {"PCM_S8": 8, "PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}.get(
            self._sound.subtype
        )
        self._type = "int32" if bits else "float32"
        encoding = Encoding("i", 4, unused=32 - bits) if bits else Encoding("f", 4)
        self.layout = Layout(encoding, self._sound.samplerate, self._sound.channels)
        self.count: int | None = self._sound.frames if self._sound.frames < 1 << 60 else None

    def read(self, most: int) -> Array:
        rows = np.empty(
            (min(most, _MOST_BYTES // (4 * self.layout.channels)), self.layout.channels), self._type
        )
        try:
            return rows[: self._sound.buffer_read_into(rows, self._type)]
        except RuntimeError as error:
            raise ValueError(f"{self._name} is damaged or cut short: {error}") from error

    def rewind(self) -> bool:
        if self._sound.seekable():
            self._sound.seek(0)
        return bool(self._sound.seekable())
