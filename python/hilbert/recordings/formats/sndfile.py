# SPDX-License-Identifier: GPL-3.0-or-later
"""FLAC, Ogg, compressed WAV, and whatever else libsndfile reads."""

import os
import re
from typing import Any

import numpy as np

from ..encodings import Array, Encoding
from ..inputs import File
from ..metadata import TO_THE_END
from ..rows import MOST_BYTES, Layout

_BITS = {"PCM_S8": 8, "PCM_U8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}
_TAG = 128  # bytes, which may follow any stream
# What libsndfile logs when a header's sizes are not the file's.
_WRONG_SIZE = re.compile(r"(?m)^ *(SSND|riff|data|Data Size) *: -?\d+ \(should be|^Seems to be a")


def _open(file: File, kind: str) -> Any:
    import soundfile  # slow to import

    class Sound(soundfile.SoundFile):
        def seekable(self) -> bool:
            # Or soundfile would seek after each read, which fails on a FLAC of unknown length,
            # and upsets the MP3 decoder.
            return False

        def can_seek(self) -> bool:
            return super().seekable() and self.frames < TO_THE_END and self.format != "OGG"

    os.lseek(file.fileno(), 0, os.SEEK_SET)
    try:
        # libsndfile may close the descriptor of a file that it refuses, so it gets its own.
        return Sound(os.dup(file.fileno()))
    except RuntimeError as error:
        raise ValueError(
            f"{file.name}: it begins as {kind} does, but is damaged or of a kind that libsndfile "
            "does not read"
        ) from error


class SndfileRows:
    def __init__(self, file: File, kind: str) -> None:
        self._file, self._name, self._row = file, file.name, 0
        self._sound = sound = _open(file, kind)
        file.inputs.opened.append(self)
        bits = _BITS.get(sound.subtype)
        self._type = "int32" if bits else "float32"
        encoding = Encoding("i", 4, unused=32 - bits) if bits else Encoding("f", 4)
        self.layout = Layout(encoding, sound.samplerate, sound.channels)
        is_counted = sound.frames < TO_THE_END and sound.format != "MP3"  # whose count is a guess
        self.count: int | None = sound.frames if is_counted else None
        self._end = self.count or TO_THE_END
        if self.count == 0 and self._unread() > _TAG:
            raise ValueError(
                f"{file.name}: its header states no samples, as if it was never closed"
            )
        if _WRONG_SIZE.search(sound.extra_info):
            file.note(f"{file.name} is cut short, or was never closed; reading what is there")

    def close(self) -> None:
        self._sound.close()

    def _unread(self) -> int:
        return self._file.size - os.lseek(self._file.fileno(), 0, os.SEEK_CUR)

    def read(self, most: int) -> Array:
        channels, note = self.layout.channels, self._file.note
        most = min(most, MOST_BYTES // (4 * channels), self._end - self._row)
        rows = np.empty((most, channels), self._type)
        try:
            count = self._sound.buffer_read_into(rows, self._type) if most else 0
        except RuntimeError as error:
            # A stream ends within a block if its encoder is stopped.
            if (self.count is not None and not self._file.was_piped) or self._unread():
                raise ValueError(f"{self._name} is damaged or cut short: {error}") from error
            self._end = self._sound.tell()
            count = self._end - self._row
            note(f"{self._name} breaks off after {self._end} samples; the rest is left out")
        self._row += count
        if count:
            return rows[:count]
        if self._row < self._end < TO_THE_END:
            note(f"{self._name} ends after {self._row} of its {self.count} samples")
        elif (left := self._unread()) > _TAG:
            note(f"{self._name}: at least {left} bytes follow its stream, and are left out")
        elif self.count is None and self._sound.format == "OGG":
            note(f"{self._name} has no proper end; it gave {self._row} samples")
        return rows[:count]

    def seek(self, row: int) -> bool:
        if row < self._row:  # a new start also works where a seek does not
            self.close()
            self._sound, self._row = _open(self._file, self._sound.format), 0
        if row > self._row and self._sound.can_seek():
            try:
                self._row = self._sound.seek(row)
            except RuntimeError as error:
                raise ValueError(f"{self._name} is damaged or cut short: {error}") from error
        while self._row < row and len(self.read(row - self._row)):
            pass
        return True
