# SPDX-License-Identifier: GPL-3.0-or-later
"""One pass over a recording, in bounded memory, that keeps all that the search needs."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .excerpts import Excerpts
from .frames import Array, Framer, cleaned
from .waterfall import Waterfall

_PIECE = 1 << 16
_LONGEST, _SHORTEST = 1 << 16, 64  # frames, in samples
_FINEST_HZ = 2.0
_FRAMES = 6  # at least this many frames fit in the recording, end to end


@dataclass(frozen=True)
class Survey:
    rate: float
    is_complex: bool
    length: int
    freqs: Array  # ascending and evenly spaced
    power: Array  # the mean, in which a tone of amplitude 1 has a peak of 1
    averages: Array  # how many frames each bin's mean rests on: few, if its power came in a burst
    excerpts: Excerpts
    waterfall: Waterfall

    @property
    def step(self) -> float:
        return float(self.freqs[1] - self.freqs[0])

    @property
    def zero(self) -> int:
        """The bin of 0 Hz."""
        return len(self.freqs) // 2 if self.is_complex else 0

    def hertz(self, place: float) -> float:
        return float((place - self.zero) * self.step)


def _small(pieces: Iterable[Array]) -> Iterator[Array]:
    for piece in pieces:
        for first in range(0, len(piece), _PIECE):
            yield cleaned(piece[first : first + _PIECE])


def _frame_size(pieces: Iterator[Array], rate: float) -> tuple[int, Iterator[Array]]:
    """Reads ahead as far as the size depends on the length, so that pipes and files agree."""
    longest = int(np.clip(2 ** np.ceil(np.log2(rate / _FINEST_HZ)), 4096, _LONGEST))
    ahead: deque[Array] = deque()
    length = 0
    while length < _FRAMES * longest and (piece := next(pieces, None)) is not None:
        ahead.append(piece)
        length += len(piece)
    fitting = 1 << max(length // _FRAMES, _SHORTEST).bit_length() - 1

    def again() -> Iterator[Array]:
        while ahead:
            yield ahead.popleft()
        yield from pieces

    return max(min(fitting, longest, length // 2 * 2), 4), again()


def _averages(total: Array, squares: Array, count: int) -> Array:
    """The power of steady noise is exponential, so its mean square is twice its squared mean."""
    each = 2 * total**2 / np.maximum(squares, 1e-300)
    width = min(64, len(each))
    typical = np.median(each[: len(each) // width * width].reshape(-1, width), axis=1)
    local = np.interp(np.arange(len(each)), (np.arange(len(typical)) + 0.5) * width, typical)
    return np.clip(0.9 * local - 1, 1, max(0.9 * count, 1))  # overlapping frames share a little


def take_survey(pieces: Iterable[Array], rate: float, is_complex: bool) -> Survey:
    size, stream = _frame_size(_small(pieces), rate)
    framer = Framer(size, rate, is_complex)
    waterfall = Waterfall(size, rate, is_complex)
    total, squares = np.zeros((2, len(framer.freqs)))
    excerpts = Excerpts(size, is_complex)
    count = length = 0
    for piece in stream:
        length += len(piece)
        waterfall.push(piece)
        for frames in framer.push(piece):
            power = framer.power(frames)[0].astype(float)
            total += power
            squares += power**2
            count += 1
            excerpts.offer(frames[0], power)
    waterfall.finish()
    excerpts.finish()
    mean, averages = total / max(count, 1), _averages(total, squares, count)
    return Survey(rate, is_complex, length, framer.freqs, mean, averages, excerpts, waterfall)
