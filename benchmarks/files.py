# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole command on an int16 file, start-up included, and on one ten times as long."""

import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from statistics import median

import numpy as np

from .checks import is_tone
from .table import Table

_PIECE = 1 << 20
# The command runs under a small parent: a child's peak memory starts at its parent's.
_MEASURE = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _command(source: Path, output: Path) -> tuple[float, float]:
    """Seconds and MiB."""
    channel = [
        "--rate",
        "128M",
        "--format",
        "s16",
        "--center",
        "14M",
        "--bandwidth",
        "1.6M",
        "--decimation",
        "64",
    ]
    command = [
        sys.executable,
        "-m",
        "gnuradio.hilbert",
        "downconvert",
        source,
        output,
        "--quiet",
        *channel,
    ]
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", _MEASURE, *map(str, command)])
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
            seconds, memory = map(
                median,
                zip(*[_command(source, output) for _ in range(min(options.runs, 3))], strict=True),
            )
            is_tone(0.125, 79, gain_db=0.3)("the command", np.fromfile(output, "c8")[-20_000:-1000])
            table.row(
                f"{pieces * _PIECE:,}", pieces * _PIECE / seconds / 1e6, f"{seconds:.2f}", memory
            )
