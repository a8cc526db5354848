# SPDX-License-Identifier: GPL-3.0-or-later
"""About a second of every channel, as it will be stored, so that files are seldom written."""

import numpy as np

from ..encodings import Array, Encoding

_SECONDS, _MOST_BYTES = 1, 32 << 20
_TILE = 1 << 18  # samples that are encoded at once, which the cache can hold
_PADDING = 16  # samples; rows whose length is a power of two take five times as long to transpose


class Batch:
    """Takes samples instant by instant, and gives them channel by channel.

    It holds those from `start` up to `end`, counted from the start of the stream.
    """

    def __init__(self, channels: int, rate: float, encoding: Encoding, is_complex: bool) -> None:
        self._encoding = encoding
        self._dtype = np.dtype("c8" if is_complex else "f4")
        self._stored = np.dtype(f"u{encoding.size * (1 + is_complex)}")  # I and Q move as one
        fitting = _MOST_BYTES // (channels * self._stored.itemsize)
        self.capacity = max(min(round(_SECONDS * rate), fitting), 1)
        self._channels = np.empty((channels, self.capacity), self._stored)
        self._tile = np.empty((max(_TILE // channels, 1), channels + _PADDING), self._stored)
        self.start = self.end = 0

    def room(self) -> int:
        """For how many instants, in one call of `add`."""
        return min(self.start + self.capacity - self.end, len(self._tile))

    def is_full(self) -> bool:
        return self.end == self.start + self.capacity

    def clear(self) -> None:
        self.start = self.end

    def add(self, samples: Array, wanted: Array) -> bool:
        """Keeps the channels whose flag in `wanted` is set. Returns whether any was limited."""
        count, first = len(samples), self.end - self.start
        self.end += count
        if not (many := np.count_nonzero(wanted)):
            return False
        chosen: Array | slice = slice(None)
        if 2 * many < len(wanted):  # or choosing costs more than it saves
            chosen = wanted.nonzero()[0]
            samples = samples.take(chosen, axis=1)
        codes, limited = self._encoding.encode(
            np.ascontiguousarray(samples, self._dtype).view("f4")
        )
        tile = self._tile[:count, : samples.shape[1]]
        tile[:] = codes.view(self._stored)
        self._channels[chosen, first : first + count] = tile.T
        return limited > 0

    def of(self, channel: int, start: int, end: int) -> Array:
        return self._channels[channel, start - self.start : end - self.start]
