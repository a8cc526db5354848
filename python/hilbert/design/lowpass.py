# SPDX-License-Identifier: GPL-3.0-or-later
"""Low-pass filters for the converters and for Weaver's method. Edges are fractions of the rate."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from . import exchange, transformer
from .limits import Floats

_LONGEST_REMEZ = 1000  # SciPy's is quick and usually right up to here; each result is measured


@dataclass(frozen=True)
class LowPass:
    """Gain within `ripple` of 1 up to `pass_edge`, and `attenuation_db` down from `stop_edge`."""

    pass_edge: float
    stop_edge: float
    attenuation_db: float
    ripple: float

    @property
    def leak(self) -> float:
        return 10 ** (-self.attenuation_db / 20)

    def expected_length(self) -> int:
        """Kaiser's estimates, for an equiripple filter or, if too long for that, a window."""
        width = self.stop_edge - self.pass_edge
        length = (-10 * math.log10(self.ripple * self.leak) - 13) / (14.6 * width)
        if length > _LONGEST_REMEZ:
            length = (self._window_db() - 7.95) / (14.36 * width)
        return max(3, math.ceil(length) | 1)

    def taps(self) -> Floats:
        return _design(self).copy()

    def _window_db(self) -> float:
        return max(self.attenuation_db, -20 * math.log10(self.ripple)) + 1

    def _is_met_by(self, taps: Floats) -> bool:
        if len(taps) > 20_000:
            # A window's ripples are highest beside the transition; look only there.
            lobes = np.arange(24) / (8 * len(taps))
            n = np.arange(len(taps)) - len(taps) // 2
            stopped = np.array([np.cos(2 * np.pi * f * n) @ taps for f in self.stop_edge + lobes])
            return bool(np.abs(stopped).max() <= min(self.leak, self.ripple))
        passed = exchange.amplitude(taps, 0, self.pass_edge)
        stopped = exchange.amplitude(taps, self.stop_edge, 0.5)
        return bool(np.abs(passed - 1).max() <= self.ripple and stopped.max() <= self.leak)

    def _by_exchange(self, length: int) -> Floats | None:
        from scipy.signal import remez  # slow to import, and half-band plans do without

        # Its grid needs some width in each band.
        bands = [0, max(self.pass_edge, 0.2 / length), min(self.stop_edge, 0.5 - 0.2 / length), 0.5]
        try:
            taps = remez(
                length,
                bands,
                [1, 0],
                weight=[self.leak / self.ripple, 1],
                fs=1,
                maxiter=60,
                grid_density=32,
            )
        except ValueError:
            return None
        return taps if np.isfinite(taps).all() and self._is_met_by(taps) else None

    def _by_window(self, extra_db: float) -> Floats:
        db = self._window_db() + extra_db
        half = math.ceil((db - 7.95) / (14.36 * (self.stop_edge - self.pass_edge)) / 2)
        band = self.pass_edge + self.stop_edge
        taps = (
            band
            * np.sinc(band * np.arange(-half, half + 1))
            * np.kaiser(2 * half + 1, 0.1102 * (db - 8.7))
        )
        return (taps + taps[::-1]) / 2


@lru_cache(maxsize=64)
def _design(spec: LowPass) -> Floats:
    expected = spec.expected_length()
    if expected <= _LONGEST_REMEZ:
        for length in range(expected, int(1.3 * expected) + 8, 2 * (1 + expected // 60)):
            if (taps := spec._by_exchange(length)) is not None:
                return taps
    windowed = (spec._by_window(extra_db) for extra_db in itertools.count(0, 2))
    return next(filter(spec._is_met_by, windowed))


@dataclass(frozen=True)
class HalfBand:
    """The same for a half-band filter, whose edges lie `edge` either side of a quarter."""

    edge: float
    attenuation_db: float

    def expected_length(self) -> int:
        return transformer.expected_length(self.edge, self.attenuation_db)

    def taps(self) -> Floats:
        return transformer.to_halfband(transformer.shortest(self.edge, self.attenuation_db))
