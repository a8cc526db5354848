# SPDX-License-Identifier: GPL-3.0-or-later
"""The planner's cost model against the clock: is its choice as quick as those it passed over?

Kernels run on arrays, by the thread's CPU time. The model's nanoseconds belong to one processor,
so look for the same `measured/model` in every row, and for a choice near the quickest.
"""

import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import Any

import numpy as np
from gnuradio.hilbert import hilbert_python as native
from gnuradio.hilbert.constructors.converters import native_plan
from gnuradio.hilbert.design.converter import search, up_and_down

from . import jobs
from .checks import Array, is_tone
from .table import Table

_CENTRE = 0.1734
_RIVALS = 8
_MOST_STAGES = 3


def _ways(sketcher: search.Sketcher, turned: bool, way: search.Way) -> Iterator[search.Way]:
    before = way[-1].before * way[-1].factor if way else 1
    for step, last in sketcher.next_steps(before, None, turned and not way):
        if last:
            yield [*way, step]
        elif len(way) + 1 < _MOST_STAGES:
            yield from _ways(sketcher, turned, [*way, step])


def _rivals(chosen: up_and_down.Sketch) -> list[up_and_down.Sketch]:
    """The model's best plan for each other first factor, since that decides most of the time."""
    sketcher = search.Sketcher(chosen.channel, up_and_down.FRONT_END_RIPPLE)
    best: dict[int, search.Way] = {}
    for way in sorted(_ways(sketcher, chosen.channel.real, []), key=search.ns_of):
        if way[0].factor != chosen.steps[0].factor:
            best.setdefault(way[0].factor, way)
    return [replace(chosen, steps=way) for way in best.values()][:_RIVALS]


def _name(sketch: up_and_down.Sketch) -> str:
    return " x ".join(str(step.factor) for step in sketch.steps)


def _checked_kernel(sketch: up_and_down.Sketch, signal: Array, freq: float) -> Any:
    decimation = sketch.channel.factor
    make = native.kernel_downconverter_fc if sketch.channel.real else native.kernel_downconverter_cc
    kernel = make(1, _CENTRE, native_plan(sketch.design()), False)
    output = [kernel.process(signal) for _ in range(1 + 100 * decimation // len(signal))]
    is_tone((freq - _CENTRE) * decimation, 79)(_name(sketch), np.concatenate(output))
    return kernel


def _ns(kernel: Any, signal: Array) -> float:
    calls = 16
    start = time.thread_time_ns()
    for _ in range(calls):
        kernel.process(signal)
    return (time.thread_time_ns() - start) / (calls * len(signal))


def cost_model(options: Namespace) -> None:
    table = Table(
        "Plans for a channel of 80% of the output rate, in nanoseconds for each input sample",
        "job",
        "  chosen stages",
        "model",
        "measured",
        "measured/model",
        "quickest stages",
        "chosen/quickest",
    )
    for real in (True, False):
        for decimation in (5, 16, 25, 50, 125, 256, 1350, 5400):
            freq = jobs.whole(_CENTRE + 0.1 / decimation)
            signal = jobs.tone(freq).real.astype("f4") if real else jobs.tone(freq).astype("c8")
            chosen = up_and_down.sketch_front_end(1, 0.8 / decimation, decimation, 80, real=real)
            sketches = [chosen, *_rivals(chosen)]
            kernels = [_checked_kernel(sketch, signal, freq) for sketch in sketches]
            rounds = [[_ns(kernel, signal) for kernel in kernels] for _ in range(8 * options.runs)]
            times = [median(column) for column in zip(*rounds, strict=True)]
            table.row(
                f"{decimation}:1, {'real' if real else 'I/Q'}",
                _name(chosen),
                f"{chosen.ns:.2f}",
                f"{times[0]:.2f}",
                f"{times[0] / chosen.ns:.2f}",
                _name(sketches[int(np.argmin(times))]),
                f"{times[0] / min(times):.2f}",
            )
