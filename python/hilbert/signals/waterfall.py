# SPDX-License-Identifier: GPL-3.0-or-later
"""A coarse spectrum against time: for the picture, and for bursts that the mean would dilute."""

import numpy as np

from .frames import Array, Framer

_SIZE, _ROWS = 1024, 256
_MOST_LIFT = 1e4  # so that a recording may start with silence
SPANS = (4, 16, 128)  # the lengths of burst that are looked for, in frames


class Waterfall:
    def __init__(self, longest: int, rate: float, is_complex: bool) -> None:
        self._framer = Framer(min(max(longest // 16 * 2, 4), _SIZE), rate, is_complex, SPANS[-1])
        self.freqs = self._framer.freqs
        self.frames = 0
        self.peaks = {span: np.zeros(len(self.freqs)) for span in SPANS}  # of means over `span`
        self._total, self._calm = np.zeros((2, len(self.freqs)))
        self._rows = np.zeros((_ROWS, len(self.freqs)), "f4")
        self._stride = 1  # in the shortest span

    @property
    def mean(self) -> Array:
        return self._total / max(self.frames, 1)

    @property
    def calm(self) -> Array:
        """The mean, without the crashes of static."""
        return self._calm / max(self.frames, 1)

    @property
    def rows(self) -> Array:
        """The most that each column held in each stretch of time."""
        return self._rows[: -(-self.frames // (SPANS[0] * self._stride))]

    def columns(self, low: float, high: float) -> slice:
        """Those that hold the power from `low` to `high` Hz."""
        first, stop = np.searchsorted(self.freqs, [low, high]).tolist()
        return slice(max(first - 1, 0), stop + 1)

    def push(self, piece: Array) -> None:
        for frames in self._framer.push(piece):
            self._add(self._framer.power(frames))

    def finish(self) -> None:
        for frames in self._framer.rest():
            self._add(self._framer.power(frames))

    def _add(self, power: Array) -> None:
        first = self.frames // SPANS[0]
        self.frames += len(power)
        self._total += power.sum(axis=0)
        padded = np.pad(power, ((0, -len(power) % SPANS[-1]), (0, 0)))
        blocks = padded.reshape(-1, SPANS[0], len(self.freqs)).mean(axis=1)
        used = -(-len(power) // SPANS[0])
        self._draw(first, blocks[:used])
        # A crash of static lifts the whole band, and is scaled back so that it hides no burst.
        usual = (
            np.median(blocks[:used, ::8], axis=0)
            if not first
            else self._calm[::8] / first / SPANS[0]
        )
        with np.errstate(over="ignore"):  # after digital silence
            lift = np.median(blocks[:, ::8] / (usual + 1e-35), axis=1, keepdims=True)
        blocks = blocks / np.clip(lift, 1, _MOST_LIFT)
        self._calm += SPANS[0] * blocks.sum(axis=0)
        for span, peak in self.peaks.items():
            means = blocks.reshape(-1, span // SPANS[0], len(peak)).mean(axis=1)
            np.maximum(peak, means.max(axis=0), out=peak)

    def _draw(self, first: int, blocks: Array) -> None:
        while first + len(blocks) > self._stride * _ROWS:
            self._stride *= 2
            self._rows[: _ROWS // 2] = np.maximum(self._rows[::2], self._rows[1::2])
            self._rows[_ROWS // 2 :] = 0
        rows, starts = np.unique(
            (first + np.arange(len(blocks))) // self._stride, return_index=True
        )
        self._rows[rows] = np.maximum(self._rows[rows], np.maximum.reduceat(blocks, starts))
