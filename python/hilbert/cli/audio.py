# SPDX-License-Identifier: GPL-3.0-or-later
"""The one gain with which a receiver's audio is written."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..recordings.encodings import Array
from ..recordings.staging import blaming
from .writing import Writer

_PEAK, _LIMIT = 0.9, 0.98
AFTER_AGC = _PEAK / 0.5
_PIECE = 1 << 16


def _scaled(samples: Array, gain: float) -> Array:
    return np.clip(gain * samples, -_LIMIT, _LIMIT).astype("f4")


def _finite(samples: Array) -> Array:
    return np.nan_to_num(samples, posinf=0, neginf=0)


class Scaled:
    """A gain that is known beforehand, so that nothing is held back."""

    def __init__(self, writer: Writer, gain: float) -> None:
        self._writer, self._gain = writer, gain

    def write(self, samples: Array) -> None:
        self._writer.write(_scaled(_finite(samples), self._gain))

    def finish(self) -> None:
        self._writer.finish()


class Normalised:
    """A gain chosen once all of the audio has been seen.

    A recording's abrupt ends make clicks, so `fades` samples are faded in and out. `floor` gives,
    at the end, the level below which there is no sound.
    """

    def __init__(
        self, writer: Writer, path: Path, fades: tuple[int, int], floor: Callable[[], float]
    ) -> None:
        self._writer, self._path, self._fades, self._floor = writer, path, fades, floor
        with blaming(path):
            self._spool = tempfile.TemporaryFile(dir=path.resolve().parent)
        self._count = 0

    def write(self, samples: Array) -> None:
        self._count += len(samples)
        with blaming(self._path):
            self._spool.write(_finite(samples).data)
            self._spool.flush()

    def _piece(self, first: int) -> Array:
        self._spool.seek(4 * first)
        samples = np.frombuffer(self._spool.read(4 * _PIECE), "f4")
        places = first + np.arange(len(samples))
        ramp = np.minimum(places / self._fades[0], (self._count - places) / self._fades[1])
        return samples * np.minimum(ramp, 1) ** 2

    def _gain(self) -> float:
        """Puts the peak at 0.9, unless rare clicks would then leave the rest too quiet."""
        edges = np.concatenate([[0], np.geomspace(1e-20, 1e20, 4001), [np.inf]])
        counts, peak = np.zeros(len(edges) - 1, int), 0.0
        for first in range(0, self._count, _PIECE):
            sizes = np.abs(self._piece(first))
            counts += np.histogram(sizes[sizes > 0], edges)[0]  # a closed squelch does not count
            peak = max(peak, float(sizes.max()))
        usual = edges[1 + np.searchsorted(np.cumsum(counts), 0.999 * counts.sum())]
        least = max(self._floor(), 1e-15)
        return float(_PEAK / max(min(peak, 2 * usual), 100 * least if peak < least else least))

    def finish(self) -> None:
        gain = self._gain()
        for first in range(0, self._count, _PIECE):
            self._writer.write(_scaled(self._piece(first), gain))
        self._spool.close()
        self._writer.finish()
