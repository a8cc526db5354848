# SPDX-License-Identifier: GPL-3.0-or-later
"""How numbers lie in bytes, and what a file says of its samples."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .facts import Facts
from .metadata import Metadata
from .pipes import File

Array = NDArray[Any]

# A run of samples: its size in bytes, None for all that is left, or bytes already taken.
Span = int | bytes | None
# Goes on from the end of each run to the start of the next, and yields that.
Later = Callable[[File], Iterator[Span]]

MAX_CHANNELS = 1024


@dataclass(frozen=True)
class Encoding:
    kind: str  # "i" signed, "u" unsigned, "f" float
    size: int  # bytes
    order: str = "<"
    bits: int = 0  # that an integer uses, if not all
    middle: float | None = None  # the value of silence, if not half of the range
    unused: int = 0  # low bits that are always 0
    padded: bool = False  # what lies above `bits` need not be the sign

    def decode(self, data: bytes) -> Array:
        if self.size != 3:
            values = np.frombuffer(data, f"{self.order}{self.kind}{self.size}")
            spare = 8 * self.size - self.bits
            return values << spare >> spare if self.padded else values
        words = np.zeros((len(data) // 3, 4), np.uint8)
        top = slice(1, 4) if self.order == "<" else slice(0, 3)
        words[:, top] = np.frombuffer(data, np.uint8).reshape(-1, 3)
        return words.view(f"{self.order}i4").ravel() >> 8

    @property
    def _half_range(self) -> int:
        return 1 << ((self.bits or 8 * self.size) - 1)

    @property
    def _has_full_scale(self) -> bool:
        """No converter has 64 bits; such integers are NumPy's default, and stand for themselves."""
        return self.kind != "f" and self.size < 8

    def scaled(self, values: Array) -> Array:
        """As float32, with a full scale of 1."""
        with np.errstate(over="ignore", invalid="ignore"):
            if not self._has_full_scale:
                return values.astype("f4", copy=False)
            if self.kind == "u":
                values = values - float(self.middle or self._half_range)
            return values.astype("f4") / np.float32(self._half_range)

    def encode(self, samples: Array) -> tuple[Array, int]:
        """Floats as integers, limited to their range, and how many rows had to be limited."""
        lowest = 0 if self.kind == "u" else -self._half_range
        middle = self.middle or lowest + self._half_range
        codes = np.rint(np.nan_to_num(samples).clip(-2, 2) * self._half_range + middle)
        limited = codes.clip(lowest, lowest + 2 * self._half_range - 1)
        clipped = int(np.count_nonzero((codes != limited).any(axis=1)))
        return limited.astype(f"{self.order}{self.kind}{self.size}"), clipped

    def count_bad(self, values: Array) -> int:
        """Integers at either end of their range; floats that are not finite."""
        if not self._has_full_scale:
            return values.size - int(np.count_nonzero(np.isfinite(values)))
        lowest = 0 if self.kind == "u" else -self._half_range
        highest = lowest + 2 * self._half_range - (1 << self.unused)
        if values.min() > lowest and values.max() < highest:
            return 0
        return int(np.count_nonzero((values <= lowest) | (values >= highest)))


# Each with whether it is I/Q. An RTL-SDR's bytes are centred between two codes.
RAW_FORMATS = {
    "s8": (Encoding("i", 1), False),
    "u8": (Encoding("u", 1), False),
    "u12": (Encoding("u", 2, bits=12), False),
    "s16": (Encoding("i", 2), False),
    "u16": (Encoding("u", 2), False),
    "f32": (Encoding("f", 4), False),
    "cs8": (Encoding("i", 1), True),
    "cu8": (Encoding("u", 1, middle=127.5), True),
    "cs16": (Encoding("i", 2), True),
    "cu16": (Encoding("u", 2), True),
    "cs24": (Encoding("i", 4, bits=24), True),
    "cs32": (Encoding("i", 4), True),
    "cf32": (Encoding("f", 4), True),
}


@dataclass(frozen=True)
class Layout:
    encoding: Encoding
    rate: float | None
    channels: int = 1
    is_complex: bool = False
    size: int | None = None  # of the first run of samples in bytes; None means up to the end
    later: Later | None = None
    is_planar: bool = False  # channel follows channel
    is_raw: bool = False  # the encoding comes from an option or a name, not from the file
    facts: Facts | None = None
    metadata: Metadata | None = None  # SigMF's

    @property
    def columns(self) -> int:
        return self.channels * (2 if self.is_complex else 1)

    @property
    def row(self) -> int:
        """The bytes of one instant."""
        return self.columns * self.encoding.size


def raw_layout(raw_format: str, rate: float | None = None) -> Layout:
    encoding, is_complex = RAW_FORMATS[raw_format]
    return Layout(encoding, rate, is_complex=is_complex, is_raw=True)
