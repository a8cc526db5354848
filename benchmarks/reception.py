# SPDX-License-Identifier: GPL-3.0-or-later
"""How well the Receiver hears on a bad channel, beside a chain of stock blocks."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, hilbert
from scipy import signal

from . import bad_channels as air
from .bad_channels import AUDIO, Receive
from .checks import Array
from .table import Table


def ours(mode: str, blank: bool = False, **settings: Any) -> Receive:
    def receive(z: Array, rate: int) -> Array:
        chain: list[Any] = [hilbert.kernel.blanker_cc(rate)] if blank else []
        chain.append(hilbert.kernel.receiver_cf(rate, 0, mode, **settings))
        for kernel in chain:
            z = kernel.process(z)
        return z[round(sum(kernel.delay() for kernel in chain) * AUDIO / rate) :].astype(float)

    return receive


def _stock(low: float, high: float, to_rate: int, rest: Callable[[], list[Any]]) -> Receive:
    """A channel filter of 80 dB with skirts like the Receiver's, and then the `rest`."""

    def receive(z: Array, rate: int) -> Array:
        skirt = min((high - low) / 4, low if low > 0 else np.inf)
        half = signal.kaiserord(80, 2 * skirt / rate)[0] // 2
        edge, times = (high - low + skirt) / 2, np.arange(-half, half + 1) / rate
        taps = signal.firwin(len(times), edge, window=("kaiser", 7.86), fs=rate)
        taps = taps * np.exp(1j * np.pi * (low + high) * times)
        top, sink = gr.top_block(), blocks.vector_sink_f()
        source = blocks.vector_source_c(z.tolist())
        with redirect_stdout(None):  # nbfm_rx prints its length
            top.connect(source, filter.fft_filter_ccc(rate // to_rate, taps), *rest(), sink)
        top.run()
        return np.array(sink.data())[half * AUDIO // rate :]

    return receive


def _usb(levelled: bool) -> Receive:
    def rest() -> list[Any]:
        agc = [analog.agc2_cc(reference=0.25)] if levelled else []
        return [*agc, blocks.complex_to_real()]

    return _stock(300, 3000, AUDIO, rest)


def _narrow_fm(squelch_db: float = -200) -> Receive:
    return _stock(
        -6250,
        6250,
        AUDIO,
        lambda: [analog.pwr_squelch_cc(squelch_db, 0.01), analog.nbfm_rx(AUDIO, AUDIO)],
    )


def _synchronous_am() -> list[Any]:
    return [analog.pll_carriertracking_cc(0.002, 0.07, -0.07), blocks.complex_to_real()]


def figures(options: Namespace) -> None:
    usb, nfm = (ours("usb"), _usb(True)), (ours("nfm", deemphasis=75e-6), _narrow_fm())
    rows: dict[str, tuple[Callable[[Receive, int], float], Receive, Receive]] = {
        "speech lost after a crash of static, dB": (air.speech_lost_to_static, *usb),
        "an empty channel against speech, dB": (air.empty_channel_over_speech, *usb),
        "C/N for 12 dB SINAD, 3 kHz swing, dB": (
            partial(air.carrier_for_12_db_sinad, deviation=3000),
            *nfm,
        ),
        "the same, 1.5 kHz swing, dB": (partial(air.carrier_for_12_db_sinad, deviation=1500), *nfm),
        "CTCSS in the audio, dB": (air.ctcss_in_the_audio, *nfm),
        "broadcast pilot in the audio, dB": (
            air.pilot_in_the_audio,
            ours("wfm"),
            _stock(-90e3, 90e3, 5 * AUDIO, lambda: [analog.wfm_rcv(5 * AUDIO, 5)]),
        ),
        "squelch tail, ms": (air.squelch_tail_ms, ours("nfm", squelch_snr_db=6), _narrow_fm(-54)),
        "USB among impulses, fidelity in dB": (
            air.fidelity_among_impulses,
            ours("usb", blank=True, agc="off"),
            _usb(False),
        ),
        "AM, one sideband jammed, fidelity in dB": (
            air.fidelity_with_a_jammed_sideband,
            ours("sam", sideband="auto"),
            _stock(-4500, 4500, AUDIO, _synchronous_am),
        ),
    }
    table = Table("Reception on a bad channel; each run has other noise", "figure", "ours", "stock")
    for name, (figure, *chains) in rows.items():
        if options.only in name:
            seen = (median(figure(each, seed) for seed in range(options.runs)) for each in chains)
            table.row(name, *(f"{value:.1f}" for value in seen))
