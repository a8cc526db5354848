# SPDX-License-Identifier: GPL-3.0-or-later
"""The command in a Python that lacks what Windows' lacks."""

import signal
import subprocess
import sys

import pytest
from support.command import run
from support.flow import wait_until
from support.signals import cosine

AS_ON_WINDOWS = """
import runpy, select, signal, sys
del select.poll, signal.SIGHUP, signal.SIGPIPE
sys.modules.update(dict.fromkeys(["fcntl", "pty", "resource", "termios"]))
runpy.run_module("gnuradio.hilbert", run_name="__main__")
"""
SHIFT = ("--rate", "8k", "--format", "f32", "--freq", "50")
SAMPLES = cosine(0.1, 100_000).astype("f4").tobytes()  # more than a pipe holds


def started(out):
    command = [sys.executable, "-c", AS_ON_WINDOWS, "shift", "-", out, *SHIFT]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(command, **pipes)


@pytest.mark.parametrize("interrupted", [False, True])
def test_a_pipe_gives_what_a_file_does(interrupted, tmp_path):
    (tmp_path / "in").write_bytes(SAMPLES)
    run("shift", tmp_path / "in", tmp_path / "file.f32", *SHIFT)
    with started(tmp_path / "pipe.f32") as process:
        process.stdin.write(SAMPLES)
        process.stdin.flush()
        if interrupted:  # once it is writing, with the pipe still open
            wait_until(lambda: any(part.stat().st_size for part in tmp_path.glob(".*.part")))
            process.send_signal(signal.SIGINT)
        else:
            process.stdin.close()
        assert process.wait(60) == 130 * interrupted, process.stderr.read()
    assert (tmp_path / "pipe.f32").read_bytes() == (tmp_path / "file.f32").read_bytes()


def test_a_reader_that_leaves_ends_it_quietly():
    with started("-") as process:
        process.stdout.close()
        _, said = process.communicate(SAMPLES, timeout=60)
    assert (process.returncode, said) == (141, b"")
