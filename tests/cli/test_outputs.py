# SPDX-License-Identifier: GPL-3.0-or-later
"""The types of OUT, what SigMF carries over, and outputs that must be whole."""

import json
import subprocess

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.hilbert import units
from gnuradio.hilbert.cli import console
from gnuradio.hilbert.cli.pipeline import Pipeline
from gnuradio.hilbert.cli.writing import Staging, open_writer
from gnuradio.hilbert.recordings.formats import sigmf
from gnuradio.hilbert.recordings.writers import Signal
from support import BUILD
from support.command import call, load, run, succeed
from support.recordings import CF32, RATE, Z, core, opened, put, read, sigmf_pair

PLACE = {"type": "Point", "coordinates": [2.5, 48.25, 30]}


def written(folder, name, samples):
    source = opened(put(folder / "in.cf32", CF32), rate=RATE)
    with Staging() as staging:
        signal = Signal(RATE, np.iscomplexobj(samples))
        writer = open_writer(str(folder / name), signal, source, staging)
        for piece in np.array_split(samples, 3):
            writer.write(piece)
        writer.finish()
    return folder / name


@pytest.mark.parametrize("samples", [Z.astype("c8"), Z.real.astype("f4")], ids=["I/Q", "real"])
def test_numpy_loads_our_npy(samples, tmp_path):
    loaded = np.load(written(tmp_path, "out.NPY", samples))
    assert loaded.dtype == samples.dtype
    assert np.array_equal(loaded, samples)


@pytest.mark.parametrize(
    ("suffix", "dtype", "codes"),
    [
        ("cs16", "<i2", [16384, -32768, 32767, -32768, 32767, 0, 0, 8192]),
        ("cs8", "i1", [64, -128, 127, -128, 127, 0, 0, 32]),
        ("cu8", "u1", [192, 0, 255, 0, 255, 128, 128, 160]),
    ],
)
def test_integers_are_limited_never_wrapped_and_that_is_reported(suffix, dtype, codes, tmp_path):
    parts = np.array([0.5, -1, 1.5, -300, 1, 0, np.nan, 0.25], "f4")
    assert np.fromfile(written(tmp_path, f"o.{suffix}", parts.view("c8")), dtype).tolist() == codes
    assert "2 of its samples had to be clipped, from up to 300 times" in console._held.pop()
    again = read(written(tmp_path, f"o.{suffix}", Z.astype("c8")), rate=RATE)
    np.testing.assert_allclose(again.samples, Z, atol=0.006)  # half a code of cu8 in each part


def test_real_int16_is_limited_never_wrapped_and_that_is_reported(tmp_path):
    path = written(tmp_path, "o.S16", np.array([0.5, -1, 1.2, -300, np.nan, 2**-15], "f4"))
    assert np.fromfile(path, "<i2").tolist() == [16384, -32768, 32767, -32768, 0, 1]
    assert console._held.pop().endswith("300 times full scale; .f32 has no such limit")


@pytest.mark.parametrize(
    "words",
    [("shift",), ("ssb", "usb", "--carrier", 500), ("demod", "am", "--center", "2k")],
    ids=lambda words: words[0],
)
def test_s16_holds_what_f32_holds(words, tmp_path):
    source = put(tmp_path / "in.f32", (Z.real / 4).astype("f4").tobytes())
    for name in ("o.f32", "o.s16"):
        run(*words, source, tmp_path / name, "--rate", RATE)
    codes = np.fromfile(tmp_path / "o.s16", "<i2")
    assert np.array_equal(codes, np.rint(32768 * load(tmp_path / "o.f32")))
    assert "must end in .wav, .cf32" in call("analytic", source, tmp_path / "o.s16")[1]


def test_ssb_writes_iq_into_an_integer_file_even_with_a_carrier(tmp_path):
    source = put(tmp_path / "in.f32", CF32)
    succeed("ssb", "usb", source, tmp_path / "o.cs16", "--rate", "48k", "--carrier", "-9k")
    assert (tmp_path / "o.cs16").stat().st_size == len(CF32)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("90", 90),
        ("1.5s", 1.5),
        ("250ms", 0.25),
        ("2min", 120),
        ("1:30", 90),
        ("1:00:01.5", 3601.5),
    ],
)
def test_times_are_read_as_people_type_them(text, value):
    assert units.seconds(text) == value


@pytest.mark.parametrize("text", ["", "-1", "1m", "1:75", "1,5", "nan", "1e999"])
def test_what_is_not_clearly_a_time_is_refused(text):
    with pytest.raises(ValueError, match="not a time"):
        units.seconds(text)


def test_a_time_range_gives_what_a_file_of_that_range_gives(tmp_path):
    whole, part = put(tmp_path / "a_8k.cf32", CF32), put(tmp_path / "b_8k.cf32", CF32[6400:9600])
    words = ("-", "--freq", 100)
    ranged = succeed("shift", whole, *words, "--start", "100ms", "--duration", "0.05")
    assert ranged.stdout == succeed("shift", part, *words).stdout


def mark(label, start, count, low=None, high=None):
    edges = {} if low is None else core(freq_lower_edge=low, freq_upper_edge=high)
    return core(sample_start=start, sample_count=count, label=label) | edges


def second_part(folder):
    captures = [
        core(
            sample_start=8000, frequency=7e6, global_index=8000, datetime="2023-12-31T23:59:59.95Z"
        ),
        core(sample_start=9000, global_index=12_000),
    ]
    marks = [
        mark("early", 8000, 200, 7_000_900, 7_001_000),
        mark("inside", 8400, 802, 7_001_050, 7_001_100),
        mark("elsewhere", 8400, 800, 6_998_000, 6_999_000),
        mark("from the centre", 9200, 100, 1100, 1500),
        mark("any frequency", 9600, 400),
    ]
    return sigmf_pair(folder, CF32, captures, marks, offset=8000, geolocation=PLACE)


def converted(source, *more, command=("downconvert",)):
    out = source.with_name("out.sigmf-meta")
    succeed(*command, source, out, "--center", "7.001M", "--bandwidth", 400, *more)
    if (BUILD / "tools/requirements.txt").exists():
        check = "import sigmf, sys; sigmf.sigmffile.fromfile(sys.argv[1]).validate()"
        subprocess.run([BUILD / "tools/bin/python", "-c", check, out], check=True)
    return json.loads(out.read_text())


def test_sigmf_keeps_offsets_gaps_the_place_and_the_channels_annotations(tmp_path):
    meta = converted(second_part(tmp_path), "--decimation", 4)
    assert (meta["global"]["core:offset"], meta["global"]["core:geolocation"]) == (2000, PLACE)
    time = "2023-12-31T23:59:59.95Z"
    assert meta["captures"] == [
        core(sample_start=2000, frequency=7_001_000, global_index=2000, datetime=time),
        core(sample_start=2250, frequency=7_001_000, global_index=3000),
    ]
    assert meta["annotations"] == [
        mark("early", 2000, 50, 7_000_900, 7_001_000),
        mark("inside", 2100, 201, 7_001_050, 7_001_100),
        mark("from the centre", 2300, 25, 7_001_100, 7_001_500),
        mark("any frequency", 2400, 100),
    ]


def test_a_time_range_moves_times_and_cuts_annotations(tmp_path):
    meta = converted(second_part(tmp_path), "--start", 0.1, "--duration", 0.02, "--invert")
    assert meta["global"]["core:offset"] == 4400
    time = "2024-01-01T00:00:00.05Z"
    assert meta["captures"] == [
        core(sample_start=4400, frequency=7_001_000, global_index=4400, datetime=time)
    ]
    assert meta["annotations"] == [mark("inside", 4400, 80, 7_000_900, 7_000_950)]


def test_audio_keeps_the_channels_annotations_without_frequencies(tmp_path):
    meta = converted(second_part(tmp_path), "--measure", command=("demod", "am"))
    assert meta["annotations"][1:3] == [
        mark("inside", 8400, 802),
        mark("from the centre", 9200, 100),
    ]


def described(path, **options):
    return json.loads(sigmf.describe(RATE, True, read(path, **options).metadata, 1, 0))


def test_input_freq_moves_the_annotations_with_the_captures(tmp_path):
    meta = described(second_part(tmp_path), input_freq=107e6)
    assert [capture["core:frequency"] for capture in meta["captures"]] == [107e6] * 2
    assert [mark["core:freq_lower_edge"] for mark in meta["annotations"][:4]] == [
        107_000_900,
        107_001_050,
        106_998_000,
        107_001_100,
    ]


@pytest.mark.parametrize(
    ("time", "kept"),
    [
        ("2024-05-06 07:08:09.123456789012Z", "2024-05-06T07:08:09.123456789012Z"),
        ("2024-05-06T07:08:09.5+05:30", "2024-05-06T01:38:09.5Z"),
        ("2024-05-06T23:08:09-0330", "2024-05-07T02:38:09Z"),
        ("2024-05-06T07:08:09", None),
    ],
)
def test_a_time_is_kept_in_utc_if_its_zone_is_known(time, kept, tmp_path):
    meta = described(sigmf_pair(tmp_path, CF32, [core(sample_start=0, datetime=time)]))
    assert meta["captures"][0].get("core:datetime") == kept


def test_indices_that_ignore_the_offset_count_from_the_files_start(tmp_path):
    captures = [core(sample_start=0, frequency=1e6), core(sample_start=100, frequency=2e6)]
    meta = described(sigmf_pair(tmp_path, CF32, captures, offset=50_000))
    assert [capture["core:sample_start"] for capture in meta["captures"]] == [50_000, 50_100]


@pytest.mark.parametrize("decimation", [32_768, 65_536])
def test_the_largest_decimations_lose_no_sample(decimation, tmp_path):
    source = put(tmp_path / "in.f32", np.ones(3 * 65_536 + 1, "f4").tobytes())
    channel = ("--center", "1k", "--bandwidth", 1, "--decimation", decimation)
    succeed("downconvert", source, tmp_path / "out.cf32", "--rate", 204_800, *channel)
    assert len(load(tmp_path / "out.cf32")) == 3 * 65_536 // decimation + 1


@pytest.mark.parametrize(
    "faulty",
    [blocks.head, blocks.skiphead, blocks.keep_one_in_n],
    ids=["stops early", "swallows some", "swallows most"],
)
def test_a_run_that_ends_short_is_an_error_and_harms_nothing(faulty, tmp_path):
    pipeline = Pipeline(opened(put(tmp_path / "in.cf32", CF32), rate=RATE))
    pipeline.add(faulty(gr.sizeof_gr_complex, 100))
    with pytest.raises(ValueError, match="the run ended short"):
        pipeline.write(str(put(tmp_path / "out.cf32", b"precious")), shift=0)
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {CF32, b"precious"}
