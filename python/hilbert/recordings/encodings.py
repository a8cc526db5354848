# SPDX-License-Identifier: GPL-3.0-or-later
"""How numbers lie in bytes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Encoding:
    kind: str  # "i" signed, "u" unsigned, "f" float
    size: int  # bytes
    order: str = "<"
    bits: int = 0  # that an integer uses, if not all
    middle: float | None = None  # the value of silence, if not half of the range
    peak: int = 0  # the code that +1 is written as, if not half of the range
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

    @property
    def _lowest(self) -> int:
        return 0 if self.kind == "u" else -self._half_range

    def scale(self, values: Array, out: Array) -> None:
        """Into `out`, as float32 with a full scale of 1."""
        with np.errstate(over="ignore", invalid="ignore"):
            middle = (self.middle or self._half_range) * (self.kind == "u" and self.size < 8)
            if middle and self.size > 2:  # float32 would round them before they are centred
                values, middle = values - float(middle), 0
            np.copyto(out, values, "unsafe")
            if middle:
                out -= np.float32(middle)
            if self._has_full_scale:
                out *= np.float32(1 / self._half_range)

    def encode(self, rows: Array) -> tuple[Array, int]:
        """Floats as they are stored, and how many rows had to be limited to an integer's range."""
        dtype = f"{self.order}{self.kind}{self.size}"
        if self.kind == "f":
            return np.ascontiguousarray(rows, dtype), 0
        middle = self.middle or self._lowest + self._half_range
        lowest, highest = self._lowest, self._lowest + 2 * self._half_range - 1
        with np.errstate(over="ignore", invalid="ignore"):
            codes: Array = rows * (self.peak or self._half_range)
            if middle:
                codes += middle
            np.rint(codes, out=codes)
            if not codes.size or lowest <= codes.min() <= codes.max() <= highest:
                return codes.astype(dtype), 0
            limited = int(np.count_nonzero(((codes < lowest) | (codes > highest)).any(axis=1)))
        codes[np.isnan(codes)] = round(middle)
        return codes.clip(lowest, highest, out=codes).astype(dtype), limited

    def count_bad(self, values: Array) -> int:
        """Integers at either end of their range; floats that are not finite."""
        if not (self._has_full_scale and values.size):
            return values.size - int(np.count_nonzero(np.isfinite(values)))
        highest = self._lowest + 2 * self._half_range - (1 << self.unused)
        if values.min() > self._lowest and values.max() < highest:
            return 0
        return int(np.count_nonzero((values <= self._lowest) | (values >= highest)))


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
