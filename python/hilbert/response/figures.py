# SPDX-License-Identifier: GPL-3.0-or-later
"""Responses at given frequencies, and the worst of them over a band."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..design import exchange, limits
from ..design.limits import Floats

Complexes = NDArray[np.complex128]


def is_iir(design: ArrayLike) -> bool:
    """Whether these are all-pass coefficients, not taps."""
    return bool(limits.vector("design", design).min() >= 0)


def _omega(samp_rate: float, freqs: ArrayLike) -> Floats:
    return 2 * np.pi * np.asarray(freqs, float) / limits.positive("samp_rate", samp_rate)


def hilbert(design: ArrayLike, samp_rate: float, freqs: ArrayLike) -> Complexes:
    """H(f): the imaginary output over the real one. Ideally -j above 0 Hz and +j below."""
    values, omega = limits.vector("design", design), _omega(samp_rate, freqs)
    late = np.exp(-1j * omega)
    if not is_iir(values):
        return np.polyval(values[::-1], late) * np.exp(0.5j * omega * (len(values) - 1))
    ratio = late
    for i, c in enumerate(values):
        section = (c - late**2) / (1 - c * late**2)
        ratio = ratio * section if i % 2 else ratio / section
    return ratio


def analytic(design: ArrayLike, samp_rate: float, freqs: ArrayLike) -> Complexes:
    """G(f) = 1 + jH(f). Ideally 2 above 0 Hz and 0 below."""
    return 1 + 1j * hilbert(design, samp_rate, freqs)


def _db(wanted: Floats, image: Floats) -> Floats:
    return 20 * np.log10(np.maximum(wanted, 1e-20) / np.maximum(image, 1e-20))


def image_rejection(design: ArrayLike, samp_rate: float, freqs: ArrayLike) -> Floats:
    """|G(f)| / |G(-f)|, in dB."""
    h = hilbert(design, samp_rate, freqs)
    return _db(np.abs(1 + 1j * h), np.abs(1 + 1j * h.conj()))


def phase_error(design: ArrayLike, samp_rate: float, freqs: ArrayLike) -> Floats:
    """How far the two outputs are from a quarter turn apart, in radians. Zero for FIR taps."""
    return np.angle(1j * np.sign(_omega(samp_rate, freqs)) * hilbert(design, samp_rate, freqs))


def group_delay(design: ArrayLike, samp_rate: float, freqs: ArrayLike) -> Floats:
    """Of the complex output, in samples."""
    values, omega = limits.vector("design", design), _omega(samp_rate, freqs)
    if not is_iir(values):
        return np.full(omega.shape, (len(values) - 1) / 2)
    # The mean of the two paths' delays.
    return 0.5 + sum((1 - c * c) / (1 - 2 * c * np.cos(2 * omega) + c * c) for c in values)


def _band(design: ArrayLike, samp_rate: float, low_edge: float) -> Complexes:
    """H on a grid that finds each ripple's peak."""
    values, edge = limits.vector("design", design), limits.edge(samp_rate, low_edge)
    if is_iir(values):
        return hilbert(values, 1, np.geomspace(edge, 0.25, 20_000))  # the upper half mirrors it
    sign = np.sign(hilbert(values, 1, 0.25).imag)
    return 1j * sign * exchange.amplitude(values, edge, 0.5 - edge)


def worst_rejection(design: ArrayLike, samp_rate: float, low_edge: float) -> float:
    """The least image rejection from `low_edge` to samp_rate/2 - `low_edge`, in dB."""
    h = _band(design, samp_rate, low_edge)
    return float(_db(np.abs(1 + 1j * h), np.abs(1 + 1j * h.conj())).min())


def ripple(design: ArrayLike, samp_rate: float, low_edge: float) -> float:
    """The largest distance of |H| from 1 in that band. Zero for an all-pass pair."""
    return float(np.abs(np.abs(_band(design, samp_rate, low_edge)) - 1).max())


def multiplies(design: ArrayLike) -> int:
    """For each sample, in the textbook form: zeros skipped and pairs folded, or one a section."""
    values = limits.vector("design", design)
    return len(values) if is_iir(values) else int(np.count_nonzero(values[len(values) // 2 :]))
