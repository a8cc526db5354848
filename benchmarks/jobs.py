# SPDX-License-Identifier: GPL-3.0-or-later
"""What is timed: each job by one of our blocks, and by the best chain of stock blocks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, hilbert
from gnuradio.hilbert import design
from scipy.signal import firwin

from .checks import Array, Check, is_tone

LENGTH = 1 << 15  # of the repeated input; every tone has a whole number of cycles in it
Chain = Callable[[], list[Any]]


@dataclass(frozen=True)
class Job:
    name: str
    signal: Array
    ours: Chain
    stock: Chain
    check: Check
    check_stock: Check | None = None  # where the stock block promises less
    other_stock: Chain | None = None  # where that is sometimes the faster
    checked: int = 2 * LENGTH  # input samples


def whole(freq: float) -> float:
    return round(freq * LENGTH) / LENGTH


def tone(freq: float) -> Array:
    return np.exp(2j * np.pi * freq * np.arange(LENGTH))


def _fir(ntaps: int) -> Job:
    f = whole(0.11)
    taps = design.fir_equiripple(1, 3.15 / ntaps, ntaps)
    return Job(
        f"FIR, {ntaps} taps",
        tone(f).real.astype("f4"),
        lambda: [hilbert.analytic_fir_fc(taps)],
        lambda: [filter.hilbert_fc(ntaps)],
        is_tone(f, 90),
        is_tone(f, 45),
    )


def _iir(ncoefs: int, low_edge: float) -> Job:
    f = whole(0.11)
    coefs = design.iir_elliptic(48000, low_edge, ncoefs)
    return Job(
        f"IIR, {ncoefs} coefficients",
        tone(f).real.astype("f4"),
        lambda: [hilbert.analytic_iir_fc(coefs)],
        lambda: [filter.hilbert_fc(63)],
        is_tone(f, 70),
        is_tone(f, 45),
    )


def _downconverter(decimation: int, centre: float, ntaps: int, int16: bool = False) -> Job:
    """The channel fills 80% of the output rate. The stock filter has a half-band's sharpness."""
    f = whole(centre + 0.1 / decimation)
    taps = 2 * firwin(ntaps, 1 / decimation, window=("kaiser", 7))
    signal, name = (
        tone(f).real.astype("f4"),
        f"downconverter {decimation}:1 {'on' if centre == 0.25 else 'off'} fs/4",
    )
    ours: Any
    ours, stock = hilbert.downconverter_fc, filter.freq_xlating_fir_filter_fcf
    if int16:
        signal, name, taps = np.rint(32767 * signal).astype("i2"), f"{name}, int16", taps / 32768
        ours, stock = hilbert.downconverter_sc, filter.freq_xlating_fir_filter_scf
    output = (f - centre) * decimation
    return Job(
        name,
        signal,
        lambda: [ours(1, centre, 0.8 / decimation, decimation)],
        lambda: [stock(decimation, taps, centre, 1)],
        is_tone(output, 79),
        is_tone(output, 30),  # the stock oscillator drifts
    )


def _radio(decimation: int, real: bool) -> Job:
    """The same channel, down to 48 kS/s. The stock filter may also work by FFT."""
    rate, centre = 48000 * decimation, 0.1734
    f = whole(centre + 0.1 / decimation)
    ntaps = int(23.4 * decimation) | 1
    taps = (1 + real) * firwin(ntaps, 1 / decimation, window=("kaiser", 7))
    turned = taps * np.exp(2j * np.pi * centre * np.arange(ntaps))
    ours = hilbert.downconverter_fc if real else hilbert.downconverter_cc
    stock = filter.freq_xlating_fir_filter_fcf if real else filter.freq_xlating_fir_filter_ccf
    output = (f - centre) * decimation

    def by_fft() -> list[Any]:
        return [
            *[blocks.float_to_complex()] * real,
            filter.fft_filter_ccc(decimation, turned),
            blocks.rotator_cc(-2 * np.pi * (centre * decimation % 1)),
        ]

    return Job(
        f"downconverter {decimation}:1, {'real' if real else 'I/Q'}",
        tone(f).real.astype("f4") if real else tone(f).astype("c8"),
        lambda: [ours(rate, centre * rate, 0.8 * 48000, decimation)],
        lambda: [stock(decimation, taps, centre, 1)],
        is_tone(output, 79),
        is_tone(output, 30),
        # Its shortest call grows with the square of the decimation: 46 million samples at 1350.
        by_fft if decimation <= 125 else None,
        64 * LENGTH,
    )


def _upconverter() -> Job:
    f, centre = whole(0.1), 0.1234
    taps = 16 * firwin(375, 1 / 16, window=("kaiser", 7))
    return Job(
        "upconverter 1:16",
        tone(f).astype("c8"),
        lambda: [hilbert.upconverter_cf(1, centre, 0.05, 16)],
        lambda: [
            filter.interp_fir_filter_ccf(16, taps),
            blocks.rotator_cc(2 * np.pi * centre),
            blocks.complex_to_real(),
        ],
        is_tone(centre + f / 16, 79),
        is_tone(centre + f / 16, 20),
    )


def _fm() -> Job:
    f, deviation = whole(0.01), 0.05
    signal = np.exp(1j * deviation / f * tone(f).imag).astype("c8")
    return Job(
        "FM, clean signal",
        signal,
        lambda: [hilbert.detector_cf("fm", 1 / deviation)],
        lambda: [analog.quadrature_demod_cf(1 / (2 * np.pi * deviation))],
        is_tone(f, 100),
        is_tone(f, 60),
    )


# The audio jobs run at 44.1 kHz, from 300 to 6000 Hz, at 80 dB. Their stock chains use FFT
# filters with our own shortest taps, which is far faster than hilbert_fc at that rejection.
RATE, BAND = 44100, (300, 6000)
AUDIO, CARRIER = whole(1000 / RATE), whole(10000 / RATE)


def _one_sided(method: str, gain: float = 1) -> Any:
    pair = design.ssb(RATE, "usb", 0, *BAND, method="weaver" if method == "weaver" else "fir").audio
    return filter.fft_filter_ccc(1, gain * (pair.real_taps + 1j * pair.imag_taps))


def _modulator(method: str, real: bool) -> Job:
    ours = hilbert.ssb_modulator_ff if real else hilbert.ssb_modulator_fc
    return Job(
        f"SSB modulator {'ff' if real else 'fc'}, {method}",
        tone(AUDIO).real.astype("f4"),
        lambda: [ours(RATE, "usb", CARRIER * RATE, *BAND, method=method)],
        lambda: [
            blocks.float_to_complex(),
            _one_sided(method),
            blocks.rotator_cc(2 * np.pi * CARRIER),
            *[blocks.complex_to_real()] * real,
        ],
        is_tone(CARRIER + AUDIO, 79),
        is_tone(CARRIER + AUDIO, 30),
    )


def _demodulator(method: str, real: bool) -> Job:
    ours = hilbert.ssb_demodulator_ff if real else hilbert.ssb_demodulator_cf
    both = tone(CARRIER + AUDIO) + tone(CARRIER - 2 * AUDIO)
    # From a real input the stock chain needs the band-pass, which also stops the mirror.
    return Job(
        f"SSB demodulator {'ff' if real else 'cf'}, {method}",
        both.real.astype("f4") if real else both.astype("c8"),
        lambda: [ours(RATE, "usb", CARRIER * RATE, *BAND, method=method)],
        lambda: [
            *[blocks.float_to_complex()] * real,
            blocks.rotator_cc(-2 * np.pi * CARRIER),
            _one_sided("weaver" if real else method, 1 if real else 0.5),
            blocks.complex_to_real(),
        ],
        is_tone(AUDIO, 79),
        is_tone(AUDIO, 30),
    )


def _shifter(method: str) -> Job:
    stock = _modulator("fir", real=True)
    return Job(
        f"shifter, {method}",
        stock.signal,
        lambda: [hilbert.shifter_ff(RATE, BAND[0], CARRIER * RATE, method=method)],
        stock.stock,
        stock.check,
        stock.check_stock,
    )


def _loop() -> Job:
    taps = design.loop_filter(RATE, 10000, 500)
    analytic = np.pad([1.0], len(taps) // 2) + 1j * taps
    low, high = (2 * np.pi * f / RATE for f in (9500, 10500))
    return Job(
        "phase-locked loop",
        tone(CARRIER).real.astype("f4"),
        lambda: [hilbert.pll_fc(RATE, 10000, 100, 500)],
        lambda: [
            blocks.float_to_complex(),
            filter.fft_filter_ccc(1, analytic),
            analog.pll_refout_cc(0.02, high, low),
        ],
        is_tone(CARRIER, 80),
        is_tone(CARRIER, 60),
    )


def headline() -> list[Job]:
    return [
        _fir(63),
        _fir(255),
        _fir(1023),
        _iir(8, 300),
        _iir(16, 20),
        _downconverter(2, 0.25, 47),
        _downconverter(16, 0.1734, 375),
        _downconverter(256, 0.1734, 6001),
        _downconverter(16, 0.1734, 375, int16=True),
        _fm(),
    ]


def decimations(*factors: int) -> list[Job]:
    return [_radio(factor, real) for real in (True, False) for factor in factors]


def applications() -> list[Job]:
    methods = ("fir", "iir", "weaver")
    ssb = [
        job(method, real)
        for job in (_modulator, _demodulator)
        for real in (False, True)
        for method in methods
    ]
    return [_upconverter(), *ssb, _shifter("fir"), _shifter("iir"), _loop()]
