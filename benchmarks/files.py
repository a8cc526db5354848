# SPDX-License-Identifier: GPL-3.0-or-later
"""Files: a whole command, start-up included, and the Recording Source beside stock blocks."""

import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import soundfile
from gnuradio import blocks, gr, hilbert

from .checks import is_tone
from .table import Table

_PIECE = 1 << 20
_SOURCE_FILES = ("cu8", "cs16 WAV", "cf32")
# The command runs under a small parent: a child's peak memory starts at its parent's.
_MEASURE = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _command(*words: Any) -> tuple[float, float]:
    """Seconds and MiB."""
    command = [sys.executable, "-m", "gnuradio.hilbert", *map(str, words), "--quiet"]
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", _MEASURE, *command])
    return time.perf_counter() - start, int(peak) / 1024


def downconvert(options: Namespace) -> None:
    table = Table(
        "gr_hilbert downconvert, 64:1 from int16 (an RX888 delivers 130)",
        "samples",
        "rate",
        "seconds",
        "MiB",
    )
    piece = np.rint(32000 * np.cos(2 * np.pi * 14.25 / 128 * np.arange(_PIECE))).astype("<i2")
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "in.raw"), Path(folder, "out.cf32")
        for pieces in (100, 1000):
            with source.open("wb") as file:
                for _ in range(pieces):
                    file.write(piece.tobytes())
            channel = "--rate 128M --format s16 --center 14M --bandwidth 1.6M --decimation 64"
            words = ("downconvert", source, output, *channel.split())
            runs = [_command(*words) for _ in range(min(options.runs, 3))]
            seconds, memory = map(median, zip(*runs, strict=True))
            is_tone(0.125, 79, gain_db=0.3)("the command", np.fromfile(output, "c8")[-20_000:-1000])
            table.row(
                f"{pieces * _PIECE:,}", pieces * _PIECE / seconds / 1e6, f"{seconds:.2f}", memory
            )


def demod(options: Namespace) -> None:
    table = Table(
        "gr_hilbert demod usb, to WAV files at 12 kS/s: seconds on the wall",
        "input",
        "1 dial",
        "64 dials",
        "ratio",
    )
    inputs = {
        "10 s of int16 at 64.8 MS/s": ("s16", 64.8e6, 10),
        "60 s of I/Q at 2.4 MS/s": ("cs16", 2.4e6, 60),
    }
    for name, (format, rate, seconds) in inputs.items():
        dials = 15_000 * np.arange(1, 65)
        t = np.arange(round(rate / 1000)) / rate  # whole cycles of each tone
        z = 500 * np.exp(2j * np.pi * np.outer(dials + 1000, t)).sum(axis=0)
        lot = np.tile(np.rint(z.real if format == "s16" else z.view(float)).astype("<i2"), 1000)
        with tempfile.TemporaryDirectory() as folder:
            with (source := Path(folder, "in.raw")).open("wb") as file:
                file.writelines([lot.data] * seconds)
            given = f"--format {format} --rate {rate} --out-rate 12k --center"
            words = ("demod", "usb", source, f"{folder}/{{freq}}.wav", *given.split())
            rounds = [
                [_command(*words, centres)[0] for centres in ("15k", "15k:960k:15k")]
                for _ in range(options.runs)
            ]
            for dial in dials:
                audio = soundfile.read(f"{folder}/{dial}.wav", 2400, 12_000)[0]
                is_tone(1 / 12, 50, gain_db=2)(name, audio)
        times = (f"{median(each):.2f}" for each in zip(*rounds, strict=True))
        table.row(name, *times, f"{median(b / a for a, b in rounds):.1f}")


def _stock_source(path: Path) -> list[Any]:
    """The least that stock blocks can do. For cu8 that leaves out the centring."""
    if path.suffix == ".cf32":
        return [blocks.file_source(gr.sizeof_gr_complex, str(path))]
    if path.suffix == ".cu8":
        converter = blocks.interleaved_char_to_complex(False, 128)
        return [blocks.file_source(gr.sizeof_char, str(path)), converter]
    converter = blocks.interleaved_short_to_complex(False, False, 32768)
    return [blocks.file_source(gr.sizeof_short, str(path), offset=22), converter]  # past the header


def _our_source(path: Path) -> list[Any]:
    return [hilbert.recording_source_c(path, rate=2.4e6, iq=True)]


def _cpu_seconds(chain: list[Any], *ending: Any) -> float:
    top = gr.top_block()
    top.connect(*chain, *(ending or [blocks.null_sink(gr.sizeof_gr_complex)]))
    start = time.process_time()
    top.run()
    return time.process_time() - start


def source_cpu(options: Namespace) -> None:
    table = Table(
        "Recording Source into a Null Sink, for each second of the process's CPU",
        "file",
        "ours",
        "File Source and converter",
        "CPU, ours/stock",
    )
    tone = np.tile(0.9 * np.exp(2j * np.pi * np.arange(8) / 8), 4 * _PIECE).astype("c8")
    pairs = tone.view("f4").reshape(-1, 2)
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: Path(folder, f"in.{name.split()[-1].lower()}") for name in _SOURCE_FILES}
        np.rint(128 * pairs + 127.5).astype("u1").tofile(paths["cu8"])
        soundfile.write(paths["cs16 WAV"], pairs, 2_400_000, "PCM_16")
        tone.tofile(paths["cf32"])
        for name, path in paths.items():
            sink = blocks.vector_sink_c()
            _cpu_seconds(_our_source(path), blocks.head(gr.sizeof_gr_complex, _PIECE), sink)
            is_tone(1 / 8, 40)(name, np.array(sink.data()) / 0.9)
            runs = [
                [_cpu_seconds(make(path)) for make in (_our_source, _stock_source)]
                for _ in range(options.runs)
            ]
            ours, stock = np.median(runs, axis=0)
            table.row(name, len(tone) / ours / 1e6, len(tone) / stock / 1e6, f"{ours / stock:.2f}")
