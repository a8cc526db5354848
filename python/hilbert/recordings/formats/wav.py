# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 headers.

They are read here, forwards only, because several things are beyond libsndfile: a header that
was never closed, samples in many chunks, and handing the samples on from a pipe.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from ..encodings import Encoding
from ..facts import Facts
from ..inputs import File, Input, Pipe
from ..metadata import TO_THE_END
from ..rows import MAX_CHANNELS, InterleavedRows, Layout, Rows, raw_layout
from . import auxi
from .sndfile import SndfileRows

MAGIC = re.compile(rb"(RIFF|RIFX|RF64|BW64)....WAVE", re.DOTALL)

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CHUNK_NAME = re.compile(rb"[A-Za-z0-9_][ -~]{3}")
_ANOTHER_FILE = (b"RIFF", b"RIFX", b"RF64", b"BW64", b"fmt ")
_KNOWN = (b"data", b"kiwi", b"auxi", b"LIST", b"JUNK", b"id3 ", b"ID3 ", *_ANOTHER_FILE)
_MOST_CHUNKS, _MOST_BODY, _MOST_SIZE = 1000, 1 << 16, 0xFFFFFFFF
# What a recorder writes while it does not know the length: 0, or about 2 or 4 GiB.
_UNKNOWN = 0x7FFF0000
_UNCLOSED = "its header was never closed, or the file was cut; reading to the end of the file"


class _Chunk(NamedTuple):
    """What stands where a chunk should begin."""

    taken: bytes  # with the padding of the one before
    head: bytes
    name: bytes
    size: int
    is_valid: bool
    is_tag: bool  # as music players append, with no regard for chunks


def _next_chunk(file: Input, order: str, last_size: int) -> _Chunk:
    taken = head = file.read(8)
    # A chunk of odd length is followed by a byte of padding, which some writers forget.
    if last_size % 2 and (head[1:5] in _KNOWN or not _CHUNK_NAME.match(head)):
        taken += file.read(1)
        head = taken[1:]
    name, size = head[:4], int.from_bytes(head[4:], "little" if order == "<" else "big")
    is_valid = len(head) == 8 and bool(_CHUNK_NAME.match(head))
    is_tag = head.startswith((b"ID3", b"TAG")) and name != b"ID3 "
    return _Chunk(taken, head, name, size, is_valid, is_tag)


def _layout(file: Input, body: bytes, order: str, format: str | None) -> Layout | None:
    """From the format chunk; None if the samples are compressed.

    The channels, the bits and the rate are believed before the two sizes that follow from them,
    which many writers get wrong. `format` counts only where the type is in doubt.
    """
    fields = struct.unpack_from(f"{order}HHIIHH", body.ljust(16, b"\0"))
    code, channels, rate, byte_rate, row, bits = fields
    used, size = bits, (bits + 7) // 8
    if code == _EXTENSIBLE and len(body) >= 28:
        used, _, code = struct.unpack_from(f"{order}HII", body, 18)
    if code not in (0, _PCM, _FLOAT):
        return None

    def fits_byte_rate(row: int) -> bool:
        return abs(min(rate * row, _MOST_SIZE) - byte_rate) < row  # the rate may have been rounded

    kind = "f" if code == _FLOAT else "u" if size == 1 else "i"
    encoding = Encoding(kind, size, order, unused=8 * size - used if 0 < used <= bits else 0)
    has_padding = row > size * channels and not fits_byte_rate(size * channels)
    if has_padding and (code, bits, row) == (_PCM, 24, 4 * channels):  # ALSA's S24_LE
        encoding, has_padding = Encoding("i", 4, order, bits=24, padded=True), False
    layout = Layout(encoding, rate or None, channels)
    sizes = {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}.get(code, ())
    is_readable = size in sizes and 1 <= channels <= MAX_CHANNELS and not has_padding
    if format and not (is_readable and row == layout.row_size):
        return raw_layout(format, layout.rate)

    header = f"{file.name}: its WAV header"
    says = f"{header} states {channels} channel{'s' * (channels != 1)} of {bits} bits"
    if not is_readable:
        fault = f"{says} in {row} bytes" if code else f"{header} was never filled in"
        raise ValueError(f"{fault}; give {'`format`' if rate else '`rate` and `format`'}")
    if row != layout.row_size:
        file.note(f"{says} in {row} bytes; taking {layout.row_size} (`format` sets another type)")
    elif rate and byte_rate and not fits_byte_rate(row):
        file.note(
            f"{says} at {rate} S/s, but {byte_rate} bytes a second; taking {rate} S/s "
            "(`rate` sets another)"
        )
    return layout


def _past_silence(file: Input) -> bytes:
    """The bytes ahead, as far as it takes to meet some that are not zero."""
    for power in range(12, 25):
        ahead = file.look(1 << power)
        if len(ahead) - ahead.count(0) > 256 or len(ahead) < 1 << power:
            break
    return ahead


def _aligned(encoding: Encoding, first: bytes) -> Encoding:
    """24 bits in 32 may also be the high ones, under the same header."""
    words = first[: len(first) // 4 * 4]
    low, high = (words[0::4], words[3::4]) if encoding.order == "<" else (words[3::4], words[0::4])
    is_high = not low.strip(b"\0") and high.strip(b"\0\xff")
    return Encoding("i", 4, encoding.order, unused=8) if is_high else encoding


def _is_trailer(file: File, order: str, last_size: int) -> bool:
    """Whether what follows is not samples. One in a hundred of those looks like a chunk's name."""
    for _ in range(2):
        chunk = _next_chunk(file, order, last_size)
        if len(chunk.head) < 8 or chunk.is_tag or (last_size and chunk.name in _KNOWN):
            return True
        if not chunk.is_valid or file.skip(chunk.size) < chunk.size:
            return False
        last_size = chunk.size
    return True


def _true_size(file: File, order: str, claimed: int) -> int:
    """Of the samples that begin here."""
    start = file.tell()
    wraps = max(file.size - start - claimed, 0) >> 32 << 32  # some writers let the size overflow
    for size in sorted({claimed, claimed + wraps}):
        fits = file.skip(size) == size and _is_trailer(file, order, size)
        file.seek(start)
        if fits:
            return size
    file.note(f"{file.name}: {_UNCLOSED}")
    return TO_THE_END


def _facts_behind(file: File, order: str, size: int) -> Facts | None:
    """Editors move the chunks that they do not know to the end."""
    start, facts = file.tell(), None
    for _ in range(8):
        file.skip(size)
        chunk = _next_chunk(file, order, size)
        if chunk.name == b"auxi":
            facts = auxi.parse(file.read(min(chunk.size, _MOST_BODY)))
        if facts or not chunk.is_valid:
            break
        size = chunk.size
    file.seek(start)
    return facts


def _tag_size(chunk: _Chunk, file: Input) -> int:
    """What is left of it."""
    if chunk.head.startswith(b"TAG"):
        return 128 - 8
    return sum(byte << 7 * i for i, byte in enumerate((chunk.head[6:] + file.read(2))[::-1]))


def _runs(file: Input, order: str, size: int) -> Iterator[int]:
    """The data chunk of `size` bytes in which `file` stands, and each further one."""
    yield size
    unproven = isinstance(file, Pipe)  # which could not be checked for a size that was not final
    while (chunk := _next_chunk(file, order, size)).head:
        size = chunk.size
        is_chunk = chunk.is_valid and (chunk.name in _KNOWN or not unproven or size < 1 << 20)
        if chunk.is_tag:
            file.skip(_tag_size(chunk, file))
            size = 0
        elif is_chunk and chunk.name == b"data":
            yield size
        elif is_chunk and chunk.name not in _ANOTHER_FILE:
            if (there := file.skip(size) + 8) < size + 8:
                file.note(f"{file.name}: its last chunk is cut short; {there} bytes are left out")
        elif isinstance(file, Pipe) and unproven and not is_chunk and len(chunk.head) == 8:
            file.note(f"{file.name}: {_UNCLOSED}")
            file.unread(chunk.taken)
            yield TO_THE_END
        else:
            left = len(chunk.head) + file.skip(TO_THE_END)
            what = "another WAV" if is_chunk else "not WAV chunks"
            file.note(f"{file.name}: its last {left} bytes are {what}; left out")
        unproven = False


def _compressed_rows(file: Input, order: str, size: int) -> Rows:
    """libsndfile is given the file itself, or else a copy with one closed data chunk."""
    if isinstance(file, Pipe):
        raise ValueError(
            f"{file.name} is a compressed WAV, which cannot be read from a pipe; give it as a file"
        )
    start = file.tell()
    data = InterleavedRows(file, raw_layout("u8"), partial(_runs, file, order, size))
    if data.count == size:
        return SndfileRows(file, "WAV")
    file.seek(0)
    head, count = bytearray(file.read(start)), data.count or 0
    for place, value in ((4, start + count - 8), (start - 4, count)):
        struct.pack_into(f"{order}I", head, place, min(value, _MOST_SIZE))
    pieces = iter(lambda: data.read(1 << 20).tobytes(), b"")
    return SndfileRows(file.inputs.temporary(file.name, chain([bytes(head)], pieces)), "WAV")


def _chunks_before_samples(file: Input, order: str) -> tuple[dict[bytes, bytes], int]:
    """The bodies of those that matter, by name, and the size that the data chunk states."""
    bodies: dict[bytes, bytes] = {}
    size = 0
    for _ in range(_MOST_CHUNKS):
        if not (chunk := _next_chunk(file, order, size)).is_valid:
            break
        size = chunk.size
        if chunk.name == b"data":
            return bodies, size
        body = file.read(min(size, _MOST_BODY))
        file.skip(size - len(body))
        if chunk.name == b"fmt " and bodies.get(b"fmt ", body) != body:
            raise ValueError(f"{file.name}: its WAV header has two format chunks, which differ")
        if chunk.name in (b"ds64", *_KNOWN):
            bodies[chunk.name] = body
    raise ValueError(
        f"{file.name}: its WAV header is damaged or cut short, and leads to no samples"
    )


def rows(file: Input, format: str | None = None) -> Rows:
    order = ">" if file.read(12).startswith(b"RIFX") else "<"
    bodies, size = _chunks_before_samples(file, order)
    layout = _layout(file, bodies.get(b"fmt ", b""), order, format)
    facts = Facts("its kiwi chunks", iq=True) if b"kiwi" in bodies else None
    facts = auxi.parse(bodies[b"auxi"]) if b"auxi" in bodies else facts
    if is_long := size == _MOST_SIZE and len(bodies.get(b"ds64", b"")) >= 16:
        size = int.from_bytes(bodies[b"ds64"][8:16], "little")
    if isinstance(file, File):
        size = _true_size(file, order, size)
        facts = facts or _facts_behind(file, order, size)
    elif not 0 < size < (TO_THE_END if is_long else _UNKNOWN):
        size = TO_THE_END

    if layout is None:
        found = _compressed_rows(file, order, size)
        found.layout = replace(found.layout, facts=facts)
        return found
    if layout.encoding.padded:
        layout = replace(layout, encoding=_aligned(layout.encoding, _past_silence(file)[:size]))
    if facts and facts.witness == auxi.WITNESS and not facts.freq:
        facts = auxi.confirmed(facts, layout, _past_silence(file)[:size])
    return InterleavedRows(file, replace(layout, facts=facts), partial(_runs, file, order, size))


def header(true_rate: float, channels: int, pcm16: bool, count: int) -> bytes:
    """For `count` rows of int16 or float32. Past 4 GiB it is RF64's, and of the same length."""
    if not 1 <= (rate := round(true_rate)) <= _MOST_SIZE:
        raise ValueError(
            f"a WAV cannot state a rate of {true_rate:.10g} S/s; write .sigmf-meta instead"
        )
    code, bits = (_PCM, 16) if pcm16 else (_FLOAT, 32)
    row = channels * bits // 8
    size = count * row
    form = struct.pack("<HHIIHH", code, channels, rate, min(rate * row, _MOST_SIZE), row, bits)
    middle = struct.pack("<4sI", b"fmt ", 16 if pcm16 else 18) + form
    if not pcm16:
        middle += struct.pack("<2x4sII", b"fact", 4, min(count, _MOST_SIZE))
    total = 4 + 36 + len(middle) + 8 + size
    if total < _MOST_SIZE:
        start = struct.pack("<4sI8sI28x", b"RIFF", total, b"WAVEJUNK", 28)
        return start + middle + struct.pack("<4sI", b"data", size)
    start = struct.pack("<4sI8sIQQQ4x", b"RF64", _MOST_SIZE, b"WAVEds64", 28, total, size, count)
    return start + middle + struct.pack("<4sI", b"data", _MOST_SIZE)
