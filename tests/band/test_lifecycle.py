# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink when its flowgraph is stopped, locked, started again or abandoned."""

import gc
import os
import subprocess
import sys
import weakref

import numpy as np
import pytest
from gnuradio import blocks, gr, hilbert
from support.band import (
    NOON,
    Running,
    assert_files,
    codes_in,
    names,
    of_channel,
    packed_source,
    reader,
    sound,
)

X, CODES = sound(250, 2)
A, B = CODES.T


def sink(folder, pattern="{freq}_{time:%S}.wav", **how):
    return hilbert.channel_sink_f(folder / pattern, 100, [7, 14], start_time=NOON, **how)


def test_a_stop_in_mid_transmission_completes_it_and_a_new_start_is_shut(tmp_path):
    running = Running(sink(tmp_path, split="squelch"))
    with running:
        running.give(X, [of_channel(0, "freq", 0, 9.0), of_channel(100, "squelch_sob", 0)])
    assert_files(tmp_path, {"9_01.wav": A[100:]})
    with running:  # the dial stays, as the Receiver's does, and the time begins again
        running.give(X, [of_channel(150, "squelch_sob", 0)])
    assert_files(tmp_path, {"9_01.wav": A[100:], "9_01-1.wav": A[150:]})


@pytest.mark.parametrize("depth", [1, 2])
def test_lock_and_unlock_neither_cut_a_file_nor_show_it(depth, tmp_path):
    with Running(sink(tmp_path, split="squelch", min_duration=3)) as running:
        running.give(X, [of_channel(0, "squelch_sob", 1)])
        for _ in range(2):
            for step in ["lock"] * depth + ["unlock"] * depth:
                getattr(running.top, step)()
            assert list(tmp_path.glob("*.wav")) == []
            running.give(X)
    assert_files(tmp_path, {"14_00.wav": np.tile(B, 3)})


def test_lock_and_unlock_do_not_end_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "7.f32")
    with reader(tmp_path / "7.f32") as pipe, Running(sink(tmp_path, "{freq}.f32")) as running:
        running.give(X)
        running.top.lock()
        running.top.unlock()
        assert pipe.read() == X[:, 0].tobytes()
        assert pipe.read() is None  # and not b"", which is the end


def test_a_sink_that_is_taken_out_under_lock_completes_its_files(tmp_path):
    with Running(sink(tmp_path)) as running:
        running.give(X)
        running.top.lock()
        running.top.disconnect(running.tap, running.sink)
        running.top.connect(running.tap, blocks.null_sink(8))
        running.top.unlock()
        assert_files(tmp_path, {"7_00.wav": A, "14_00.wav": B})


def test_one_flowgraph_stops_while_another_is_locked(tmp_path):
    with Running(sink(tmp_path / "locked")) as other:
        other.top.lock()
        with Running(sink(tmp_path)) as running:
            running.give(X)
        found = names(tmp_path)
        other.top.unlock()
    assert found == ["14_00.wav", "7_00.wav"]


def test_a_sink_needs_no_name_and_a_finished_flowgraph_is_not_kept(tmp_path):
    top = gr.top_block()
    top.connect(packed_source(X), sink(tmp_path))
    gc.collect(0)
    top.run()
    assert_files(tmp_path, {"7_00.wav": A, "14_00.wav": B})
    watched = weakref.ref(top)
    del top
    assert watched() is None


def test_a_program_that_ends_without_stopping_its_flowgraphs_completes_their_files(tmp_path):
    program = """
import time
from gnuradio import blocks, gr, hilbert
def started(name):
    top, sink = gr.top_block(), hilbert.channel_sink_f(name, 1000, [0])
    top.connect(blocks.vector_source_f([0.5], True), blocks.throttle(4, 1e5), sink)
    top.start()
    while sink.nitems_read(0) < 1500:
        time.sleep(0.01)
    return top
started("dropped.wav")
kept, locked = started("kept.wav"), started("locked.wav")
locked.lock()
raise SystemExit(3)
"""
    how = {"cwd": tmp_path, "capture_output": True, "timeout": 60, "check": False}
    result = subprocess.run([sys.executable, "-c", program], **how)
    assert (result.returncode, result.stderr) == (3, b"")
    assert names(tmp_path) == ["dropped.wav", "kept.wav", "locked.wav"]
    for name in names(tmp_path):
        assert np.count_nonzero(codes_in(tmp_path / name) == 16384) >= 1500
