# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph CPU of taking one channel from a fast ADC."""

import tempfile
from argparse import Namespace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr, hilbert
from gnuradio.filter import firdes
from scipy.signal import firwin

from .checks import is_tone
from .flowgraph_cpu import cpu_seconds
from .jobs import Chain
from .table import Table

RATE, CENTRE, BANDWIDTH, OUT_RATE = 64.8e6, 7.1e6, 10e3, 48e3
_OFFSET = 1e3  # of the tone from the centre
_DECIMATION = round(RATE / OUT_RATE)
_SECONDS = 0.5  # of CPU in each timed run

OURS: dict[str, Chain] = {
    "tuner_sc": lambda: [hilbert.tuner_sc(RATE, CENTRE, BANDWIDTH, OUT_RATE)],
    "downconverter_sc": lambda: [hilbert.downconverter_sc(RATE, CENTRE, BANDWIDTH, _DECIMATION)],
    "the same with a transition of 2 kHz": lambda: [
        hilbert.downconverter_sc(RATE, CENTRE, BANDWIDTH, _DECIMATION, transition_width=2e3)
    ],
}


def _stock() -> list[Any]:
    first = firwin(271, 1 / 45, window=("kaiser", 8)) * 2 / 32768
    return [
        filter.freq_xlating_fir_filter_scf(45, first, CENTRE, RATE),
        filter.fft_filter_ccf(30, firdes.low_pass_2(1, RATE / 45, 6e3, 2e3, 80)),
    ]


def _run(path: Path, make: Chain, sink: Any, outputs: int) -> float:
    """Input samples for each second of CPU."""
    return outputs * _DECIMATION / cpu_seconds(path, make(), outputs, sink)


def _timed(path: Path, make: Chain, outputs: int) -> float:
    return _run(path, make, blocks.null_sink(gr.sizeof_gr_complex), outputs)


def _check(name: str, path: Path, make: Chain, clean_db: float) -> None:
    sink = blocks.vector_sink_c()
    _run(path, make, sink, 4000)
    is_tone(_OFFSET / OUT_RATE, clean_db)(name, np.array(sink.data()))


def flowgraph_cpu(options: Namespace) -> None:
    table = Table(
        "Flowgraph CPU: 10 kHz at 7.1 MHz, from int16 at 64.8 MS/s to 48 kS/s",
        "job",
        "ours",
        "stock",
        "ratio",
        "of a core",
    )
    n = np.arange(round(RATE / _OFFSET))  # whole cycles of the tone
    period = np.rint(32767 * np.cos(2 * np.pi * (CENTRE + _OFFSET) / RATE * n)).astype("i2")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "adc.raw")
        np.tile(period, 100).tofile(path)
        _check("the stock chain", path, _stock, 30)  # its oscillator drifts
        for name in (name for name in OURS if options.only in name):
            _check(name, path, OURS[name], 79)
            makers = (OURS[name], _stock)
            lengths = [int(_SECONDS * _timed(path, m, 20_000) / _DECIMATION) for m in makers]
            rounds = [
                [_timed(path, make, n) for make, n in zip(makers, lengths, strict=True)]
                for _ in range(options.runs)
            ]
            ours, stock = map(median, zip(*rounds, strict=True))
            ratio = median(a / b for a, b in rounds)
            table.row(name, ours / 1e6, stock / 1e6, f"{ratio:.1f}x", f"{RATE / ours:.1%}")
