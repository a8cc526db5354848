# SPDX-License-Identifier: GPL-3.0-or-later
"""The equiripple Hilbert transformer, by an exchange algorithm that holds at any length.

With 4m - 1 taps, every second one zero, the amplitude is `sqrt(u) * P(u)`, where
`u = sin(w)**2` and P has degree m - 1. So the task is to fit P to `1/sqrt(u)` on one
interval, whose Chebyshev points are already close to the answer. (SciPy's `remez` stops
converging on long filters, and may return a poor one without saying so.)

Edges are fractions of the sample rate. `theta` runs over the band, from 0 at its edge to
pi at a quarter of the rate.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from .limits import Floats, narrowest_edge

_GRID = 16  # points on each ripple
_CELLS = 1 << 17  # of an m-by-m table at a time, so that they stay in the cache
_FINEST_RIPPLE = 1e-9  # below this, float64 cannot place the extrema


def log_ripple(edge: float, m: int) -> float:
    """The natural logarithm of the ripple, by its asymptotic formula."""
    a = min(math.sin(2 * math.pi * edge), 1 - 1e-16)
    return (
        math.log(1 - a)
        - math.log(math.pi * a * (m - 0.5)) / 2
        + (m - 1) * math.log((1 - a) / (1 + a))
    )


def barycentric_weights(x: Floats) -> Floats:
    logs, rows = np.empty_like(x), _CELLS // len(x)
    for first in range(0, len(x), rows):
        gaps = np.abs(x[first : first + rows, None] - x)
        np.fill_diagonal(gaps[:, first:], 1)
        logs[first : first + rows] = np.log(gaps).sum(axis=1)
    return np.exp(logs.min() - logs) * (-1.0) ** np.arange(len(x))


def interpolate(x: Floats, weights: Floats, values: Floats, at: Floats) -> Floats:
    result, rows = np.empty_like(at), _CELLS // len(x)
    both = np.stack([weights * values, weights], axis=1)
    for first in range(0, len(at), rows):
        gaps = at[first : first + rows, None] - x
        gaps[gaps == 0] = 1e-100  # on a node, that node's value outweighs all others
        above, below = (np.reciprocal(gaps, out=gaps) @ both).T
        result[first : first + rows] = above / below
    return result


def _extrema(error: Floats, m: int) -> Floats | None:
    """Where each lobe of the error peaks, in grid steps. None if lobes are missing."""
    crossings = np.flatnonzero(np.diff(np.signbit(error))) + 1
    if len(crossings) != m:
        return None
    size = np.abs(error)
    peak = np.array(
        [a + size[a:b].argmax() for a, b in pairwise(crossings)],
        dtype=int,
    )
    left, top, right = error[peak - 1], error[peak], error[peak + 1]
    refined = peak + (left - right) / (2 * (left - 2 * top + right))
    return np.concatenate([[0], refined, [len(error) - 1]])


def _fit(a: float, m: int) -> Floats:
    """P as a Chebyshev series in cos(theta)."""

    def height(theta: Floats) -> Floats:
        return np.sin(theta / 2) ** 2  # unlike the cosine, precise near the band edge

    def root_u(theta: Floats) -> Floats:
        return np.sqrt(a * a + (1 - a * a) * height(theta))

    nodes = np.pi * (np.arange(m) + 0.5) / m
    steps = 1 << math.ceil(math.log2(_GRID * max(m, 16)))
    dense = root_u(np.linspace(0, np.pi, steps + 1))
    reference = np.linspace(0, np.pi, m + 1)
    signs = (-1.0) ** np.arange(m + 1)
    for _ in range(20):
        x, target = height(reference), 1 / root_u(reference)
        weights = barycentric_weights(x)
        ripple = weights @ target / (weights * signs @ target)
        values = interpolate(x, weights, target * (1 - signs * ripple), height(nodes))
        cosine_transform = np.fft.rfft(values, 2 * m)[:m] * np.exp(-0.5j * np.pi * np.arange(m) / m)
        series = 2 / m * cosine_transform.real
        series[0] /= 2
        error = dense * np.fft.rfft(series, 2 * steps).real - 1
        peaks = _extrema(error, m)
        if peaks is None or np.abs(error).max() < 1.0002 * abs(ripple):
            break
        reference = peaks * np.pi / steps
    return series


@lru_cache(maxsize=64)
def _taps(edge: float, m: int) -> Floats:
    if log_ripple(edge, m) < math.log(_FINEST_RIPPLE):
        # More taps than the band can use. Let them widen it instead.
        edge = narrowest_edge(lambda e: log_ripple(e, m) < math.log(_FINEST_RIPPLE)) / 1.01
    a = math.sin(2 * math.pi * edge)
    sine = np.sin(np.pi * (np.arange(m) + 0.5) / (2 * m))
    quarter = sine * chebyshev.chebval(1 - 2 * (sine**2 - a * a) / (1 - a * a), _fit(a, m))
    # The amplitude is twice the sum of h[n]*sin(n*w), so a sine transform gives the taps.
    n = np.arange(1, 2 * m, 2)
    sums = np.fft.rfft(quarter, 4 * m)[n] * np.exp(-0.25j * np.pi * n / m)
    after = np.zeros(2 * m - 1)
    after[::2] = -sums.imag / m
    return np.concatenate([0 - after[::-1], [0], after])


def equiripple(edge: float, m: int) -> Floats:
    """The best 4m - 1 taps from `edge` to 0.5 - `edge`."""
    return _taps(edge, m).copy()


def amplitude(taps: Floats, low: float, high: float) -> Floats:
    """|H| at `low`, at `high`, and densely between them."""
    size = 1 << math.ceil(math.log2(max(64 * len(taps), 4096)))
    between = np.abs(np.fft.rfft(taps, size)[math.ceil(low * size) : int(high * size) + 1])
    ends = np.abs(np.exp(-2j * np.pi * np.outer([low, high], np.arange(len(taps)))) @ taps)
    return np.concatenate([ends, between])
