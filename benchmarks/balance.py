# SPDX-License-Identifier: GPL-3.0-or-later
"""I/Q balance: block time against the stock Hilbert transformer, and beside gr-iqbal."""

from argparse import Namespace
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr, hilbert

from . import jobs
from .checks import Array, WrongOutput
from .table import Table

_SAMPLES = 1 << 24  # of each timed run
_FREQS = [jobs.whole(f) for f in (-0.44, -0.21, 0.03, 0.13, 0.37)]
_ERRORS = {
    "1 dB, 5°": (1, np.radians(5), 0),
    "and 0.1 samples": (1, np.radians(5), 0.1),
    "and 1 sample": (1, np.radians(5), 1),
}

# Connects its blocks to a source, and returns them. The last one has the output.
Wiring = Callable[[Any, Any], list[Any]]


def _band(error: tuple[float, float, float], length: int) -> Array:
    """Five tones, each 40 dB above the noise."""
    tones = hilbert.reference.iq_imbalance(sum(jobs.tone(f) for f in _FREQS), *error)
    noise = np.random.default_rng(1).standard_normal(2 * length).view(complex) / np.sqrt(2)
    return (0.1 * (np.resize(tones, length) + 0.01 * noise)).astype("c8")


def _alone(make: Callable[[], Any]) -> Wiring:
    def wire(top: Any, source: Any) -> list[Any]:
        block = make()
        top.connect(source, block)
        return [block]

    return wire


def _ours(rate: float, **how: bool) -> Wiring:
    return _alone(lambda: hilbert.iq_balance_cc(rate, **how))


def _iqbal(period: int) -> Wiring:
    def wire(top: Any, source: Any) -> list[Any]:
        from gnuradio import iqbalance

        optimizer, fixer = iqbalance.optimize_c(period), iqbalance.fix_cc(0, 0)
        top.connect(source, optimizer)
        top.connect(source, fixer)
        top.msg_connect(optimizer, "iqbal_corr", fixer, "iqbal_corr")
        return [optimizer, fixer]

    return wire


def _rate(signal: Array, wire: Wiring) -> float:
    top, head = gr.top_block(), blocks.head(signal.itemsize, _SAMPLES)
    source = blocks.vector_source_c if np.iscomplexobj(signal) else blocks.vector_source_f
    top.connect(source(signal.tolist(), True), head)
    chain = wire(top, head)
    top.connect(chain[-1], blocks.null_sink(gr.sizeof_gr_complex))
    top.run()
    work = sum(block.pc_work_time_total() for block in chain) / gr.high_res_timer_tps()
    return _SAMPLES / work / 1e6


def _rejection(error: tuple[float, float, float], wire: Wiring) -> float:
    """Of the worst image, after 3 s at 48 kS/s. gr-iqbal's messages need the run to be paced."""
    length, kept = 3 * 48000 + 8192, 8192
    top, sink = gr.top_block(), blocks.vector_sink_c()
    paced = blocks.throttle(gr.sizeof_gr_complex, 5 * 48000)
    top.connect(blocks.vector_source_c(_band(error, length).tolist()), paced)
    chain = wire(top, paced)
    top.connect(chain[-1], sink)
    top.run()
    freqs = np.concatenate([_FREQS, np.negative(_FREQS)])
    basis = np.exp(2j * np.pi * np.outer(np.arange(kept), freqs))
    levels = np.abs(np.linalg.lstsq(basis, np.array(sink.data())[-kept:], rcond=None)[0])
    return float(20 * np.log10(np.min(levels[: len(_FREQS)] / levels[len(_FREQS) :])))


def balance(options: Namespace) -> None:
    rivals = {"iq_balance_cc": _ours(48000)}
    timed = {
        "iq_balance_cc, 48 kS/s": _ours(48000),
        "iq_balance_cc, 2.4 MS/s": _ours(2.4e6),
        "iq_balance_cc, 2.4 MS/s, DC left in": _ours(2.4e6, remove_dc=False),
    }
    try:
        from gnuradio import iqbalance  # noqa: F401
    except ImportError:
        print("\ngr-iqbal is not installed, so its rows are left out.")
    else:
        # gr-osmosdr has it estimate five times a second.
        rivals["gr-iqbal"] = timed["gr-iqbal, 48 kS/s"] = _iqbal(48000 // 5)
        timed["gr-iqbal, 2.4 MS/s"] = _iqbal(2_400_000 // 5)

    table = Table("I/Q balance: the worst image after 3 s, in dB down", "block", *_ERRORS)
    rivals["none"] = _alone(lambda: blocks.copy(gr.sizeof_gr_complex))
    for name, wire in rivals.items():
        found = [_rejection(error, wire) for error in _ERRORS.values()]
        if name == "iq_balance_cc" and min(found) < 60:
            raise WrongOutput(f"{name}: an image is only {min(found):.1f} dB down")
        table.row(name, *found)

    table = Table(
        "I/Q balance: block time, estimation included",
        "block",
        "rate",
        "hilbert_fc(63)",
        "ratio",
    )
    signal, yardstick = (
        _band(_ERRORS["and 0.1 samples"], 8 * jobs.LENGTH),
        _alone(lambda: filter.hilbert_fc(63)),
    )
    real = signal.real.copy()
    rounds = [
        [_rate(real, yardstick), *(_rate(signal, wire) for wire in timed.values())]
        for _ in range(options.runs)
    ]
    stock, *rates = (median(column) for column in zip(*rounds, strict=True))
    for name, rate in zip(timed, rates, strict=True):
        table.row(name, rate, stock, f"{rate / stock:.1f}x")
