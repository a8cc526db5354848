# SPDX-License-Identifier: GPL-3.0-or-later
"""Libraries that have no block, beside our kernels on the same arrays."""

import ctypes
import ctypes.util
import time
from argparse import Namespace
from collections.abc import Callable
from statistics import median

import numpy as np
import scipy.signal
from gnuradio import hilbert

from .checks import Array, is_tone
from .table import Table

Work = Callable[[], Array]


def _compare(table: Table, name: str, ours: Work, theirs: Work, samples: int, runs: int) -> None:
    def rate(work: Work) -> float:
        start = time.perf_counter()
        work()
        return samples / (time.perf_counter() - start) / 1e6

    our_rate, their_rate = map(
        median, zip(*[(rate(ours), rate(theirs)) for _ in range(runs)], strict=True)
    )
    table.row(name, our_rate, their_rate, f"{our_rate / their_rate:.1f}x")


def liquid(options: Namespace) -> None:
    path = ctypes.util.find_library("liquid")
    if path is None:
        print("\nNo liquid-dsp rows: it is not installed.")
        return
    library = ctypes.CDLL(path)
    library.firhilbf_create.restype = ctypes.c_void_p
    transformer = ctypes.c_void_p(library.firhilbf_create(12, ctypes.c_float(80)))  # 49 taps
    x = np.cos(2 * np.pi * 0.3125 * np.arange(1 << 20)).astype("f4")
    converter = hilbert.kernel.downconverter_fc(1, 0.25, 0.4, 2)

    def theirs() -> Array:
        y = np.empty(len(x) // 2, "c8")
        library.firhilbf_decim_execute_block(transformer, x.ctypes, len(y), y.ctypes)
        return y

    is_tone(0.125, 79)("our kernel", converter.process(x))
    is_tone(0.125, 60, gain_db=6.1)("liquid-dsp", theirs())
    table = Table("Kernels on arrays, beside liquid-dsp", "job", "ours", "liquid", "ratio")
    _compare(
        table,
        "real to complex, 2:1 (firhilbf)",
        lambda: converter.process(x),
        theirs,
        len(x),
        options.runs,
    )
    library.firhilbf_destroy(transformer)


def scipy_hilbert(options: Namespace) -> None:
    table = Table(
        "hilbert.analytic (300 Hz at 48 kHz, 80 dB) beside scipy.signal.hilbert, on float32",
        "length",
        "ours",
        "scipy",
        "ratio",
    )
    for name, length in (("1,048,576", 1 << 20), ("1,000,003, a prime", 1_000_003)):
        freq = 100_000 / length
        x = np.cos(2 * np.pi * freq * np.arange(length)).astype("f4")

        def ours(x: Array = x) -> Array:
            return hilbert.analytic(x, 48000, 300)

        def theirs(x: Array = x) -> Array:
            return scipy.signal.hilbert(x)

        is_tone(freq, 79)("hilbert.analytic", ours()[:-200])
        is_tone(freq, 79)("scipy.signal.hilbert", theirs())
        _compare(table, name, ours, theirs, length, options.runs)
