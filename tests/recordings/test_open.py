# SPDX-License-Identifier: GPL-3.0-or-later
"""`hilbert.recordings`, as a script uses it. The formats are tested through the command."""

import contextlib
import os
import subprocess
import sys
from datetime import datetime, timezone

import numpy as np
import pytest
from gnuradio.hilbert import recordings
from gnuradio.hilbert.recordings import recording as module
from support.recordings import (
    CF32,
    CS16,
    RATE,
    TWO,
    Z,
    auxi,
    chunk,
    core,
    kiwi,
    npy,
    put,
    riff,
    sigmf_pair,
    sound,
    streamed_flac,
)

WAV = riff(auxi(7_100_000), chunk(b"data", CS16))


def test_a_recording_says_what_it_holds_and_prints_nothing(tmp_path, capfd):
    with recordings.open(put(tmp_path / "in.wav", WAV)) as recording:
        assert isinstance(recording, recordings.Recording)
        assert (recording.rate, recording.is_complex, recording.length) == (RATE, True, len(Z))
        assert recording.input_freq == 7.1e6
        assert recording.start_time == datetime(2023, 4, 9, 10, 11, 12, 500_000, timezone.utc)
        samples = recording.read()
    assert samples.dtype == "c8"
    assert np.array_equal(samples, Z)
    assert recording.notes == [f"{tmp_path}/in.wav: I/Q, centre 7.1 MHz, from its auxi chunk"]
    assert capfd.readouterr() == ("", "")


def test_what_is_unknown_is_none(tmp_path):
    with recordings.open(put(tmp_path / "in", CS16, piped=True), rate=5, format="S16") as pipe:
        assert (pipe.input_freq, pipe.start_time, pipe.length) == (None, None, None)
        assert (pipe.is_complex, pipe.read(1).dtype, pipe.rewind()) == (False, "f4", False)


def test_start_moves_the_time(tmp_path):
    with recordings.open(put(tmp_path / "in", WAV), start=0.125, duration=0.1) as recording:
        assert (recording.start_time.microsecond, recording.length) == (625_000, 800)
        assert np.array_equal(recording.read(), Z[1000:1800])


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
@pytest.mark.parametrize("data", [kiwi(), streamed_flac(), npy(TWO.T.copy())], ids=len)
def test_read_gives_the_count_and_then_the_rest_and_then_nothing(
    data, piped, tmp_path, monkeypatch
):
    monkeypatch.setattr(module, "_FIRST_ROOM", 100)  # so that the array has to grow
    with recordings.open(put(tmp_path / "in", data, piped), rate=RATE, iq=True) as recording:
        parts = [recording.read(count) for count in (0, 1, 777, None, None, 5)]
    assert [len(part) for part in parts] == [0, 1, 777, len(Z) - 778, 0, 0]
    assert {part.dtype.name for part in parts} == {"complex64"}
    assert np.array_equal(np.concatenate(parts), Z)
    parts[3][0] = 0  # it is the caller's own


def test_read_into_fills_the_callers_array_and_rewind_goes_back(tmp_path):
    out = np.zeros(3000, "c8")
    with recordings.open(put(tmp_path / "in", WAV), start=0.125) as recording:
        assert [recording.read_into(out), recording.read_into(out)] == [1048, 0]
        assert recording.rewind()
        assert np.array_equal(recording.read(), out[:1048])
        with pytest.raises(ValueError, match="`out` is float64"):
            recording.read_into(np.zeros(9))
        with pytest.raises(ValueError, match="`count` is -1"):
            recording.read(-1)


def test_damage_is_noted_once_the_last_sample_is_read(tmp_path):
    path = put(tmp_path / "in.s16", np.array([1, 32767, 3], "<i2").tobytes() + b"\0")
    with recordings.open(path, rate=1, duration=5) as recording:
        for _ in range(2):
            recording.rewind()
            recording.read(recording.length)
    assert [note.removeprefix(str(path)) for note in recording.notes] == [
        ": the last sample is cut short, and is left out",
        " ends after 3 s of the `duration`",
        ": 1 input sample is clipped (at full scale)",
    ]


def test_a_change_of_rate_is_read_through_and_noted(tmp_path):
    captures = [core(sample_start=0), core(sample_start=800) | {"sdrangel:sample_rate": 4000}]
    with recordings.open(sigmf_pair(tmp_path, CF32, captures), duration=0.2) as recording:
        assert np.array_equal(recording.read(), Z[:1200])
    assert recording.notes[0].endswith("changes its rate to 4000 S/s at 0.1 s")


@pytest.mark.parametrize(
    ("name", "data", "arguments", "cause"),
    [
        ("a.cf32", CF32, {}, "give `rate`"),
        ("a.bin", CF32, {}, "give `rate` and `format`"),
        ("a.wav", WAV, {"channel": 2}, "`channel` is 2"),
        ("a.wav", WAV, {"channel": 0.5}, "`channel` is 0.5"),
        ("a.wav", WAV, {"channel": 0, "iq": True}, "`iq` reads two channels, and `channel` one"),
        ("a.f32", CF32, {"rate": 1, "iq": True}, "`iq` needs two channels"),
        ("a.wav", WAV, {"start": 9}, "`start` is 9 s"),
        ("a.wav", WAV, {"start": -1}, "`start` is -1 s"),
        ("a.wav", WAV, {"duration": 0}, "`duration` is 0"),
        ("a.wav", WAV, {"duration": 1e-9}, "`duration` is 1e-09 s"),
        ("a.wav", WAV, {"rate": 0}, "`rate` is 0"),
        ("a.wav", WAV, {"rate": "48k"}, "`rate` is '48k'"),
        ("a.wav", WAV, {"input_freq": np.nan}, "`input_freq` is nan"),
        ("a.wav", WAV, {"format": "c16"}, "`format` is 'c16'; give one of"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_argument(name, data, arguments, cause, tmp_path):
    with pytest.raises(ValueError, match=cause) as refusal:
        recordings.open(put(tmp_path / name, data), **arguments)
    assert " --" not in str(refusal.value)


@pytest.mark.parametrize("name", ["none.wav", "none.sigmf-meta", "."])
def test_a_file_that_cannot_be_opened_is_an_os_error(name, tmp_path):
    with pytest.raises(OSError, match=tmp_path.name):
        recordings.open(tmp_path / name)


@pytest.mark.parametrize(
    ("data", "piped"),
    [
        (WAV, False),
        (sound("FLAC"), False),
        (sound("FLAC"), True),
        (sound("WAV", subtype="ULAW")[:-9], False),
        (b"caff\0\1" + bytes(99), False),
        (CS16, False),
    ],
    ids=["wav", "flac", "piped flac", "copied", "refused by libsndfile", "refused"],
)
def test_no_descriptor_is_left_open(data, piped, tmp_path):
    path = put(tmp_path / "in", data, piped)
    before = set(os.listdir("/dev/fd"))
    with contextlib.suppress(ValueError), recordings.open(path) as recording:
        recording.read()
        recording.rewind()
    assert len(os.listdir("/dev/fd")) <= len(before)


def test_a_closed_recording_refuses_to_read(tmp_path):
    recording = recordings.open(put(tmp_path / "in", sound("FLAC")))
    recording.close()
    recording.close()
    for use in (recording.read, recording.rewind):
        with pytest.raises(ValueError, match="has been closed"):
            use()


def test_standard_input_is_read_without_the_slow_imports():
    program = """
import sys
from gnuradio import hilbert
print(len(hilbert.recordings.open("-").read()), {"scipy", "soundfile"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], input=WAV) == b"2048 set()\n"
