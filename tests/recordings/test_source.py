# SPDX-License-Identifier: GPL-3.0-or-later
"""The Recording Source in running flowgraphs."""

import gc
import os
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import blocks, gr, hilbert
from support.flow import data, sink_for, tags_of, wait_until
from support.recordings import (
    CF32,
    CS16,
    RATE,
    Z,
    auxi,
    chunk,
    core,
    kiwi,
    pairs,
    put,
    riff,
    sigmf_pair,
    streamed_flac,
)
from support.signals import lines, phasor

WAV = riff(auxi(7_100_000), chunk(b"data", CS16))
WAV_TIME = (1_681_035_072, 0.5)


def wired(source, *chain):
    top, sink = gr.top_block(), sink_for((source, *chain)[-1])
    top.connect(source, *chain, sink)
    return top, sink


def played(source, *chain):
    top, sink = wired(source, *chain)
    top.run()
    return sink


def tags(sink):
    return [tags_of(sink, key) for key in ("rx_rate", "rx_freq", "rx_time")]


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
@pytest.mark.parametrize(
    ("name", "content", "arguments"),
    [
        ("a.wav", WAV, {}),
        ("a.wav", kiwi(), {}),
        ("a.flac", streamed_flac(), {"iq": True}),
        ("a_8k.cu8", pairs("u1", 128, 128), {}),
        ("a", CF32, {"rate": RATE, "format": "cf32", "start": 0.1, "duration": 0.1}),
    ],
    ids=["auxi", "kiwi", "flac", "cu8", "range"],
)
def test_it_gives_what_the_library_reads(name, content, arguments, piped, tmp_path):
    (tmp_path / "copy").mkdir()
    with hilbert.recordings.open(put(tmp_path / "copy" / name, content), **arguments) as recording:
        expected = recording.read()
    source = hilbert.recording_source_c(put(tmp_path / name, content, piped), **arguments)
    source.set_max_noutput_items(300)
    assert np.array_equal(data(played(source)), expected)


def test_the_first_sample_is_tagged_with_what_is_known(tmp_path):
    source = hilbert.recording_source_c(put(tmp_path / "a.wav", WAV), start=0.125)
    assert (source.samp_rate(), source.input_freq()) == (RATE, 7.1e6)
    assert tags(played(source)) == [[(0, RATE)], [(0, 7.1e6)], [(0, (WAV_TIME[0], 0.625))]]

    source = hilbert.recording_source_f(tmp_path / "a.wav", channel=1)
    sink = played(source)
    assert (source.input_freq(), tags(sink)[:2]) == (0, [[(0, RATE)], []])
    assert np.array_equal(data(sink), Z.imag)


@pytest.mark.parametrize("most", [7, 4096])
def test_a_capture_is_tagged_with_what_it_changes(most, tmp_path):
    captures = [
        core(sample_start=0, frequency=1e6, global_index=0, datetime="1970-01-01T00:01:00Z"),
        core(sample_start=100, global_index=4000),
        core(sample_start=700, frequency=2e6),
        core(sample_start=701, datetime="1970-01-01T00:02:00.000000001Z")
        | {"sdrangel:sample_rate": 4000},
        core(sample_start=9000, frequency=3e6),
    ]
    source = hilbert.recording_source_c(sigmf_pair(tmp_path, CF32, captures))
    source.set_max_noutput_items(most)
    assert tags(played(source)) == [
        [(0, RATE), (701, 4000)],
        [(0, 1e6), (700, 2e6)],
        [(0, (60, 0)), (100, (60, 0.5)), (701, (120, 1e-9))],
    ]


@pytest.mark.parametrize("content", [WAV, streamed_flac()], ids=["wav", "flac"])
def test_repeat_plays_the_range_again_and_tags_each_pass(content, tmp_path):
    path = put(tmp_path / "a", content)
    source = hilbert.recording_source_c(path, True, iq=True, start=0.1, duration=0.1)
    sink = played(source, blocks.head(gr.sizeof_gr_complex, 2000))
    assert np.array_equal(data(sink), np.tile(Z[800:1600], 3)[:2000])
    assert tags(sink)[0] == [(0, RATE), (800, RATE), (1600, RATE)]


def test_a_new_start_plays_from_the_beginning(tmp_path):
    top, sink = wired(hilbert.recording_source_c(put(tmp_path / "a.wav", WAV)))
    for _ in range(3):
        sink.reset()
        top.run()
        assert np.array_equal(data(sink), Z)
        assert tags(sink)[2] == [(0, WAV_TIME)]


def test_lock_and_unlock_carry_on(tmp_path):
    path = put(tmp_path / "ramp.f32", np.arange(1 << 22, dtype="f4").tobytes())
    top, sink = wired(hilbert.recording_source_f(path, rate=RATE), blocks.throttle(4, 2e5))
    top.start()
    for _ in range(3):
        before = len(sink.data())
        wait_until(lambda before=before: len(sink.data()) > before)
        top.lock()
        top.unlock()
    top.stop()
    top.wait()
    assert (np.diff(data(sink)) > 0).all()


def test_a_stalled_pipe_gives_what_has_come_and_can_be_stopped_and_started(tmp_path):
    reader, writer = os.pipe()
    os.write(writer, WAV[: -4 * 1048 - 1])  # up to the middle of a sample
    top, sink = wired(hilbert.recording_source_c(f"/dev/fd/{reader}"))
    top.start()
    wait_until(lambda: len(sink.data()) == 999)
    top.stop()
    top.wait()
    assert np.array_equal(data(sink), Z[:999])

    sink.reset()
    os.write(writer, WAV[-4 * 1048 - 1 :])
    os.close(writer)
    os.close(reader)
    top.run()
    assert np.array_equal(data(sink), Z[999:])
    assert tags(sink) == [[(0, RATE)], [(0, 7.1e6)], [(0, (WAV_TIME[0], 0.624875))]]


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
def test_a_file_that_ends_in_mid_sample_ends_the_stream_with_a_warning(piped, tmp_path, capfd):
    source = hilbert.recording_source_c(put(tmp_path / "a_{8k}.cs16", CS16[:-1], piped))
    assert np.array_equal(data(played(source)), Z[:-1])
    inferred, damage = "".join(capfd.readouterr()).splitlines()
    assert inferred.endswith("a_{8k}.cs16: 8000 S/s, from its name")
    assert ":warning:" in damage
    assert "the last sample is cut short" in damage


def test_a_repeated_file_stays_in_step_although_it_ends_in_mid_sample(tmp_path, capfd):
    source = hilbert.recording_source_c(put(tmp_path / "a.cs16", CS16[:402]), True, rate=RATE)
    sink = played(source, blocks.head(gr.sizeof_gr_complex, 500))
    assert np.array_equal(data(sink), np.tile(Z[:100], 5))
    assert "".join(capfd.readouterr()).count("cut short") == 1


def test_a_file_that_shrinks_ends_the_flowgraph_with_an_error(tmp_path, capfd):
    source = hilbert.recording_source_c(put(tmp_path / "a.cf32", CF32 * 64), True, rate=RATE)
    os.truncate(tmp_path / "a.cf32", 0)
    played(source)
    assert "became shorter" in "".join(capfd.readouterr())


def test_a_source_that_does_not_suit_the_file_is_refused(tmp_path):
    path = put(tmp_path / "a.wav", WAV)
    with pytest.raises(ValueError, match="is I/Q.*`channel` 0"):
        hilbert.recording_source_f(path)
    with pytest.raises(ValueError, match="read as a real signal.*`iq`"):
        hilbert.recording_source_c(path, channel=0)
    with pytest.raises(ValueError, match="`repeat` is on.* is a pipe"):
        hilbert.recording_source_c(put(tmp_path / "pipe", WAV, piped=True), repeat=True)
    with pytest.raises(FileNotFoundError):
        hilbert.recording_source_c(tmp_path / "none.wav")


def test_a_receiver_is_tuned_by_radio_frequency(tmp_path):
    z = 0.1 * phasor(11_000 / 96_000, 48_000)
    path = put(tmp_path / "gqrx_20240506_070809_7000000_96000_fc.raw", z.astype("c8").tobytes())
    source = hilbert.recording_source_c(path)
    receiver = hilbert.receiver_cf(
        source.samp_rate(), 7.01e6, "usb", input_freq=source.input_freq(), agc="off"
    )
    sound = data(played(source, receiver))[-9600:]
    assert abs(lines(sound, 1000 / 48_000)[0]) == pytest.approx(0.1, rel=0.02)


def test_it_needs_no_name_to_outlive_its_making_and_its_files_do_not_pile_up(tmp_path):
    path, before = put(tmp_path / "a.wav", WAV), len(os.listdir("/dev/fd"))
    for _ in range(60):
        top, sink = wired(hilbert.recording_source_c(path))
        gc.collect(0)
        top.run()
        assert len(sink.data()) == len(Z)
    assert len(os.listdir("/dev/fd")) < before + 20


def test_a_program_ends_although_its_pipe_has_stalled():
    program = """
import time
from gnuradio import blocks, gr, hilbert
top, sink = gr.top_block(), blocks.vector_sink_c()
top.connect(hilbert.recording_source_c("-", rate=8000, format="cs16"), sink)
top.start()
while len(sink.data()) < 2048:
    time.sleep(0.01)
top.stop()
top.wait()
"""
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        process.stdin.write(CS16)
        process.stdin.flush()
        assert (process.wait(60), process.stderr.read()) == (0, b"")
