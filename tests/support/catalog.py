# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block, in the settings that take different paths. A new block gets a line here."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import design, reference

from .signals import noise, phasor

RATE = 48000
SHORT, LONG = design.fir(RATE, 2400, 100), design.fir(RATE, 100, 80)
COEFS, FINE_COEFS = design.iir(RATE, 300, 80), design.iir(RATE, 20, 120)


def dense(ntaps):
    """Antisymmetric taps with no zeros but the centre."""
    after = 0.6 / np.arange(1, ntaps // 2 + 1) ** 1.2
    return np.concatenate([-after[::-1], [0], after])


@dataclass
class Entry:
    label: str
    name: str
    args: tuple
    model: Callable
    keywords: dict = field(default_factory=dict)
    changes: dict = field(default_factory=dict)  # a setter, and two values for it
    carrier: float | None = (
        None  # a block that takes angles needs one; on noise they are ill-conditioned
    )
    tolerance: float = 3e-6  # a few float32 roundings of values near 1
    exact: bool = True  # False on the FFT path
    memory: int = 0  # samples, beyond twice the delay, that it takes to forget its past
    silent: bool = True  # silence gives zeros
    settles: int = 0  # input samples of which an ideal model says nothing
    accuracy: float | None = None  # against such a model

    def assert_matches_model(self, y, x):
        first = self.outputs(self.settles)
        assert len(y) == self.outputs(len(x)) > first
        np.testing.assert_allclose(
            y[first:], self.model(x)[first:], atol=self.accuracy or self.tolerance, rtol=0
        )

    def block(self):
        return getattr(hilbert, self.name)(*self.args, **self.keywords)

    def kernel(self):
        return getattr(hilbert.kernel, self.name)(*self.args, **self.keywords)

    @property
    def dtype(self):
        return np.dtype({"f": "f4", "c": "c8", "s": "i2", "b": "i1"}[self.name[-2]])

    @property
    def decimation(self):
        if self.name.startswith(("tuner", "receiver")):
            return RATE // self.args[3]
        return self.args[3] if self.name.startswith("down") else 1

    @property
    def interpolation(self):
        return self.args[3] if self.name.startswith("up") else 1

    def outputs(self, inputs):
        return inputs * self.interpolation // self.decimation

    def signal(self, length):
        if self.carrier is None:
            return noise(length, self.dtype)
        tone = phasor(self.carrier / RATE, length) * np.exp(0.5j * phasor(0.002, length).imag)
        return (
            0.7 * (tone if self.dtype.kind == "c" else tone.real) + 0.02 * noise(length, self.dtype)
        ).astype(self.dtype)


def _fir(label, taps, method="auto", **more):
    return Entry(
        label,
        "analytic_fir_fc",
        (taps, method),
        lambda x: reference.analytic_fir(x, taps),
        changes={"set_taps": (LONG, taps)},
        **more,
    )


def _iir(label, coefs):
    return Entry(
        label,
        "analytic_iir_fc",
        (coefs,),
        lambda x: reference.analytic_iir(x, coefs),
        changes={"set_coefs": (COEFS[:3], coefs)},
        memory=40_000,
    )


def _detector(mode, real, unwrap=False):
    args = (mode, RATE, 9001, *[SHORT] * real, unwrap)
    model = reference.real_detector if real else reference.detector
    name = "detector_ff" if real else "detector_cf"
    # While a filter fills, its output is tiny, and so its angle is less certain.
    tolerance = (1e-4 if real else 2e-6) * (RATE / 6.28 if mode == "fm" else 1)
    return Entry(
        f"{name}-{mode}{'-unwrapped' * unwrap}",
        name,
        args,
        lambda x: model(x, *args),
        changes={"set_center_freq": (100, 9001)},
        carrier=9001,
        tolerance=tolerance,
        memory=2,
    )


def _down(label, kind, centre, bandwidth, decimation, invert=False, **more):
    args = (RATE, centre, bandwidth, decimation)
    plan = design.downconverter(*args, real=kind != "c", **more)
    return Entry(
        f"down-{label}",
        f"downconverter_{kind}c",
        args,
        lambda x: reference.downconverter(x, plan, invert),
        {"invert": invert, **more},
        {"set_center_freq": (RATE / 2 - centre % (RATE / 2), centre)},
        memory=decimation,
    )


def _up(interpolation, real=True):
    args = (RATE, 9123.4 if real else -23000.5, 20000 / interpolation / 2, interpolation)
    return Entry(
        f"up-{interpolation}" if real else f"up-complex-{interpolation}",
        "upconverter_cf" if real else "upconverter_cc",
        args,
        lambda x: reference.upconverter(x, design.upconverter(*args, real=real), real=real),
        changes={"set_center_freq": (12000, args[1])},
        memory=1,
    )


def _by_method(name, args, model, changes, method):
    return Entry(
        f"{name}-{method}",
        name,
        args,
        lambda x: model(x, *args, method=method),
        {"method": method},
        changes,
        exact=method != "weaver",
        memory=6000 if method == "iir" else 0,
    )


def _ssb(name, sideband, method):
    def modulated(x, *args, **keywords):
        z = reference.ssb_modulator(x, *args, **keywords)
        return z.real if name.endswith("ff") else z

    changes = {
        "set_carrier": (11000, 9123.4),
        "set_sideband": ("usb" if sideband == "lsb" else "lsb", sideband),
    }
    model = reference.ssb_demodulator if "demod" in name else modulated
    return _by_method(name, (RATE, sideband, 9123.4, 1000, 4000), model, changes, method)


def _loop(name):
    args = (RATE, 9000, 300, 500)
    changes = {
        "set_center_freq": (9100, 9000),
        "set_loop_bandwidth": (50, 300),
        "set_max_offset": (200, 500),
        "set_damping": (1, 0.707),
    }
    return Entry(
        name,
        name,
        args,
        lambda x: reference.pll(x, *args)[0],
        changes=changes,
        carrier=9040,
        tolerance=2e-5,
        memory=8000,
        silent=False,
    )


def _tuner(kind, freq, bandwidth, out_rate, invert=False):
    args = (RATE, freq, bandwidth, out_rate)
    plan = design.tuner(*args, real=kind != "c")
    return Entry(
        f"tuner-{kind}-{out_rate}",
        f"tuner_{kind}c",
        args,
        lambda x: reference.tuner(x, plan, invert),
        {"invert": invert},
        {"set_freq": (5000, freq), "set_bandwidth": (bandwidth / 3, bandwidth)},
        memory=RATE // out_rate,
    )


def _receiver(kind, mode, audio_rate, carrier=None, accuracy=None, **more):
    args = (RATE, 9000.5, mode, audio_rate)
    plan = design.receiver(*args, real=kind != "c", **more)
    changes = {
        "set_freq": (9300, 9000.5),
        "set_mode": ("cw", mode),
        "set_agc": ("fast", plan.agc),
        "set_squelch_db": (-20, None),
    }
    return Entry(
        f"receiver-{kind}-{audio_rate}-{mode}",
        f"receiver_{kind}f",
        args,
        lambda x: reference.receiver(x, plan),
        more,
        changes,
        carrier=carrier,
        tolerance=2e-5,  # the gain, or the scale of an angle, raises the rounding
        memory=40_000 if carrier else 10,
        settles=10_000 if carrier else 0,
        accuracy=accuracy,
    )


CATALOG = [
    _fir("fir-short", SHORT),
    _fir("fir-three-taps", design.fir_window(3)),
    _fir("fir-long-direct", LONG, "direct"),
    _fir("fir-fft", LONG, exact=False),
    _fir("fir-dense", dense(41)),
    _fir("fir-dense-fft", np.pad(dense(301), 2), "fft", exact=False),
    _iir("iir-float", COEFS),
    _iir("iir-one", COEFS[:1]),
    _iir("iir-double", FINE_COEFS),
    *(_detector(mode, real) for mode in ("am", "pm", "fm") for real in (False, True)),
    _detector("pm", False, unwrap=True),
    Entry(
        "dc_restorer",
        "dc_restorer_ff",
        (),
        reference.dc_restorer,
        changes={"set_pole": (0.5, 31 / 32)},
        memory=1000,
    ),
    _down("quarter", "f", 12000, 19200, 2),
    _down("plain", "f", 9000.5, 8000, 1),
    _down("odd", "f", 7000, 2000, 15, invert=True),
    _down("prime", "f", 7000, 1000, 37),
    _down("wide-first", "f", 5000.1, 280, 128),
    _down("sharp", "f", 33000, 3000, 4, transition_width=500),
    _down("int16", "s", 9000, 2400, 16),
    _down("int8", "b", 36000, 9000, 2),
    _down("complex", "c", -7000.3, 6000, 6),
    _down("fives", "s", 7000, 1500, 25),
    _down("complex-wide-first", "c", 9000.7, 100, 370),
    _up(1),
    _up(2),
    _up(12),
    _up(10, real=False),
    *(
        _by_method(
            "shifter_ff",
            (RATE, 1000, -123.4, 0.7),
            reference.shifter,
            {"set_freq": (5, -123.4), "set_phase": (3, 0.7)},
            m,
        )
        for m in ("fir", "iir")
    ),
    *(
        _ssb(name, sideband, method)
        for name, sideband in (
            ("ssb_modulator_fc", "lsb"),
            ("ssb_modulator_ff", "usb"),
            ("ssb_demodulator_cf", "usb"),
            ("ssb_demodulator_ff", "lsb"),
        )
        for method in ("fir", "iir", "weaver")
    ),
    _tuner("c", -7000.3, 6000, 16000),
    _tuner("c", 100, 40000, 48000, invert=True),
    _tuner("f", 33000, 1000, 2400),
    _tuner("s", 9000, 500, 9600),
    _tuner("b", 9000, 9000, 12000),
    _receiver("c", "usb", 48000, agc="off"),
    _receiver("s", "lsb", 8000, agc="off", invert=True),
    _receiver("b", "cw", 12000, agc="off", pitch=600, bandwidth=1500),
    # The carrier is tracked, where the model knows it; and de-emphasis has its own phase.
    _receiver("f", "am", 16000, carrier=9100, accuracy=5e-4, agc="fast"),
    _receiver("c", "fm", 12000, carrier=9100, accuracy=6e-3, deemphasis=75e-6),
    _receiver("c", "fm", 8000, carrier=9100),
    _receiver("f", "pm", 48000, carrier=9050, accuracy=5e-3),
    _loop("pll_fc"),
    _loop("pll_cc"),
    *(
        Entry(
            f"iq_balance{'-dc-kept' * (not remove_dc)}",
            "iq_balance_cc",
            (RATE,),
            lambda x, remove_dc=remove_dc: reference.iq_balance(x, RATE, remove_dc=remove_dc),
            {"remove_dc": remove_dc},
            {"set_adapt": (False, True), "set_time_constant": (0.01, 2)},
            memory=25_000 * remove_dc,
        )
        for remove_dc in (True, False)
    ),
]


def each(where=lambda entry: True):
    chosen = [entry for entry in CATALOG if where(entry)]
    return pytest.mark.parametrize("entry", chosen, ids=[entry.label for entry in chosen])


def delay_of(block):
    return block.delay() if hasattr(block, "delay") else 0
