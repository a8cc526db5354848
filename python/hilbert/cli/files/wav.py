# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 headers.

They are read here, forwards only, because two things are beyond libsndfile: a header that was
never closed, and handing the samples on from a pipe.
"""

import io
import re
import shutil
import struct
import tempfile
from typing import IO

from .. import console
from .encodings import MAX_CHANNELS, Encoding, Layout

MAGIC = re.compile(rb"(RIFF|RIFX|RF64|BW64)....WAVE", re.DOTALL)

COMPRESSED = "compressed"  # the kind of an encoding that is left to libsndfile

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_][ -~]{3}")
_MOST_CHUNKS = 1000
# What a recorder writes while it does not know the length: 0, or about 2 or 4 GiB.
_UNKNOWN = 0x7FFF0000


def _skip(file: io.BufferedReader, size: int) -> None:
    if file.seekable():
        file.seek(size, io.SEEK_CUR)
        return
    while size and (piece := file.read(min(size, 1 << 20))):
        size -= len(piece)


def _format(name: str, body: bytes, order: str) -> Layout:
    if len(body) < 16:
        raise ValueError(f"{name}: its WAV format chunk is cut short")
    code, channels, rate, _, row, bits = struct.unpack_from(f"{order}HHIIHH", body)
    used = bits
    if code == _EXTENSIBLE and len(body) >= 28:
        used, _, code = struct.unpack_from(f"{order}HII", body, 18)
    if not 1 <= channels <= MAX_CHANNELS:
        raise ValueError(
            f"{name}: its WAV header claims {channels} channels; 1 to {MAX_CHANNELS} can be read"
        )
    if code not in (_PCM, _FLOAT):
        return Layout(Encoding(COMPRESSED, 1, order), rate, channels)
    size = (bits + 7) // 8
    if size not in ((1, 2, 3, 4) if code == _PCM else (4, 8)) or row != size * channels:
        raise ValueError(
            f"{name}: its WAV header is damaged: {channels} channels of {bits} bits in frames of "
            f"{row} bytes"
        )
    kind = "f" if code == _FLOAT else "u" if size == 1 else "i"
    return Layout(
        Encoding(kind, size, order, unused=8 * size - used if 0 < used <= bits else 0),
        rate or None,
        channels,
    )


def _is_trailer(tail: bytes, length: int, order: str) -> bool:
    """Whether the `length` bytes after the samples, which begin with `tail`, are not samples."""
    if length < 8 or tail.startswith((b"ID3", b"TAG")):
        return True
    return (
        bool(_CHUNK_NAME.match(tail)) and struct.unpack_from(f"{order}I", tail, 4)[0] <= length - 8
    )


def _true_size(name: str, file: io.BufferedReader, claimed: int, order: str) -> int | None:
    """Of the samples that begin here. None means up to the end."""
    if not file.seekable():
        return claimed if 0 < claimed < _UNKNOWN else None
    start = file.tell()
    there = file.seek(0, io.SEEK_END) - start
    closed = False
    if claimed <= there:
        file.seek(start + claimed)
        tail = file.read(9)
        # A chunk of odd length is followed by a byte of padding, which some writers forget.
        closed = any(
            _is_trailer(tail[pad:], there - claimed - pad, order) for pad in {0, claimed % 2}
        )
    file.seek(start)
    if closed:
        return claimed
    console.note(
        f"{name}: its header was never closed, or the file was cut; reading to the end of the file"
    )
    return None


def read_header(name: str, file: io.BufferedReader, first: bytes) -> Layout:
    """Leaves `file` at the samples; its `first` 12 bytes are read."""
    order = ">" if first.startswith(b"RIFX") else "<"
    form, long_size = None, None
    for _ in range(_MOST_CHUNKS):
        head = file.read(8)
        if len(head) < 8 or not _CHUNK_NAME.match(head):
            break
        chunk, (size,) = head[:4], struct.unpack(f"{order}I", head[4:])
        if chunk == b"data":
            if form is None:
                raise ValueError(f"{name}: its WAV header has no format chunk before the samples")
            claimed = long_size if long_size is not None and size == 0xFFFFFFFF else size
            return Layout(
                form.encoding, form.rate, form.channels, size=_true_size(name, file, claimed, order)
            )
        body = file.read(min(size, 40))
        _skip(file, size - len(body))
        if size % 2 and file.peek(1)[:1] in (b"\0", b" "):
            file.read(1)
        if chunk == b"ds64" and len(body) >= 16:
            long_size = int.from_bytes(body[8:16], "little")
        elif chunk == b"fmt ":
            form = _format(name, body, order)
    raise ValueError(f"{name}: its WAV header is damaged or cut short, and leads to no samples")


def closed_copy(file: io.BufferedReader, order: str) -> IO[bytes]:
    """A copy of an unclosed file, which stands at its samples, with their true size written in."""
    start = file.tell()
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    copy = tempfile.TemporaryFile()
    shutil.copyfileobj(file, copy)
    for place in (4, start - 4):
        copy.seek(place)
        copy.write(struct.pack(f"{order}I", min(size - place - 4, 0xFFFFFFFF)))
    copy.flush()
    return copy


def header(rate: int, channels: int, pcm16: bool, frames: int) -> bytes:
    """Always of one length, so that it can be written again. Past 4 GiB it is RF64's."""
    row = channels * (2 if pcm16 else 4)
    size = frames * row
    form = struct.pack(
        "<HHIIHH",
        _PCM if pcm16 else _FLOAT,
        channels,
        rate,
        min(rate * row, 0xFFFFFFFF),
        row,
        8 * row // channels,
    )
    if pcm16:
        middle = b"fmt " + struct.pack("<I", 16) + form
    else:
        middle = (
            b"fmt "
            + struct.pack("<I", 18)
            + form
            + b"\0\0fact"
            + struct.pack("<II", 4, min(frames, 0xFFFFFFFF))
        )
    total = 4 + 36 + len(middle) + 8 + size
    if total < 0xFFFFFFFF:
        return (
            struct.pack("<4sI4s4sI28x", b"RIFF", total, b"WAVE", b"JUNK", 28)
            + middle
            + struct.pack("<4sI", b"data", size)
        )
    sizes = struct.pack("<4sIQQQI", b"ds64", 28, total, size, frames, 0)
    return b"RF64\xff\xff\xff\xffWAVE" + sizes + middle + b"data\xff\xff\xff\xff"
