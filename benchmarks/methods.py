# SPDX-License-Identifier: GPL-3.0-or-later
"""Delay, rejection and flatness of the three SSB methods, from their impulse responses."""

from argparse import Namespace

import numpy as np
from gnuradio import hilbert

from .jobs import BAND, RATE
from .table import Table


def ssb(_: Namespace) -> None:
    title = f"SSB modulators at {RATE} S/s, {BAND[0]} to {BAND[1]} Hz, asked for 80 dB"
    table = Table(
        title,
        "method",
        "rejection dB",
        "gain error dB",
        "ms at 300 Hz",
        "ms at 1 kHz",
        "ms at 3 kHz",
    )
    band = np.arange(BAND[0], BAND[1] + 1)
    for method in ("fir", "iir", "weaver"):
        modulator = hilbert.kernel.ssb_modulator_fc(RATE, "usb", 0, *BAND, method=method)
        gain = (
            np.fft.fft(modulator.process(np.eye(1, RATE)[0]).astype(complex)) / 2
        )  # a bin is 1 Hz
        rejection = 20 * np.log10(np.abs(gain[band] / gain[-band]).min())
        error = np.abs(20 * np.log10(np.abs(gain[band]))).max()
        delays = (
            f"{-1e3 * np.angle(gain[f + 1] / gain[f - 1]) / (4 * np.pi):.2f}"
            for f in (300, 1000, 3000)
        )
        table.row(method, f"{rejection:.1f}", f"{error:.3f}", *delays)
