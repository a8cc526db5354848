# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise blanker: block time against the stock Hilbert transformer, calm and in a storm."""

from argparse import Namespace
from statistics import median
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr, hilbert

from . import jobs
from .checks import Array, WrongOutput
from .table import Table

_LENGTH = 4 * jobs.LENGTH  # of the repeated input
_STOCK_SAMPLES = 1 << 23  # of each timed run


def _noise(seed: int) -> Array:
    return np.random.default_rng(seed).standard_normal(2 * _LENGTH).view(complex) / np.sqrt(2)


def _band(stations: int) -> Array:
    """Noise of power 1, and AM stations 40 dB above it. More stations need a longer predictor."""
    freqs = 0.8 * (np.arange(1, stations + 1) * 0.618 % 1 - 0.5)
    envelope = 100 * (1 + 0.5 * jobs.tone(jobs.whole(0.005)).real)
    carriers = sum(jobs.tone(jobs.whole(freq)) * np.exp(1j * n**2) for n, freq in enumerate(freqs))
    return _noise(1) + np.resize(envelope * carriers, _LENGTH)


def _keyed() -> Array:
    """A carrier that is keyed hard, at random, every 128 samples. Each edge must be judged."""
    keying = np.repeat(np.random.default_rng(4).integers(0, 2, _LENGTH // 128), 128)
    return _noise(1) + 100 * keying * np.resize(jobs.tone(jobs.whole(0.2)), _LENGTH)


def _bursts(length: int, period: int) -> Array:
    """Noise, 50 dB above the band's."""
    return np.asarray(300 * _noise(2) * ((np.arange(_LENGTH) + period // 2) % period < length))


def _repaired_share(name: str, rate: float, clean: Array, impulses: Array) -> float:
    """A clean stream must come out as it went in, and impulses 15 dB weaker."""
    block, top, sink = hilbert.blanker_cc(rate), gr.top_block(), blocks.vector_sink_c()
    top.connect(blocks.vector_source_c((clean + impulses).astype("c8").tolist()), block, sink)
    top.run()
    output = np.array(sink.data())[block.delay() :]
    left = np.mean(np.abs(output - clean.astype("c8")[: len(output)]) ** 2)
    if not left <= 0.03 * np.mean(np.abs(impulses) ** 2):
        raise WrongOutput(f"blanker, {name}: the output is off by a power of {left:.3g}")
    return float(block.repaired_share())


def _block_rate(signal: Array, block: Any, samples: int) -> float:
    top = gr.top_block()
    source = blocks.vector_source_c if np.iscomplexobj(signal) else blocks.vector_source_f
    head, sink = blocks.head(signal.itemsize, samples), blocks.null_sink(gr.sizeof_gr_complex)
    top.connect(source(signal.tolist(), True), head, block, sink)
    top.run()
    return float(samples / (block.pc_work_time_total() / gr.high_res_timer_tps()) / 1e6)


def blanker(options: Namespace) -> None:
    calm, band = np.zeros(_LENGTH), _band(3)
    cases = {
        "noise, 2.4 MS/s": (2.4e6, _band(0), calm),
        "3 stations, 2.4 MS/s": (2.4e6, band, calm),
        "3 stations, 192 kS/s": (192e3, band, calm),
        "16 stations, 192 kS/s": (192e3, _band(16), calm),
        "hard keying at 1500 Bd, 192 kS/s": (192e3, _keyed(), calm),
        "100 impulses a second, 2.4 MS/s": (2.4e6, band, _bursts(16, 24_000)),
        "100 impulses a second, 192 kS/s": (192e3, band, _bursts(16, 1920)),
        "a storm of 1000 a second, 192 kS/s": (192e3, band, _bursts(16, 192)),
        "a storm of long bursts, 192 kS/s": (192e3, _band(0), _bursts(320, 512)),
    }
    table = Table(
        "Noise blanker: block time", "stream", "repaired", "rate", "hilbert_fc(63)", "ratio"
    )
    real = band.real.astype("f4")
    for name, (rate, clean, impulses) in cases.items():
        share, signal = (
            _repaired_share(name, rate, clean, impulses),
            (clean + impulses).astype("c8"),
        )
        samples = _STOCK_SAMPLES // (8 if share > 0.05 else 1)
        rounds = [
            (
                _block_rate(signal, hilbert.blanker_cc(rate), samples),
                _block_rate(real, filter.hilbert_fc(63), _STOCK_SAMPLES),
            )
            for _ in range(options.runs)
        ]
        ours, stock = (median(column) for column in zip(*rounds, strict=True))
        table.row(name, f"{share:.1%}", ours, stock, f"{ours / stock:.2f}x")
