# SPDX-License-Identifier: GPL-3.0-or-later
"""FIR Hilbert transformers, and the half-band filters that they are made from."""

import bisect
import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import allpass, exchange, limits
from .limits import MAX_TAPS, Floats

_MOST_PAIRS = (MAX_TAPS + 1) // 4
_MODEL_PAIRS = 256


def expected_length(edge: float, attenuation_db: float) -> int:
    """The length of `shortest`, to within a few taps, at no cost. Past the limit, any more."""
    wanted = math.log(2) - attenuation_db * math.log(10) / 20  # the image is half the ripple
    sizes = range(1, _MOST_PAIRS + 1)
    return 4 * bisect.bisect(sizes, -wanted, key=lambda m: -exchange.log_ripple(edge, m)) + 3


def _rejection_db(edge: float, m: int) -> float:
    gain = exchange.amplitude(exchange.equiripple(edge, m), edge, 0.25)
    return -20 * math.log10(max(np.max(np.abs(1 - gain) / (1 + gain)), 1e-20))


def _modelled_db(edge: float, m: int) -> float:
    """A long filter rejects as much as a short one does whose edge is wider in proportion."""
    return _rejection_db(edge * (m - 0.5) / (_MODEL_PAIRS - 0.5), _MODEL_PAIRS)


def _search(edge: float, attenuation_db: float, m: int, rejection: Callable[[int], float]) -> int:
    """The fewest pairs whose `rejection` is enough, starting from a guess of `m`."""
    too_few, enough = 0, _MOST_PAIRS + 1
    while enough - too_few > 1:
        m = min(max(m, too_few + 1), enough - 1)
        short_by = attenuation_db - rejection(m)
        too_few, enough = (m, enough) if short_by > 0 else (too_few, m)
        db_per_pair = (
            (exchange.log_ripple(edge, m) - exchange.log_ripple(edge, m + 1)) * 20 / math.log(10)
        )
        m += math.ceil(short_by / db_per_pair)
    return enough


@lru_cache(maxsize=256)
def _fewest_pairs(edge: float, attenuation_db: float) -> int:
    m = (expected_length(edge, attenuation_db) + 1) // 4
    if m > 4 * _MODEL_PAIRS:  # each trial then takes up to seconds, so the first must be right
        m = _search(edge, attenuation_db, m, partial(_modelled_db, edge))
    return _search(edge, attenuation_db, m, partial(_rejection_db, edge))


def shortest(edge: float, attenuation_db: float) -> Floats:
    """As `fir`, for callers that have checked the limits. `edge` is a fraction of the rate."""
    m = _fewest_pairs(edge, attenuation_db)
    if m > _MOST_PAIRS:
        raise ValueError(
            f"a rejection of {attenuation_db:g} dB needs just over {MAX_TAPS} taps in this band; "
            "leave 1 % more room at its edges"
        )
    return exchange.equiripple(edge, m)


def check_fir(samp_rate: float, low_edge: float, attenuation_db: float = 80) -> float:
    """Raises what `fir` would, without designing. Returns the edge as a fraction of the rate."""
    edge, db = limits.edge(samp_rate, low_edge), limits.attenuation(attenuation_db)
    if expected_length(edge, db) > MAX_TAPS:
        least = limits.narrowest_edge(lambda e: expected_length(e, db) <= MAX_TAPS)
        other = ", or use an IIR design" if low_edge >= allpass.NARROWEST * samp_rate else ""
        raise ValueError(
            f"low_edge is {low_edge:.10g} Hz, which at {db:g} dB needs more than {MAX_TAPS} taps; "
            f"give at least {least * samp_rate:.3g} Hz{other}"
        )
    return edge


def fir(samp_rate: float, low_edge: float, attenuation_db: float = 80) -> Floats:
    """The shortest Hilbert taps that meet the specification, measured before they are returned."""
    return shortest(check_fir(samp_rate, low_edge, attenuation_db), float(attenuation_db))


def fir_equiripple(samp_rate: float, low_edge: float, ntaps: int) -> Floats:
    """The best taps of that length. A length of 4m + 1 ends in zeros: 4m - 1 do as well.

    Taps beyond those that give about 180 dB go to widening the band.
    """
    edge, length = limits.edge(samp_rate, low_edge), limits.tap_count(ntaps)
    taps = exchange.equiripple(edge, (length + 1) // 4)
    return np.pad(taps, (length - len(taps)) // 2)


def fir_window(ntaps: int, window: Any = "hamming") -> Floats:
    """The ideal response, truncated and multiplied by any SciPy window; not renormalised."""
    from scipy.signal import get_window  # slow to import, and seldom needed

    length = limits.tap_count(ntaps)
    if isinstance(window, str):
        window = window.lower()
    elif isinstance(window, tuple) and window and isinstance(window[0], str):
        window = (window[0].lower(), *window[1:])
    try:
        with np.errstate(all="ignore"):
            shape = get_window(window, length, fftbins=False)
    except OverflowError:
        shape = np.full(length, np.inf)
    except (ValueError, TypeError, IndexError) as error:
        raise ValueError(
            f"window is {window!r}; give one of SciPy's, such as 'hamming' or ('kaiser', 8)"
        ) from error
    if not np.isfinite(shape).all():
        raise ValueError(
            f"window is {window!r}, whose parameter is too extreme to compute it; "
            "give a moderate one, as in ('kaiser', 8)"
        )
    n = np.arange(1, length // 2 + 1)
    after = n % 2 * 2 / (np.pi * n) * shape[length // 2 + 1 :]
    return np.concatenate([0 - after[::-1], [0], after])


def _quarter_sine(ntaps: int) -> Floats:
    """sin(pi*n/2), exactly, with n counted from the centre."""
    return np.array([0.0, 1.0, 0.0, -1.0])[(np.arange(ntaps) - ntaps // 2) % 4]


def to_halfband(taps: Floats) -> Floats:
    """The half-band low-pass of which `taps` are the Hilbert transformer."""
    low_pass = taps * _quarter_sine(len(taps)) / 2
    low_pass[len(taps) // 2] = 0.5
    return low_pass


def halfband(samp_rate: float, pass_edge: float, ntaps: int) -> Floats:
    """An equiripple half-band low-pass of unit gain. Its even taps are exactly zero."""
    limits.edge(samp_rate, pass_edge, "pass_edge")
    return to_halfband(fir_equiripple(samp_rate, samp_rate / 4 - pass_edge, ntaps))


def from_halfband(taps: ArrayLike) -> Floats:
    """The Hilbert taps of a half-band low-pass. Their `low_edge` is samp_rate/4 - `pass_edge`."""
    low_pass = limits.vector("taps", taps)
    sine = _quarter_sine(len(low_pass))
    stray = np.where(sine == 0, low_pass, low_pass - low_pass[::-1])
    stray[len(low_pass) // 2] -= 0.5
    if len(low_pass) % 2 == 0 or len(low_pass) < 3 or np.abs(stray).max() > 0.01:
        raise ValueError(
            f"taps ({len(low_pass)} values) are no half-band low-pass; give an odd number of "
            "symmetric taps with 0.5 at the centre and 0 at every second one from it"
        )
    return (low_pass + low_pass[::-1]) * sine


def estimate_ntaps(samp_rate: float, low_edge: float, attenuation_db: float) -> int:
    """The rule of thumb, (samp_rate / transition) * dB / 22, made odd. It runs short."""
    length = limits.attenuation(attenuation_db) / (44 * limits.edge(samp_rate, low_edge))
    return max(3, math.ceil(length - 1e-9) | 1)


def quantize(taps: ArrayLike, bits: int) -> tuple[NDArray[np.int64], int | float]:
    """Signed integers of `bits` bits, and the power of two that they are to be divided by."""
    values = limits.vector("taps", taps)
    most = 2 ** (limits.count("bits", bits, 2, 32) - 1) - 1
    largest = np.abs(values).max()
    if largest < 1e-30:
        raise ValueError("taps are all 0; give a design's")
    scale = 2 ** (math.ceil(math.log2((most + 0.5) / largest)) - 1)
    return np.rint(values * float(scale)).astype(np.int64), scale
