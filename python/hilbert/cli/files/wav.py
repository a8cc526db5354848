# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 headers.

They are read here, forwards only, because several things are beyond libsndfile: a header that
was never closed, samples in many chunks, and handing the samples on from a pipe.
"""

import io
import re
import struct
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import IO

from .. import console
from . import auxi
from .encodings import MAX_CHANNELS, Encoding, Layout, Span, raw_layout
from .facts import Facts
from .frames import TO_THE_END, PlainFrames, skip
from .pipes import File, look

MAGIC = re.compile(rb"(RIFF|RIFX|RF64|BW64)....WAVE", re.DOTALL)

COMPRESSED = "compressed"  # the kind of an encoding that is left to libsndfile

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_][ -~]{3}")
_ANOTHER_FILE = (b"RIFF", b"RIFX", b"RF64", b"BW64", b"fmt ")
_KNOWN = (b"data", b"kiwi", b"auxi", b"LIST", b"JUNK", b"id3 ", b"ID3 ", *_ANOTHER_FILE)
_MOST_CHUNKS, _MOST_BODY = 1000, 1 << 16
# What a recorder writes while it does not know the length: 0, or about 2 or 4 GiB.
_UNKNOWN = 0x7FFF0000
_UNCLOSED = "its header was never closed, or the file was cut; reading to the end of the file"


@dataclass(frozen=True)
class _Chunk:
    """What stands where a chunk should begin."""

    taken: bytes  # with the padding of the one before
    head: bytes
    size: int

    @property
    def name(self) -> bytes:
        return self.head[:4]

    @property
    def is_valid(self) -> bool:
        return len(self.head) == 8 and bool(_CHUNK_NAME.match(self.head))

    @property
    def is_tag(self) -> bool:
        """As music players append, with no regard for chunks."""
        return self.head.startswith((b"ID3", b"TAG")) and self.name != b"ID3 "


def _next_chunk(file: File, order: str, last_size: int) -> _Chunk:
    taken = head = file.read(8)
    # A chunk of odd length is followed by a byte of padding, which some writers forget.
    if last_size % 2 and (head[1:5] in _KNOWN or not _CHUNK_NAME.match(head)):
        taken += file.read(1)
        head = taken[1:]
    return _Chunk(taken, head, int.from_bytes(head[4:], "little" if order == "<" else "big"))


def _format(name: str, body: bytes, order: str, raw_format: str | None) -> Layout:
    """The channels, the bits and the rate are believed before the two sizes that follow from them.

    Many writers get those sizes wrong. `raw_format` counts only where the type is in doubt.
    """
    fields = struct.unpack_from(f"{order}HHIIHH", body.ljust(16, b"\0"))
    code, channels, rate, byte_rate, row, bits = fields
    used, size = bits, (bits + 7) // 8
    if code == _EXTENSIBLE and len(body) >= 28:
        used, _, code = struct.unpack_from(f"{order}HII", body, 18)
    if code not in (0, _PCM, _FLOAT):
        return Layout(Encoding(COMPRESSED, 1, order), rate)

    def fits_byte_rate(row: int) -> bool:
        return abs(min(rate * row, 0xFFFFFFFF) - byte_rate) < row  # the rate may have been rounded

    kind = "f" if code == _FLOAT else "u" if size == 1 else "i"
    encoding = Encoding(kind, size, order, unused=8 * size - used if 0 < used <= bits else 0)
    has_padding = row > size * channels and not fits_byte_rate(size * channels)
    if has_padding and (code, bits, row) == (_PCM, 24, 4 * channels):  # ALSA's S24_LE
        encoding, has_padding = Encoding("i", 4, order, bits=24, padded=True), False
    layout = Layout(encoding, rate or None, channels)
    sizes = {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}.get(code, ())
    is_readable = size in sizes and 1 <= channels <= MAX_CHANNELS and not has_padding
    if raw_format and not (is_readable and row == layout.row):
        return raw_layout(raw_format, layout.rate)

    says = f"{name}: its WAV header states {channels} channel{'s' * (channels != 1)} of {bits} bits"
    if not is_readable:
        fault = f"{says} in {row} bytes" if code else f"{name}: its WAV header was never filled in"
        raise ValueError(f"{fault}; give {'--format' if rate else '--rate and --format'}")
    if row != layout.row:
        console.note(f"{says} in {row} bytes; taking {layout.row} (--format sets another type)")
    elif rate and byte_rate and not fits_byte_rate(row):
        console.note(
            f"{says} at {rate} S/s, but {byte_rate} bytes a second; taking {rate} S/s "
            "(--rate sets another)"
        )
    return layout


def _past_silence(file: File) -> bytes:
    """The bytes ahead, as far as it takes to meet some that are not zero."""
    for power in range(12, 25):
        ahead = look(file, 1 << power)
        if len(ahead) - ahead.count(0) > 256 or len(ahead) < 1 << power:
            break
    return ahead


def _aligned(encoding: Encoding, first: bytes) -> Encoding:
    """24 bits in 32 may also be the high ones, under the same header."""
    words = first[: len(first) // 4 * 4]
    low, high = (words[0::4], words[3::4]) if encoding.order == "<" else (words[3::4], words[0::4])
    is_high = not low.strip(b"\0") and high.strip(b"\0\xff")
    return Encoding("i", 4, encoding.order, unused=8) if is_high else encoding


def _is_trailer(file: File, order: str, last_size: int, end: int) -> bool:
    """Whether what follows is not samples. One in a hundred of those looks like a chunk's name."""
    for _ in range(2):
        chunk = _next_chunk(file, order, last_size)
        if len(chunk.head) < 8 or chunk.is_tag or (last_size and chunk.name in _KNOWN):
            return True
        if not chunk.is_valid or file.seek(chunk.size, io.SEEK_CUR) > end:
            return False
        last_size = chunk.size
    return True


def _true_size(name: str, file: File, claimed: int, order: str) -> int | None:
    """Of the samples that begin here, in a file that can seek. None means up to the end."""
    start, end = file.tell(), file.seek(0, io.SEEK_END)
    wraps = max(end - start - claimed, 0) >> 32 << 32  # past 4 GiB, some writers let it overflow
    for size in sorted({claimed, claimed + wraps}):
        if start + size <= end:
            file.seek(start + size)
            if _is_trailer(file, order, size, end):
                file.seek(start)
                return size
    file.seek(start)
    console.note(f"{name}: {_UNCLOSED}")
    return None


def _tag_size(chunk: _Chunk, file: File) -> int:
    """What is left of it."""
    if chunk.head.startswith(b"TAG"):
        return 128 - 8
    return sum(byte << 7 * i for i, byte in enumerate((chunk.head[6:] + file.read(2))[::-1]))


def _later_runs(order: str, size: int, say: Callable[[str], None], file: File) -> Iterator[Span]:
    """Each further data chunk, after one of `size` bytes."""
    unproven = not file.seekable()  # a pipe could not be checked for a size that was not final
    while (chunk := _next_chunk(file, order, size)).head:
        size = chunk.size
        is_chunk = chunk.is_valid and (chunk.name in _KNOWN or not unproven or size < 1 << 20)
        if chunk.is_tag:
            skip(file, _tag_size(chunk, file))
            size = 0
        elif is_chunk and chunk.name == b"data":
            yield size
        elif is_chunk and chunk.name not in _ANOTHER_FILE:
            if (there := skip(file, size)) < size:
                say(f"its last chunk is cut short; {there + 8} bytes are left out")
        elif unproven and not is_chunk and len(chunk.head) == 8:
            say(_UNCLOSED)
            yield from (chunk.taken, None)
            return
        else:
            what = "another WAV" if is_chunk else "not WAV chunks"
            say(f"its last {len(chunk.head) + skip(file, TO_THE_END)} bytes are {what}; left out")
            return
        unproven = False


def _facts_behind(file: File, order: str, size: int) -> Facts | None:
    """Editors move the chunks that they do not know to the end."""
    start, facts = file.tell(), None
    file.seek(size, io.SEEK_CUR)
    for _ in range(8):
        chunk = _next_chunk(file, order, size)
        if chunk.name == b"auxi":
            facts = auxi.parse(file.read(min(chunk.size, _MOST_BODY)))
        if facts or not chunk.is_valid:
            break
        size = chunk.size
        file.seek(size, io.SEEK_CUR)
    file.seek(start)
    return facts


def _at_samples(
    name: str, file: File, order: str, form: Layout, claimed: int, is_long: bool
) -> Layout:
    if file.seekable():
        size = _true_size(name, file, claimed, order)
    else:
        size = claimed if 0 < claimed < (TO_THE_END if is_long else _UNKNOWN) else None
    if form.encoding.padded:
        form = replace(form, encoding=_aligned(form.encoding, _past_silence(file)[:size]))
    facts = form.facts
    if file.seekable() and size is not None and not facts:
        facts = _facts_behind(file, order, size)
    if (
        facts
        and facts.source == auxi.SOURCE
        and not facts.freq
        and form.encoding.kind != COMPRESSED
    ):
        facts = auxi.confirmed(facts, form, _past_silence(file)[:size])
    form = replace(form, facts=facts)
    if size is None:
        return form
    say = cache(lambda message: console.note(f"{name}: {message}"))
    return replace(form, size=size, later=partial(_later_runs, order, size, say))


def read_header(name: str, file: File, first: bytes, raw_format: str | None = None) -> Layout:
    """Leaves `file` at the samples; its `first` 12 bytes are read."""
    order = ">" if first.startswith(b"RIFX") else "<"
    form, long_size, facts, size = b"", None, None, 0
    for _ in range(_MOST_CHUNKS):
        if not (chunk := _next_chunk(file, order, size)).is_valid:
            break
        size = chunk.size
        if chunk.name == b"data":
            layout = replace(_format(name, form, order, raw_format), facts=facts)
            claimed = long_size if long_size is not None and size == 0xFFFFFFFF else size
            return _at_samples(name, file, order, layout, claimed, claimed != size)
        body = file.read(min(size, _MOST_BODY))
        skip(file, size - len(body))
        if chunk.name == b"ds64" and len(body) >= 16:
            long_size = int.from_bytes(body[8:16], "little")
        elif chunk.name == b"fmt ":
            if form not in (b"", body):
                raise ValueError(f"{name}: its WAV header has two format chunks, which differ")
            form = body
        elif chunk.name == b"auxi":
            facts = auxi.parse(body)
        elif chunk.name == b"kiwi":
            facts = facts or Facts("its kiwi chunks", iq=True)
    raise ValueError(f"{name}: its WAV header is damaged or cut short, and leads to no samples")


def tidied(name: str, file: io.BufferedReader, layout: Layout) -> IO[bytes]:
    """For libsndfile: `file`, which stands at its samples, or a copy with one closed data chunk."""
    start = file.tell()
    runs = PlainFrames(name, file, replace(layout, encoding=Encoding("u", 1), channels=1))
    if runs.count == layout.size:
        return file
    copy = tempfile.TemporaryFile()
    copy.seek(start)
    while len(piece := runs.read(1 << 20)):
        copy.write(piece.data)
    size = copy.tell()
    copy.seek(file.seek(0))
    while copy.tell() < start:
        copy.write(file.read(min(start - copy.tell(), 1 << 20)))
    for place in (4, start - 4):
        copy.seek(place)
        copy.write(struct.pack(f"{layout.encoding.order}I", min(size - place - 4, 0xFFFFFFFF)))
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
