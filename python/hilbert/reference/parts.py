# SPDX-License-Identifier: GPL-3.0-or-later
"""The analytic signal, and the blocks that are one step from it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import design
from .loop import Loop

Array = NDArray[Any]


def _filtered(b: ArrayLike, x: ArrayLike, a: ArrayLike = (1,)) -> Array:
    from scipy.signal import lfilter  # slow to import

    signal = np.asarray(x, complex if np.iscomplexobj(x) else float)
    return lfilter(b, a, signal) if len(signal) else signal


def _delayed(x: ArrayLike, samples: int) -> Array:
    signal = np.asarray(x)
    return np.concatenate([np.zeros(samples), signal])[: len(signal)]


def _carrier(freq: float, samp_rate: float, length: int, first: int = 0) -> Array:
    return np.exp(2j * np.pi * (freq / samp_rate * np.arange(first, first + length) % 1))


def analytic_fir(x: ArrayLike, taps: ArrayLike) -> Array:
    return _delayed(x, np.size(taps) // 2) + 1j * _filtered(taps, x)


def analytic_iir(x: ArrayLike, coefs: ArrayLike) -> Array:
    paths = [np.asarray(x), _delayed(x, 1)]
    for i, c in enumerate(np.asarray(coefs)):
        paths[i % 2] = _filtered([c, 0, -1], paths[i % 2], [1, 0, -c])
    return paths[0] + 1j * paths[1]


def _through(pair: design.Pair, x: ArrayLike) -> tuple[Array, int]:
    """The signal through the complex filter of a pair, and that filter's delay."""
    if len(pair.allpass):
        return analytic_iir(x, pair.allpass), 0
    return _filtered(pair.real_taps + 1j * pair.imag_taps, x), len(pair.real_taps) // 2


def detector(
    z: ArrayLike,
    mode: str,
    samp_rate: float,
    center_freq: float = 0,
    unwrap: bool = False,
    delay: int = 0,
) -> Array:
    """`detector_cf`. The carrier's phase is zero at sample `delay`."""
    signal = np.asarray(z, complex)
    if mode == "am":
        return np.abs(signal)
    baseband = signal / _carrier(center_freq, samp_rate, len(signal), -delay)
    if mode == "fm":
        step = baseband * _delayed(baseband, 1).conj()
        return np.where(step == 0, 0, np.angle(step)) * samp_rate / (2 * np.pi)
    phase, present = np.zeros(len(signal)), signal != 0
    phase[present] = (
        np.unwrap(np.angle(baseband[present])) if unwrap else np.angle(baseband[present])
    )
    return phase


def real_detector(
    x: ArrayLike,
    mode: str,
    samp_rate: float,
    center_freq: float,
    taps: ArrayLike,
    unwrap: bool = False,
) -> Array:
    """`detector_ff`."""
    return detector(analytic_fir(x, taps), mode, samp_rate, center_freq, unwrap, np.size(taps) // 2)


def dc_restorer(x: ArrayLike, pole: float = 31 / 32) -> Array:
    return _filtered([1, -1], x, [1, -pole])


def downconverter(x: ArrayLike, plan: design.Plan, invert: bool = False) -> Array:
    """In the textbook's order: mix at the full rate, and only then filter."""
    z = np.asarray(x)
    if z.dtype.kind == "i":
        z = z / -float(np.iinfo(z.dtype).min)
    z = z / _carrier(plan.center_freq, plan.samp_rate, len(z)) * (1 if plan.mixes_first else 2)
    for stage in plan.stages:
        taps = stage.taps
        if stage.kind == "Hilbert":  # centred on the middle of the zone, not on the channel
            middle = (plan.center_freq // (plan.samp_rate / 2) + 0.5) * plan.samp_rate / 2
            taps = taps * _carrier(
                middle - plan.center_freq, plan.samp_rate, len(taps), -(len(taps) // 2)
            )
        z = _filtered(taps, z)[:: stage.factor][: len(z) // stage.factor]
    return z.conj() if invert else z


def upconverter(z: ArrayLike, plan: design.Plan, *, real: bool = True) -> Array:
    """`upconverter_cf`, or with `real=False` `upconverter_cc`."""
    signal = np.asarray(z, complex)
    for stage in reversed(plan.stages):
        stuffed = np.zeros(len(signal) * stage.factor, complex)
        stuffed[:: stage.factor] = signal
        signal = _filtered(stage.factor * stage.taps, stuffed)
    mixed = signal * _carrier(plan.center_freq, plan.samp_rate, len(signal))
    return mixed.real if real else mixed


def shifter(
    x: ArrayLike,
    samp_rate: float,
    low_edge: float,
    freq: float = 0,
    phase: float = 0,
    *,
    method: str = "fir",
    attenuation_db: float = 80,
) -> Array:
    z, _ = _through(design.pair(samp_rate, low_edge, attenuation_db, method), x)
    return (z * _carrier(freq, samp_rate, len(z)) * np.exp(1j * phase)).real


def _upper_sideband(z: ArrayLike, filters: design.Ssb, samp_rate: float, method: str) -> Array:
    """Twice the part of `z` that lies in the audio band, above 0 Hz."""
    if method.lower() != "weaver":
        return _through(filters.audio, z)[0]
    # Weaver's three steps, one by one, with the low-pass taken back out of the design.
    middle, length = (filters.low_edge + filters.high_edge) / 2, np.size(z)
    turned = filters.audio.real_taps + 1j * filters.audio.imag_taps
    delay = len(turned) // 2
    low_pass = (turned / _carrier(middle, samp_rate, len(turned), -delay)).real
    centred = _filtered(low_pass, z / _carrier(middle, samp_rate, length))
    return centred * _carrier(middle, samp_rate, length, -delay)


def ssb_modulator(
    x: ArrayLike,
    samp_rate: float,
    sideband: str,
    carrier: float = 0,
    *edges: float,
    method: str = "fir",
    **more: Any,
) -> Array:
    """`ssb_modulator_fc`. Its real part is `ssb_modulator_ff`."""
    filters = design.ssb(samp_rate, sideband, carrier, *edges, method=method, **more)
    z = _upper_sideband(x, filters, samp_rate, method)
    return (z if sideband.lower() == "usb" else z.conj()) * _carrier(carrier, samp_rate, len(z))


def ssb_demodulator(
    x: ArrayLike,
    samp_rate: float,
    sideband: str,
    carrier: float = 0,
    *edges: float,
    method: str = "fir",
    **more: Any,
) -> Array:
    """`ssb_demodulator_cf` for a complex `x`, and `ssb_demodulator_ff` for a real one."""
    real = np.isrealobj(x)
    filters = design.ssb(
        samp_rate, sideband, carrier, *edges, method=method, real=real, demodulator=True, **more
    )
    z, delay = _through(filters.front, x) if real else (np.asarray(x), 0)
    z = z / _carrier(carrier, samp_rate, len(z), -delay)
    return (
        _upper_sideband(
            z if sideband.lower() == "usb" else z.conj(), filters, samp_rate, method
        ).real
        / 2
    )


def pll(
    x: ArrayLike,
    samp_rate: float,
    center_freq: float,
    loop_bandwidth: float,
    max_offset: float,
    damping: float = 0.707,
) -> tuple[Array, Array, Array]:
    """`pll_fc` or `pll_cc`, by the type of `x`: oscillator, phase error and frequency."""
    z, delay = np.asarray(x), 0
    if np.isrealobj(z):
        taps = design.loop_filter(samp_rate, center_freq, max_offset)
        z, delay = analytic_fir(z, taps), len(taps) // 2
    centre = _carrier(center_freq, samp_rate, len(z), -delay)
    loop = Loop(max_offset / samp_rate, loop_bandwidth / samp_rate, damping)
    phases, offsets = loop.follow(z / centre)
    oscillator = centre * np.exp(2j * np.pi * phases)
    errors = np.where(z == 0, 0, np.angle(z / oscillator))
    return oscillator, errors, center_freq + offsets * samp_rate
