# SPDX-License-Identifier: GPL-3.0-or-later
"""What a fast-convolution channelizer spends before its first channel.

For each lot, 20 ms of int16 at 64.8 MS/s, that is a conversion to float and one real FFTW
transform of 1,620,000 points.
"""

import ctypes
import ctypes.util
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np

from .checks import Array, WrongOutput
from .table import Table

LOT, _POINTS = 1_296_000, 1_620_000  # 20 ms, and the same with a quarter of overlap
_FFTW_ESTIMATE = 64


def _transform() -> Callable[[], Array]:
    fftw = ctypes.CDLL(ctypes.util.find_library("fftw3f"))
    fftw.fftwf_plan_dft_r2c_1d.restype = ctypes.c_void_p
    x = np.random.default_rng(1).integers(-1000, 1000, LOT, "i2")
    floats, bins = np.zeros(_POINTS, "f4"), np.zeros(_POINTS // 2 + 1, "c8")
    plan = ctypes.c_void_p(
        fftw.fftwf_plan_dft_r2c_1d(_POINTS, floats.ctypes, bins.ctypes, _FFTW_ESTIMATE)
    )

    def work() -> Array:
        floats[-LOT:] = x
        fftw.fftwf_execute(plan)
        return bins

    energy = np.sum(np.abs(work()) ** 2, dtype=float) * 2 / _POINTS
    if not np.isclose(energy, np.sum(floats**2, dtype=float), rtol=1e-3):
        raise WrongOutput("the yardstick's transform does not hold its input's energy")
    return work


def ms(
    work: Callable[[], Any], calls: int = 10, clock: Callable[[], float] = time.process_time
) -> float:
    """For one call."""
    start = clock()
    for _ in range(calls):
        work()
    return (clock() - start) / calls * 1e3


class YardstickTable(Table):
    def __init__(self, title: str, runs: int) -> None:
        columns = ("job", "ours", "yardstick", "ratio", "of a core")
        super().__init__(f"{title}: milliseconds of CPU for 20 ms", *columns)
        self._transform, self._runs = _transform(), runs

    def measure(self, name: str, ours: Callable[[], float]) -> None:
        """`ours` gives milliseconds for a lot."""
        rounds = [(ours(), ms(self._transform)) for _ in range(self._runs)]
        own, theirs = map(median, zip(*rounds, strict=True))
        ratio = median(b / a for a, b in rounds)
        self.row(name, f"{own:.2f}", f"{theirs:.2f}", f"{ratio:.1f}x", f"{own / 20:.0%}")
