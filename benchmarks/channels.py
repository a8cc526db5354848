# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels' time for many channels at 12 kS/s from one ADC."""

import time
from argparse import Namespace
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from gnuradio import hilbert

from .checks import Array, WrongOutput, is_tone
from .table import Table
from .yardstick import LOT, YardstickTable, ms

RATE, BANDWIDTH, OUT_RATE = 64.8e6, 8e3, 12e3
_TONE = 1000  # Hz above each dial


def dials(count: int) -> list[float]:
    return [1e5 + 31_250 * (1024 // count) * i for i in range(count)]


def band(count: int) -> tuple[Array, float]:
    """One lot, which repeats without a seam, with a tone in each channel; and the tones' level."""
    bins = np.zeros(LOT // 2 + 1, complex)
    places = np.rint((np.array(dials(count)) + _TONE) * LOT / RATE).astype(int)
    bins[places] = np.exp(2j * np.pi * np.random.default_rng(1).random(count))
    x = np.fft.irfft(bins) * LOT / 2
    level = 0.99 / np.abs(x).max()
    return np.rint(32768 * level * x).astype("i2"), level


def check_tones(name: str, rows: Array, level: float) -> None:
    for row in rows:
        is_tone(_TONE / OUT_RATE, 70)(name, row / level)


def usb_receivers(home: Any, count: int, **more: Any) -> Any:
    """`home` is hilbert, or hilbert.kernel."""
    return home.receiver_sf(RATE, dials(count), "usb", OUT_RATE, max_bandwidth=3000, **more)


def many(options: Namespace) -> None:
    table = YardstickTable("Kernels, from int16 at 64.8 MS/s", options.runs)

    def row(name: str, kernel: Any, x: Array, level: float) -> None:
        if options.only in name:
            check_tones(name, kernel.process(np.tile(x, 5)), level)
            table.measure(name, partial(ms, partial(kernel.process, x)))

    for count in (16, 64, 256, 1024):
        tuner = hilbert.kernel.tuner_sc(RATE, dials(count), BANDWIDTH, OUT_RATE)
        row(f"Tuner, {count} channels", tuner, *band(count))
    for count in (256, 1024):
        row(f"{count} USB receivers", usb_receivers(hilbert.kernel, count), band(count)[0], 0.5)


def threads(options: Namespace) -> None:
    table = Table(
        "The kernel of 1024 USB receivers: milliseconds on the wall for 20 ms",
        "job",
        "1 thread",
        "2 threads",
        "ratio",
    )
    x, _ = band(1024)
    kernels = [usb_receivers(hilbert.kernel, 1024, threads=count) for count in (1, 2)]
    one, two = (kernel.process(np.tile(x, 5)) for kernel in kernels)
    check_tones("one thread", one, 0.5)
    if not np.array_equal(one, two):
        raise WrongOutput("two threads give other samples than one")
    rounds = [
        [ms(partial(kernel.process, x), 50, time.perf_counter) for kernel in kernels]
        for _ in range(options.runs)
    ]
    times = (f"{median(each):.2f}" for each in zip(*rounds, strict=True))
    table.row("1024 USB receivers", *times, f"{median(a / b for a, b in rounds):.2f}x")


def setters(options: Namespace) -> None:
    """A setter holds the stream up for no longer than it takes, with the next lot's extra time."""
    table = Table("A change to 1024 running receivers", "setter", "ms", "extra ms in the next lot")
    x, _ = band(1024)
    kernel = hilbert.kernel.receiver_sf(RATE, dials(1024), "usb", OUT_RATE, max_bandwidth=9000)
    lot = partial(ms, partial(kernel.process, x), 1)
    changes = {
        "set_mode": ("sam", "usb"),
        "set_bandwidth": (2000, 2700),
        "set_squelch_snr_db": (6, None),
        "set_input_freq": (100, 0),
    }
    for name, values in changes.items():
        rounds = []
        for value in values * options.runs:
            usual = [lot() for _ in range(15)][-1]
            rounds.append((ms(partial(getattr(kernel, name), value), 1), lot() - usual))
        worst = np.median(np.reshape(rounds, (-1, 2, 2)), axis=0).max(axis=0)
        table.row(name, *(f"{value:.1f}" for value in worst))
