# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink's formats, names and arguments."""

import inspect
import json
import os
import re
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from gnuradio import blocks, gr, hilbert
from support.band import (
    NOON,
    Running,
    assert_files,
    codes_in,
    logged,
    names,
    of_channel,
    record,
    rx_time,
    sound,
    transmission,
)
from support.flow import tag
from support.signals import noise

X, CODES = sound(2500, 3)
FREQS = [7_074_000.4, 14_074_000, -500]


@pytest.mark.parametrize("chunk", [None, 7])
def test_each_channel_goes_to_its_own_wav_in_folders_that_are_made(chunk, tmp_path, capfd):
    pattern = tmp_path / "{time:%Y/%m}/{channel:02}_{freq}_{time}_{{}}.wav"
    record(X, hilbert.channel_sink_f(pattern, 1000, FREQS, start_time=NOON + 1.9), chunk=chunk)
    stems = ["00_7074000", "01_14074000", "02_-500"]
    files = [f"2024/05/{stem}_20240506T120001Z_{{}}.wav" for stem in stems]
    assert_files(tmp_path, dict(zip(files, CODES.T, strict=True)))
    info = soundfile.info(tmp_path / files[0])
    assert (info.samplerate, info.subtype) == (1000, "PCM_16")
    assert logged(capfd) == []


@pytest.mark.parametrize(
    ("kind", "suffix", "step"),
    [("f", suffix, 2**-15) for suffix in ("WAV", "s16")]
    + [("c", suffix, 2**-15) for suffix in ("wav", "cs16")]
    + [("c", suffix, 2**-7) for suffix in ("cs8", "cu8")]
    + [("f", suffix, 0) for suffix in ("f32", "npy", "sigmf-meta")]
    + [("c", suffix, 0) for suffix in ("cf32", "npy", "sigmf-data")],
)
def test_every_format_is_read_back_to_within_its_step(kind, suffix, step, tmp_path):
    x = 0.9 * noise(7500, {"f": "f4", "c": "c8"}[kind]).reshape(-1, 3)
    make = getattr(hilbert, f"channel_sink_{kind}")
    sink = make(tmp_path / f"{{channel}}.{suffix}", 1000, FREQS, split="squelch")
    record(x, sink, tags=transmission(1, 10, 2400))
    pair = {"iq": True} if (kind, suffix) == ("c", "wav") else {}
    with hilbert.recordings.open(tmp_path / f"1.{suffix}", rate=1000, **pair) as recording:
        assert np.abs(recording.read() - x[10:2400, 1]).max() <= 2 * step
    assert len(names(tmp_path)) == 1 + ("sigmf" in suffix)


def test_sigmf_states_frequency_and_time_and_begins_anew_when_either_jumps(tmp_path):
    tags = [rx_time(0, NOON, 0.25), of_channel(1000, "freq", 0, 8e6), rx_time(2000, NOON + 60)]
    sink = hilbert.channel_sink_c(tmp_path / "a.sigmf-meta", 1000.5, 7e6)
    record(X[:, :1].astype("c8"), sink, tags=tags)
    metas = [json.loads((tmp_path / f"a{n}.sigmf-meta").read_text()) for n in ("", "-1", "-2")]
    assert [tuple(meta["captures"][0].values()) for meta in metas] == [
        (0, 7e6, "2024-05-06T12:00:00.250000Z"),
        (0, 8e6, "2024-05-06T12:00:01.249500Z"),
        (0, 8e6, "2024-05-06T12:01:00Z"),
    ]
    assert metas[0]["global"]["core:sample_rate"] == 1000.5
    assert (tmp_path / "a-2.sigmf-data").stat().st_size == 8 * 500


def test_overload_is_limited_and_nan_is_silence_with_one_warning(tmp_path, capfd):
    x = np.tile(np.float32([[1.2], [-1.2], [np.nan], [np.inf], [-3e38], [1]]), (500, 1))
    record(x, hilbert.channel_sink_f(tmp_path / "a.wav", 1000, [0]))
    assert_files(tmp_path, {"a.wav": [32767, -32768, 0, 32767, -32768, 32767] * 500})
    (line,) = logged(capfd)
    assert "clipped" in line


def test_a_file_is_hidden_until_it_is_whole(tmp_path):
    sink = hilbert.channel_sink_f(tmp_path / "{channel}.wav", 1000, FREQS, split="squelch")
    with Running(sink) as running:
        running.give(X, [of_channel(0, "squelch_sob", 2)])
        (hidden,) = names(tmp_path)
        assert re.fullmatch(r"\.2\.\w+\.part", hidden)
        running.give(X[:2], [of_channel(1, "squelch_eob", 2)])
        assert_files(tmp_path, {"2.wav": np.append(CODES[:, 2], CODES[0, 2])})


@pytest.mark.parametrize("links", ["work", "fail", "are unknown"])
def test_no_file_is_overwritten(links, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    if links == "fail":
        monkeypatch.setattr(os, "link", refuse)
    elif links == "are unknown":
        monkeypatch.delattr(os, "link")
    (tmp_path / "0.wav").write_text("old")
    (tmp_path / "0-1.wav").mkdir()
    (tmp_path / "1.wav").symlink_to("nowhere")
    with Running(hilbert.channel_sink_f(tmp_path / "{channel}.wav", 1000, FREQS)) as running:
        running.give(X)
        (tmp_path / "2.wav").write_text("late")
    assert [(tmp_path / name).read_text() for name in ("0.wav", "2.wav")] == ["old", "late"]
    assert names(tmp_path) == ["0-2.wav", "0.wav", "1-1.wav", "2-1.wav", "2.wav"]
    assert np.array_equal(codes_in(tmp_path / "0-2.wav"), CODES[:, 0])


def test_half_of_an_older_sigmf_pair_moves_both_halves_of_the_new_one(tmp_path):
    (tmp_path / "a.sigmf-meta").write_text("old")
    record(X[:, :1], hilbert.channel_sink_f(tmp_path / "a.sigmf-meta", 1000, [0]))
    assert names(tmp_path) == ["a-1.sigmf-data", "a-1.sigmf-meta", "a.sigmf-meta"]


def test_a_relative_pattern_stays_in_the_folder_where_the_sink_was_made(tmp_path, monkeypatch):
    (tmp_path / "{a}").mkdir()
    monkeypatch.chdir(tmp_path / "{a}")
    sink = hilbert.channel_sink_f("a.wav", 1000, [0])
    monkeypatch.chdir(tmp_path)
    record(X[:, :1], sink)
    assert names(tmp_path) == ["{a}/a.wav"]


def test_without_a_stated_time_the_clock_gives_it(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", iter(range(NOON, NOON + 10**6, 100)).__next__)
    sink = hilbert.channel_sink_f(tmp_path / "{time:%H%M%S}.wav", 1000, [0], split=2)
    record(X[:, :1], sink, chunk=100)
    assert names(tmp_path) == ["120140.wav", "120142.wav"]  # its second look, and then the samples


def test_an_empty_stream_leaves_nothing(tmp_path):
    with Running(hilbert.channel_sink_f(tmp_path / "new/{freq}.wav", 1000, FREQS)):
        pass
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (of_channel(5, "freq", 3, 1e6), "its channel is 3; give a whole number from 0 to 2"),
        (of_channel(5, "freq", 0, "high"), "high in place of a number"),
        (of_channel(5, "freq", 0, float("nan")), "give a finite number"),
        (tag(5, "channel_squelch_sob", pmt.PMT_T), "not a tuple of two"),
        (rx_time(5, 2**63), "give the seconds since 1970"),
        (tag(5, "rx_rate", 8000.0), "samp_rate is 1000 S/s, but the stream is tagged 8000"),
    ],
)
def test_a_bad_tag_is_ignored_with_one_warning(bad, words, tmp_path, capfd):
    others = [tag(9, "freq", 1.0), tag(9, "rx_freq", 1.0), of_channel(9, "rx_freq", 0, 1.0)]
    sink = hilbert.channel_sink_f(tmp_path / "{freq}.wav", 1000, [0, 10, 20])
    record(X, sink, tags=[bad, bad, *others])
    assert_files(tmp_path, dict(zip(["0.wav", "10.wav", "20.wav"], CODES.T, strict=True)))
    (line,) = logged(capfd)
    assert words in line


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pattern": "a.wav"}, "channels 0 and 1 would get one name, so put {freq} or {channel}"),
        ({"pattern": "{time}.wav"}, "would get one name"),
        ({"pattern": "{channel}/../a.wav"}, "would get one name"),
        ({"freqs": [5, 1, 5.2]}, "channels 0 and 2 would get one name, so put {channel} in it"),
        ({"pattern": "{freq}.mp3"}, "must end in .wav, .f32, .s16, .npy or .sigmf-meta"),
        ({"pattern": "{freq}.cf32"}, "the output is real"),
        ({"pattern": "{freq.wav"}, "a brace has no partner"),
        *(
            ({"pattern": f"{{freq}}{field}.wav"}, "its fields can be")
            for field in ("{}", "{dial}", "{time.year}", "{freq!r}", "{freq:{channel}}")
        ),
        ({"pattern": "{freq:%H}.wav"}, "the format of a field is wrong"),
        ({"pattern": "{freq}{time:HHMM}.wav"}, "a format of strftime"),
        ({"pattern": "{freq}\0.wav"}, "null character"),
        ({"pattern": "{freq:0300}.wav"}, "to 235 bytes"),
        ({"pattern": ""}, "pattern is ''; give a name"),
        ({"pattern": None}, "pattern is None"),
        ({"samp_rate": 0}, "samp_rate is 0; give a number above 0"),
        ({"samp_rate": 0.1}, "samp_rate is 0.1; a WAV cannot state"),
        ({"freqs": []}, "freqs has 0 values"),
        ({"freqs": range(1025)}, "freqs has 1025 values; give 1 to 1024"),
        ({"freqs": [1, np.nan]}, "freqs[1] is nan"),
        ({"freqs": "7M"}, "freqs is '7M'"),
        ({"split": "15"}, "split is '15'; give None, 'squelch' or a number of seconds"),
        ({"split": True}, "split is True"),
        ({"split": 0}, "split is 0; give at least 0.001 s"),
        ({"split": np.inf}, "split is inf"),
        ({"min_duration": -1}, "min_duration is -1"),
        ({"min_duration": 16, "split": 15}, "would drop every file"),
        ({"start_time": 1000 * NOON}, "give the seconds since 1970"),
        ({"start_time": "noon"}, "start_time is 'noon'"),
    ],
    ids=repr,
)
def test_a_bad_argument_is_refused_by_name(changes, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    good = {"pattern": "{freq}.wav", "samp_rate": 1000, "freqs": FREQS}
    with pytest.raises(ValueError, match=re.escape(words)):
        hilbert.channel_sink_f(**good | changes)


@pytest.mark.parametrize("made", [hilbert.channel_sink_f, hilbert.channel_sink_c])
def test_the_help_explains_each_argument(made):
    explained = re.findall(r"^    (\w+): ", inspect.getdoc(made), re.MULTILINE)
    assert explained == list(inspect.signature(made).parameters)


@pytest.mark.soak
def test_a_wav_that_passes_4_gib_becomes_rf64(tmp_path):
    top, count = gr.top_block(), 2**30 + 1000
    sink = hilbert.channel_sink_c(tmp_path / "a.wav", 2e6, [0])
    top.connect(blocks.vector_source_c([0.5, 0.25j] * 4096, True), blocks.head(8, count), sink)
    top.run()
    try:
        info = soundfile.info(tmp_path / "a.wav")
        assert (info.format, info.frames) == ("RF64", count)
        last = soundfile.read(tmp_path / "a.wav", start=count - 2, dtype="int16")[0]
        assert last.tolist() == [[16384, 0], [0, 8192]]
    finally:
        Path(tmp_path, "a.wav").unlink()
