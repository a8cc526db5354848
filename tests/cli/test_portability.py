# SPDX-License-Identifier: GPL-3.0-or-later
"""The command and the Channel Sink in a Python that lacks what Windows' lacks."""

import signal
import subprocess
import sys

import pytest
import soundfile
from support.command import run
from support.flow import wait_until
from support.signals import cosine

AS_ON_WINDOWS = """
import os, select, signal, sys
del os.O_NONBLOCK, os.mkfifo, select.poll, select.PIPE_BUF
del signal.SIGHUP, signal.SIGPIPE, signal.pthread_sigmask
sys.modules.update(dict.fromkeys(["fcntl", "pty", "resource", "termios"]))
"""
COMMAND = AS_ON_WINDOWS + "from gnuradio.hilbert.cli import run; run()"
SHIFT = ("--rate", "8k", "--format", "f32", "--freq", "50")
SAMPLES = cosine(0.1, 100_000).astype("f4").tobytes()  # more than a pipe holds


def started(out):
    command = [sys.executable, "-c", COMMAND, "shift", "-", out, *SHIFT]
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


def test_the_channel_sink_writes_its_files(tmp_path):
    program = """
from gnuradio import blocks, gr, hilbert
top, sink = gr.top_block(), hilbert.channel_sink_f("{time}_{freq}.wav", 1000, [7], start_time=0)
top.connect(blocks.vector_source_f([0.5] * 100), sink)
top.run()
"""
    subprocess.run([sys.executable, "-c", AS_ON_WINDOWS + program], cwd=tmp_path, check=True)
    assert list(soundfile.read(tmp_path / "19700101T000000Z_7.wav")[0]) == [0.5] * 100
