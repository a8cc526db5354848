# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink on named pipes, whose readers come, stall and go."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert.recordings.channels import pipes
from support.band import (
    Running,
    codes_in,
    logged,
    names,
    of_channel,
    reader,
    record,
    sound,
    transmission,
)

RATE = 8000
X, CODES = sound(RATE, 2)


def sink(folder, suffix="f32", **how):
    """Its first channel goes to a pipe, and its second to a file."""
    os.mkfifo(folder / f"7.{suffix}")
    return hilbert.channel_sink_f(folder / f"{{freq}}.{suffix}", RATE, [7, 14], **how)


def floats(data):
    return np.frombuffer(data or b"", "f4")


def test_a_reader_gets_each_sample_at_once_and_then_the_end(tmp_path):
    running = Running(sink(tmp_path))
    with reader(tmp_path / "7.f32") as pipe:
        with running:
            for piece in np.split(X[:30], 3):
                running.give(piece)
                assert np.array_equal(floats(pipe.read()), piece[:, 0])
        assert pipe.read() == b""
    assert names(tmp_path) == ["14.f32"]


def test_each_reader_of_a_wav_gets_a_header_and_then_the_present(tmp_path, capfd):
    with Running(sink(tmp_path, "wav")) as running:
        for first in (0, 200, 400):
            running.give(X[first : first + 100])  # to no reader
            with reader(tmp_path / "7.wav") as pipe:
                running.give(X[first + 100 : first + 200])
                assert np.array_equal(
                    codes_in(io.BytesIO(pipe.read())), CODES[first + 100 :][:100, 0]
                )
    assert np.array_equal(codes_in(tmp_path / "14.wav"), CODES[:600, 1])
    assert logged(capfd) == []


def test_a_reader_that_left_in_mid_sample_leaves_nothing_to_the_next(tmp_path):
    with Running(sink(tmp_path, split="squelch")) as running:
        with reader(tmp_path / "7.f32") as pipe:
            running.give(X[:100], transmission(0, 0, 50))
            pipe.read(3)
        running.give(X[:100])
        with reader(tmp_path / "7.f32") as pipe:
            running.give(X[:100], transmission(0, 60, 70))
            assert np.array_equal(floats(pipe.read()), X[60:70, 0])


def test_a_stalled_reader_stalls_nothing_and_never_gets_a_torn_sample(tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(pipes, "_PATIENCE", 0.01)
    ramp, heard = np.arange(60 * RATE, dtype="f4")[:, None].repeat(2, axis=1), b""
    running = Running(sink(tmp_path))
    with reader(tmp_path / "7.f32") as pipe:
        with running:
            for piece in np.array_split(ramp, 7):
                running.give(piece)
                heard += pipe.read(50_001)
        samples = floats(heard + pipe.read())
    assert np.isin(samples, ramp).all()
    assert 0 < np.diff(samples).min() < np.diff(samples).max()
    assert (tmp_path / "14.f32").read_bytes() == ramp[:, 1].tobytes()
    (line,) = logged(capfd)
    assert "7.f32: its reader does not keep up" in line


def test_a_reader_that_pauses_for_some_seconds_loses_nothing(tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(pipes, "_PATIENCE", 60)
    x, running = np.tile(X, (8, 1)), Running(sink(tmp_path))
    with reader(tmp_path / "7.f32") as pipe, ThreadPoolExecutor() as threads:
        with running:
            running.give(x)
            os.set_blocking(pipe.fileno(), True)
            heard = threads.submit(pipe.read)
        assert np.array_equal(floats(heard.result()), x[:, 0])
    assert logged(capfd) == []


@pytest.mark.parametrize("split", ["squelch", 0.25])
def test_a_pipe_stays_open_from_one_transmission_or_period_to_the_next(split, tmp_path):
    running = Running(sink(tmp_path, split=split, min_duration=0.2))
    with reader(tmp_path / "7.f32") as pipe, running:
        running.give(X, [*transmission(0, 10, 20), *transmission(0, 5000, 5010)])
        wanted = X[np.r_[10:20, 5000:5010], 0] if split == "squelch" else X[:, 0]
        assert np.array_equal(floats(pipe.read()), wanted)
        assert pipe.read() is None


def test_a_pipe_is_fed_by_the_first_channel_that_is_tuned_to_its_name(tmp_path):
    made = sink(tmp_path)
    tags = [of_channel(100, "freq", 0, 9.0), of_channel(200, "freq", 1, 7.0)]
    with reader(tmp_path / "7.f32") as pipe:
        record(X, made, tags=[*tags, of_channel(300, "freq", 0, 7.0)])
        assert np.array_equal(floats(pipe.read()), np.r_[X[:100, 0], X[200:, 1]])
    assert (tmp_path / "9.f32").read_bytes() == X[100:300, 0].tobytes()
    assert (tmp_path / "7-1.f32").read_bytes() == X[300:, 0].tobytes()


def test_a_file_that_takes_a_pipes_name_is_not_written_to(tmp_path):
    with Running(sink(tmp_path, "wav")) as running:
        running.give(X)
        (tmp_path / "7.wav").unlink()
        (tmp_path / "7.wav").write_text("mine")
        running.give(X)
    assert (tmp_path / "7.wav").read_text() == "mine"


def test_a_format_that_needs_a_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match="7.npy is a named pipe"):
        sink(tmp_path, "npy")


def test_a_reader_that_goes_kills_no_program_that_wants_sigpipe(tmp_path):
    """It goes between the sink's look at the pipe and its write."""
    program = """
import os, select, signal
from gnuradio import blocks, gr, hilbert
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
os.mkfifo("0.f32")
reader, write = [os.open("0.f32", os.O_RDONLY | os.O_NONBLOCK)], os.write
def write_too_late(descriptor, data):
    if data and reader:
        os.close(reader.pop())
    return write(descriptor, data)
os.write = write_too_late
top, sink = gr.top_block(), hilbert.channel_sink_f("{freq}.f32", 100, [0, 1])
top.connect(blocks.vector_source_f([0] * 20, False, 2), sink)
top.run()
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=tmp_path, timeout=60).returncode == 0
    assert (tmp_path / "1.f32").stat().st_size == 40


def test_the_sink_works_without_what_windows_lacks(tmp_path, monkeypatch):
    for module, name in [(os, "O_NONBLOCK"), (os, "link"), (os, "sysconf")]:
        monkeypatch.delattr(module, name)
    monkeypatch.setattr(pipes, "signal", None)
    monkeypatch.setattr(pipes, "select", None)
    record(X, hilbert.channel_sink_f(tmp_path / "{freq}.wav", RATE, [7, 14]))
    assert np.array_equal(codes_in(tmp_path / "14.wav"), CODES[:, 1])
