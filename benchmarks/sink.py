# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink's CPU for 1024 channels at 12 kS/s into WAV files, beside the yardstick."""

import tempfile
import time
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pmt
import soundfile
from gnuradio import blocks, gr, hilbert

from .channels import OUT_RATE
from .checks import Array, WrongOutput
from .yardstick import YardstickTable

_CHANNELS, _SECONDS = 1024, 15
_CALL = 120  # samples; 10 ms, which is what a Receiver gives at once
_LOOP = 5 * _CALL
_OPEN = range(0, _CHANNELS, 10)

# Each with its split, the channels that are written, and the peak of the samples.
_JOBS: dict[str, tuple[Any, range, float]] = {
    "1024 channels, files of 15 s": (15, range(_CHANNELS), 0.9),
    "the same, with every channel clipping": (15, range(_CHANNELS), 1.2),
    "by squelch, a tenth of them open": ("squelch", _OPEN, 0.9),
    "by squelch, all shut": ("squelch", range(0), 0),
}


class _TimedSink(hilbert.channel_sink_f):
    """Counts its thread's whole CPU: the scheduler's part, the system's, and the last files'."""

    def stop(self) -> bool:
        stopped = super().stop()
        self.seconds = time.thread_time()
        return stopped

    def _log_report(self, report: Any) -> None:
        report.notes.clear()  # one job clips on purpose
        super()._log_report(report)


def _sink_ms(x: Array, split: Any, written: range) -> float:
    """For 20 ms."""
    count, top = round(_SECONDS * OUT_RATE), gr.top_block()
    head = blocks.head(4 * _CHANNELS, count)
    with tempfile.TemporaryDirectory() as folder:
        sink = _TimedSink(
            Path(folder, "{channel}.wav"), OUT_RATE, range(_CHANNELS), split=split, start_time=0
        )
        head.set_output_multiple(_CALL)
        sink.set_max_noutput_items(_CALL)
        opening = blocks.vector_source_f(x.ravel(), False, _CHANNELS, _openings(written))
        rest = blocks.vector_source_f(x.ravel(), True, _CHANNELS)
        joined = blocks.stream_mux(4 * _CHANNELS, [_LOOP, count])
        top.connect(opening, (joined, 0))
        top.connect(rest, (joined, 1))
        top.connect(joined, head, sink)
        top.run()
        _check(Path(folder), x, written, count)
    return sink.seconds / _SECONDS * 20


def _openings(channels: range) -> list[Any]:
    key = pmt.intern("channel_squelch_sob")
    values = (pmt.make_tuple(pmt.from_long(channel), pmt.PMT_NIL) for channel in channels)
    return [gr.python_to_tag({"offset": 0, "key": key, "value": value}) for value in values]


def _check(folder: Path, x: Array, written: range, count: int) -> None:
    if {path.name for path in folder.iterdir()} != {f"{channel}.wav" for channel in written}:
        raise WrongOutput("the sink has not left one file for each open channel")
    for channel in written:
        loop = np.rint(32767 * x[:, channel]).clip(-32768, 32767)
        codes = soundfile.read(folder / f"{channel}.wav", dtype="int16")[0]
        if len(codes) != count or (codes.reshape(-1, _LOOP) != loop).any():
            raise WrongOutput(f"the sink's file of channel {channel} does not hold its samples")


def sink_cpu(options: Namespace) -> None:
    table = YardstickTable("Channel Sink, from 12 kS/s into WAV files", options.runs)
    rng = np.random.default_rng(1)
    for name, (split, written, peak) in _JOBS.items():
        x = rng.uniform(-peak, peak, (_LOOP, _CHANNELS)).astype("f4")
        table.measure(name, partial(_sink_ms, x, split, written))
