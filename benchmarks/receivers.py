# SPDX-License-Identifier: GPL-3.0-or-later
"""Each mode of the receiver beside stock blocks that do the same, from 2.4 MS/s to 48 kS/s."""

import tempfile
from argparse import Namespace
from contextlib import redirect_stdout
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, hilbert
from gnuradio.filter import firdes

from . import flowgraphs, jobs
from .checks import Array, Check, is_tone
from .flowgraph_cpu import cpu_seconds
from .jobs import Chain, Job, tone, whole
from .table import Table

RATE, AUDIO_RATE = 2.4e6, 48e3
_DIAL, _TONE = (RATE * whole(freq / RATE) for freq in (300e3, 700))
_MODES = "usb", "lsb", "cw", "am", "sam", "fm", "pm"


def _signal(mode: str) -> Array:
    """In every mode the audio is a tone of 0.5."""
    audio = tone(_TONE / RATE)
    waves = {
        "usb": audio,
        "lsb": audio.conj(),
        "cw": 1,
        "am": 1 + audio.real,
        "sam": 1 + audio.real,
        "fm": np.exp(2500j / _TONE * audio.real),
        "pm": np.exp(0.5j * audio.real),
    }
    return (0.01 * waves[mode] * tone(_DIAL / RATE)).astype("c8")


def _stock_detector(mode: str) -> list[Any]:
    agc = analog.agc_cc(1e-4 if "am" in mode else 1e-3, 0.5, 50)
    step = 2 * np.pi / AUDIO_RATE
    if mode == "fm":
        return [analog.quadrature_demod_cf(1 / (5000 * step))]
    if mode == "pm":
        return [
            analog.quadrature_demod_cf(1 / (10 * step)),
            filter.single_pole_iir_filter_ff(10 * step),
        ]
    if "am" in mode:
        loop = [
            analog.pll_carriertracking_cc(0.002, 500 * step, -500 * step),
            blocks.complex_to_real(),
        ]
        return [
            agc,
            *(loop if mode == "sam" else [blocks.complex_to_mag()]),
            filter.iir_filter_ffd([1, -1], [1, -0.999], False),
        ]
    return [agc, *[blocks.rotator_cc(_TONE * step)] * (mode == "cw"), blocks.complex_to_real()]


def _low_pass(rate: float, edge: float, width: float) -> Array:
    beta = 0.1102 * (80 - 8.7)
    return np.array(
        firdes.low_pass_2(
            1, rate, edge + width / 2, width * 0.73, 80, filter.window.WIN_KAISER, beta
        )
    )


def _stock(mode: str, first: int) -> Chain:
    """It decimates by `first` in the mixer's filter, and by the rest in the channel's."""
    (low, high), rate = hilbert.design.receiver(RATE, _DIAL, mode).span, RATE / first
    skirt = (high - low) / 4
    reach = max(-low, high) + skirt

    channel = _low_pass(rate, (high - low) / 2, skirt)
    channel = channel * np.exp(1j * np.pi * (low + high) / rate * np.arange(len(channel)))
    return lambda: [
        filter.freq_xlating_fir_filter_ccf(
            first, _low_pass(RATE, reach, rate - 2 * reach), _DIAL, RATE
        ),
        filter.fft_filter_ccc(50 // first, channel),
        *_stock_detector(mode),
    ]


def _is_the_tone(clean_db: float) -> Check:
    return lambda name, audio: is_tone(_TONE / AUDIO_RATE, clean_db, gain_db=1)(name, 2 * audio)


def _job(mode: str) -> Job:
    return Job(
        f"receiver, {mode}",
        _signal(mode),
        lambda: [hilbert.receiver_cf(RATE, _DIAL, mode, pitch=_TONE)],
        _stock(mode, 50),
        _is_the_tone(50),
        check_stock=_is_the_tone(20),
        other_stock=_stock(mode, 25),
        checked=64 * jobs.LENGTH,
    )


def modes(options: Namespace) -> None:
    flowgraphs.compare(
        "Block time of a receiver, from I/Q at 2.4 MS/s to 48 kS/s",
        [_job(mode) for mode in _MODES],
        options,
    )


def _stock_nfm() -> list[Any]:
    with redirect_stdout(None):  # it prints its length
        detector = analog.nbfm_rx(48_000, 48_000, 750e-6, 2500)
    return [
        filter.freq_xlating_fir_filter_ccf(50, _low_pass(RATE, 9e3, 30e3), _DIAL, RATE),
        filter.fft_filter_ccf(1, _low_pass(AUDIO_RATE, 6250, 3125)),
        analog.pwr_squelch_cc(-60),
        detector,
    ]


def _stock_wfm() -> list[Any]:
    channel = filter.freq_xlating_fir_filter_ccf(10, _low_pass(RATE, 90e3, 45e3), _DIAL, RATE)
    return [channel, analog.wfm_rcv(RATE / 10, 5)]


def _cpu_for(seconds: float, path: Path, chain: list[Any], sink: Any) -> float:
    """As a share of a core."""
    return cpu_seconds(path, chain, round(seconds * AUDIO_RATE), sink) / seconds


def fm_flowgraph_cpu(options: Namespace) -> None:
    table = Table(
        "Flowgraph CPU of FM, from I/Q at 2.4 MS/s to 48 kS/s, as a share of a core",
        "mode",
        "ours",
        "stock",
        "ratio",
    )
    rows: dict[str, tuple[float, Chain, Chain]] = {
        "nfm, with a squelch": (
            2500,
            lambda: [hilbert.receiver_cf(RATE, _DIAL, "nfm", squelch_db=-60)],
            _stock_nfm,
        ),
        "wfm": (50e3, lambda: [hilbert.receiver_cf(RATE, _DIAL, "wfm")], _stock_wfm),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "station.cf32")
        for name, (deviation, *chains) in rows.items():
            wave = np.exp(1j * deviation / _TONE * tone(_TONE / RATE).real) * tone(_DIAL / RATE)
            np.tile(0.1 * wave, 8).astype("c8").tofile(path)
            for make in chains:
                _cpu_for(0.5, path, make(), sink := blocks.vector_sink_f())
                is_tone(_TONE / AUDIO_RATE, 30, gain_db=15)(name, np.array(sink.data()))
            rounds = [
                [_cpu_for(30, path, make(), blocks.null_sink(gr.sizeof_float)) for make in chains]
                for _ in range(options.runs)
            ]
            shares = (f"{median(each):.2%}" for each in zip(*rounds, strict=True))
            table.row(name, *shares, f"{median(b / a for a, b in rounds):.1f}x")
