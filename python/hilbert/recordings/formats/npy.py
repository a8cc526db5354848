# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy header. It is matched, never evaluated, and nothing is ever unpickled."""

import re
import struct
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..encodings import Array, Encoding
from ..inputs import File, Input
from ..metadata import TO_THE_END
from ..rows import MAX_CHANNELS, MOST_BYTES, InterleavedRows, Layout, Rows

MAGIC = b"\x93NUMPY"

_MOST_HEADER = 1 << 16
_TYPE = re.compile(r"""descr["']\s*:\s*["']([<>|=]?)([iufc])(\d\d?)["']""", re.ASCII)
_ORDER = re.compile(r"""fortran_order["']\s*:\s*(True|False)""")
_SHAPE = re.compile(r"""shape["']\s*:\s*\(([\d\s,L]{0,200})\)""", re.ASCII)


def _encoding(name: str, text: str) -> tuple[Encoding, bool]:
    if match := _TYPE.search(text):
        order, kind, size = match[1], match[2], int(match[3])
        if kind == "c" and size >= 8 and size % 2 == 0:
            kind, size = "f", size // 2
        sizes = (2, 4, 8, np.dtype(np.longdouble).itemsize) if kind == "f" else (1, 2, 4, 8)
        if kind != "c" and size in sizes:
            return Encoding(kind, size, ">" if order == ">" else "<"), match[2] == "c"
    raise ValueError(f"{name} does not hold plain numbers; save an array of a real or complex type")


def _note_the_rest(file: Input) -> None:
    if left := file.skip(TO_THE_END):
        file.note(f"{file.name}: {left} bytes follow its array, and are left out")


class _PlanarRows:
    """All `count` samples of one channel, and then all of the next. `file` stands at the first."""

    def __init__(self, file: File, layout: Layout, count: int) -> None:
        self.layout, self._count, self._row, size = layout, count, 0, count * layout.row_size
        self.count: int | None = count
        self._planes = InterleavedRows(file, replace(layout, channels=1), lambda: [size])
        if lost := size - file.skip(size):
            raise ValueError(f"{file.name} is cut short: {lost} bytes of its samples are missing")
        _note_the_rest(file)

    def read(self, most: int) -> Array:
        rows, planes = min(most, MOST_BYTES // self.layout.row_size, self._count - self._row), []
        for channel in range(self.layout.channels):
            self._planes.seek(channel * self._count + self._row)
            planes.append(self._planes.read(rows))
        self._row += rows
        return np.hstack(planes)

    def seek(self, row: int) -> bool:
        self._row = min(row, self._count)
        return True


def rows(file: Input) -> Rows:
    """Of two axes, the longer is time."""
    name, start = file.name, file.read(8)
    length = int.from_bytes(file.read(2 if start[6:7] == b"\1" else 4), "little")
    text = file.read(min(length, _MOST_HEADER)).decode("latin-1")
    order, shape = _ORDER.search(text), _SHAPE.search(text)
    if len(text) < length or not order or not shape:
        raise ValueError(f"{name}: its NumPy header is damaged or cut short")
    encoding, is_complex = _encoding(name, text)
    sizes = tuple(map(int, re.findall(r"\d+", shape[1])))
    if 0 in sizes:
        raise ValueError(f"{name} holds no samples")
    first, second = [*(size for size in sizes if size > 1), 1, 1][:2]
    channels, count = sorted((first, second))
    if sum(size > 1 for size in sizes) > 2 or channels > MAX_CHANNELS:
        raise ValueError(
            f"{name} has the shape {sizes}; save one axis of samples, and at most one other of up "
            f"to {MAX_CHANNELS} channels"
        )
    if count == channels > 1:
        file.note(f"{name} is square; taking its columns for channels (see `channel`)")
    layout = Layout(encoding, None, channels, is_complex)
    if channels > 1 and (first >= second) == (order[1] == "True"):
        return _PlanarRows(file.stored(), layout, count)

    def runs() -> Iterator[int]:
        yield count * layout.row_size
        _note_the_rest(file)

    return InterleavedRows(file, layout, runs)


def header(is_complex: bool, count: int) -> bytes:
    """Always of one length, so that it can be written again."""
    kind = "<c8" if is_complex else "<f4"
    text = f"{{'descr': '{kind}', 'fortran_order': False, 'shape': ({count},), }}".ljust(117)
    return MAGIC + struct.pack("<BBH", 1, 0, len(text) + 1) + text.encode() + b"\n"
