# SPDX-License-Identifier: GPL-3.0-or-later
"""Running gr_hilbert as a user does."""

import contextlib
import io
import os
import subprocess
import sys

import numpy as np
import soundfile
from gnuradio.hilbert.cli import console, main

PROGRAM = [sys.executable, "-m", "gnuradio.hilbert"]


def attempt(*words, **how):
    return subprocess.run(
        [*PROGRAM, *map(str, words)], capture_output=True, check=False, timeout=120, **how
    )


def succeed(*words, **how):
    result = attempt(*words, **how)
    assert result.returncode == 0, result.stderr.decode()
    return result


def refusal(*words, **how):
    """The one line with which it fails."""
    result = attempt(*words, **how)
    lines = result.stderr.decode().splitlines()
    assert result.returncode in (1, 2), lines
    assert len(lines) == 1, lines
    return lines[0]


MEASURED = """
import resource, subprocess, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
status = subprocess.run(sys.argv[1:]).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(status, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
"""


def measured(*words):
    """Its exit status, processor seconds, peak MiB and notes."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}
    result = subprocess.run(
        [sys.executable, "-c", MEASURED, *PROGRAM, *map(str, words)],
        capture_output=True,
        text=True,
        env=environment,
        check=True,
        timeout=600,
    )
    return *map(float, result.stdout.split()[-3:]), result.stderr


def save(path, samples, rate):
    columns = (
        np.stack([samples.real, samples.imag], axis=1) if np.iscomplexobj(samples) else samples
    )
    soundfile.write(path, columns, rate, "FLOAT")
    return path


def load(path):
    if path.suffix != ".wav":
        return np.fromfile(path, "<c8" if path.suffix == ".cf32" else "<f4")
    samples, _ = soundfile.read(path)
    return samples if samples.ndim == 1 else samples[:, 0] + 1j * samples[:, 1]


def call(*words):
    """In this process, which saves a start-up. Returns the status and what was said."""
    with contextlib.redirect_stderr(io.StringIO()) as said:
        console._held.clear()
        try:
            return main(list(map(str, words))), said.getvalue()
        except SystemExit as usage:
            return usage.code, said.getvalue()


def run(*words):
    status, said = call(*words)
    assert status == 0, said
    return said
