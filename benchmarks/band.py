# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph CPU of a whole band."""

import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from gnuradio import blocks, gr, hilbert

from .channels import BANDWIDTH, OUT_RATE, RATE, band, check_tones, dials, usb_receivers
from .checks import Array, WrongOutput, is_tone
from .flowgraph_cpu import cpu_seconds
from .yardstick import YardstickTable

_LOTS = 250
_FM_RATE, _FM_AUDIO, _FM_TONE = 20e6, 8000, 1000
_FM_DIALS = 25e3 * (np.arange(800) - 399.5)


def _run(path: Path, block: Any, rate: float, lots: int, sinks: list[Any]) -> float:
    """Milliseconds for a lot."""
    return cpu_seconds(path, [block], round(rate / 50 * lots), *sinks) / lots * 1e3


def _packed_rows(path: Path, block: Any, rate: float, lots: int) -> Array:
    count = block.output_signature().sizeof_stream_item(0) // gr.sizeof_float
    sink = blocks.vector_sink_f(count)
    _run(path, block, rate, lots, [sink])
    return np.reshape(sink.data(), (-1, count)).T


def _into_nothing(path: Path, block: Any, rate: float) -> float:
    sink = blocks.null_sink(block.output_signature().sizeof_stream_item(0))
    return _run(path, block, rate, _LOTS, [sink])


def _usb(path: Path, count: int) -> Callable[[], float]:
    np.tile(band(count)[0], 5).tofile(path)

    def make() -> Any:
        return usb_receivers(hilbert, count, packed=True)

    check_tones("USB", _packed_rows(path, make(), OUT_RATE, 5), 0.5)
    return lambda: _into_nothing(path, make(), OUT_RATE)


def _usb_into_files(path: Path, count: int) -> Callable[[], float]:
    np.tile(band(count)[0], 5).tofile(path)

    def run() -> float:
        with tempfile.TemporaryDirectory() as folder:
            pattern = Path(folder, "{freq}.wav")
            sink = hilbert.channel_sink_f(pattern, OUT_RATE, dials(count), split=15, start_time=0)
            taken = _run(path, usb_receivers(hilbert, count, packed=True), OUT_RATE, 750, [sink])
            ends = [soundfile.read(f"{folder}/{dial:.0f}.wav", start=-480) for dial in dials(count)]
            check_tones("the files", np.array([samples for samples, _ in ends]), 0.5)
        return taken

    return run


def _nfm(path: Path, count: int) -> Callable[[], float]:
    """Every tenth dial has a station, 30 dB above its channel's noise."""
    rng, t = np.random.default_rng(1), np.arange(round(_FM_RATE / 50)) / _FM_RATE
    freqs = _FM_DIALS[:count]
    carriers = sum(np.exp(2j * np.pi * (freq * t + rng.random())) for freq in freqs[::10])
    lot = carriers * np.exp(2.5j * np.sin(2 * np.pi * _FM_TONE * t))
    noise = rng.standard_normal((10 * len(t), 2)) @ [1, 1j] * np.sqrt(_FM_RATE / 12500 / 2000)
    ((np.tile(lot, 10) + noise) / 100).astype("c8").tofile(path)

    def make() -> Any:
        return hilbert.receiver_cf(_FM_RATE, freqs, "nfm", _FM_AUDIO, squelch_snr_db=6, packed=True)

    rows = _packed_rows(path, make(), _FM_AUDIO, 25)
    if list(np.flatnonzero(rows.any(axis=1))) != list(range(0, count, 10)):
        raise WrongOutput("the open channels are not those with a station")
    for row in rows[::10]:
        is_tone(_FM_TONE / _FM_AUDIO, 30, gain_db=0.5)("FM", 4 * row)  # half the full deviation
    return lambda: _into_nothing(path, make(), _FM_AUDIO)


def _separate_ports(path: Path, count: int) -> Callable[[], float]:
    x, level = band(count)
    np.tile(x, 5).tofile(path)

    def run(lots: int, sinks: list[Any]) -> float:
        tuner = hilbert.tuner_sc(RATE, dials(count), BANDWIDTH, OUT_RATE)
        return _run(path, tuner, OUT_RATE, lots, sinks)

    kept = [blocks.vector_sink_c() for _ in range(count)]
    run(2, kept)
    check_tones("the ports", np.array([sink.data()[:480] for sink in kept]), level)
    return lambda: run(_LOTS, [blocks.null_sink(gr.sizeof_gr_complex) for _ in kept])


_JOBS = {
    "128 USB receivers, packed": (_usb, 128),
    "1024 USB receivers, packed": (_usb, 1024),
    "1024 USB receivers into WAV files": (_usb_into_files, 1024),
    "800 NFM receivers, a tenth open, packed": (_nfm, 800),
    "Tuner, 64 separate ports": (_separate_ports, 64),
}


def flowgraph_cpu(options: Namespace) -> None:
    table = YardstickTable("Whole flowgraphs", options.runs)
    with tempfile.TemporaryDirectory() as folder:
        for name, (prepare, count) in _JOBS.items():
            if options.only in name:
                table.measure(name, prepare(Path(folder, "band.raw"), count))
