# SPDX-License-Identifier: GPL-3.0-or-later
"""The parsers that are ours give a result or a ValueError, whatever they are fed."""

import contextlib
import json
import math
from pathlib import Path

import numpy as np
import pytest
from gnuradio.hilbert import units
from gnuradio.hilbert.recordings.formats import names, portapack, sigmf, wav
from gnuradio.hilbert.recordings.inputs import Inputs
from gnuradio.hilbert.recordings.rows import InterleavedRows
from hypothesis import given, settings
from hypothesis import strategies as st
from support import recordings as made

effort = pytest.mark.parametrize("examples", [300, pytest.param(20_000, marks=pytest.mark.soak)])


def fuzz(examples, strategy, check):
    settings(max_examples=examples)(given(strategy)(check))()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("48000", 48000),
        ("48e3", 48000),
        ("48k", 48000),
        ("48K", 48000),
        ("12.5M", 12.5e6),
        ("2.4kHz", 2400),
        ("-1.5k", -1500),
        (" 1.1 kHz ", 1100),
        ("+.5G", 5e8),
        ("2.048MS/s", 2.048e6),
        ("\N{MINUS SIGN}3", -3),
        ("1e-3k", 1),
    ],
)
def test_numbers_are_read_as_radio_people_type_them(text, value):
    assert units.number(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "k",
        "nan",
        "inf",
        "1e999",
        "1,5k",
        "12.5m",
        "1_000",
        "0x10",
        "4k7",
        "1kk",
        "\N{ARABIC-INDIC DIGIT ONE}",
    ],
)
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|milli or mega|too large"):
        units.number(text)


@effort
def test_any_text_is_a_finite_number_or_refused(examples):
    def check(text):
        with contextlib.suppress(ValueError):
            assert math.isfinite(units.number(text))

    fuzz(examples, st.text() | st.text("0123456789+-.eEkKmMGHz ", max_size=8), check)


def frames_of(data):
    with contextlib.closing(Inputs()) as inputs:
        rows = wav.rows(inputs.temporary("fuzz", [data]))
        return rows.read(1 << 20) if isinstance(rows, InterleavedRows) else np.zeros(0)


@effort
def test_any_damaged_wav_is_read_within_its_bytes_or_refused(examples):
    def check(damage):
        frames, edits, length = damage
        data = bytearray(wav.header(8000, 2, frames % 2, frames) + bytes(range(200)))
        for place, value in edits:
            data[place] = value
        try:
            assert frames_of(bytes(data[:length])).size <= length
        except ValueError as error:
            assert str(error).startswith("fuzz: ")  # noqa: PT017  (ours, not NumPy's)

    edits = st.lists(
        st.tuples(
            st.integers(0, 95), st.sampled_from([0, 1, 3, 24, 64, 254, 255]) | st.integers(0, 255)
        ),
        max_size=5,
    )
    fuzz(
        examples,
        st.tuples(st.sampled_from([0, 25, 50, 2**31]), edits, st.just(400) | st.integers(12, 300)),
        check,
    )


@effort
def test_an_unclosed_wav_gives_all_its_samples_whatever_they_are(examples):
    def check(payload):
        samples = frames_of(wav.header(8000, 1, True, 0) + payload)
        assert samples.tobytes() == payload[: len(payload) // 2 * 2]

    # Samples that spell out a whole, well-formed chunk or tag cannot be told from one.
    fuzz(
        examples,
        st.binary(min_size=8, max_size=60).filter(
            lambda b: b[5:8] != bytes(3) and b[:3] not in (b"ID3", b"TAG")
        ),
        check,
    )


@effort
def test_any_sigmf_metadata_is_understood_or_refused(examples):
    junk = st.recursive(
        st.none()
        | st.booleans()
        | st.integers()
        | st.just(10**400)
        | st.floats()
        | st.text(max_size=5),
        lambda inner: st.lists(inner, max_size=2),
        max_leaves=3,
    )
    keys = [
        "datatype",
        "sample_rate",
        "num_channels",
        "dataset",
        "trailing_bytes",
        "description",
        "sample_start",
        "header_bytes",
        "frequency",
        "datetime",
    ]
    section = st.dictionaries(st.sampled_from([f"core:{key}" for key in keys]), junk, max_size=2)
    meta = st.fixed_dictionaries(
        {
            "global": section.map(lambda s: {"core:datatype": "cf32_le"} | s) | junk,
            "captures": st.lists(section, max_size=2) | junk,
        }
    )

    def check(text):
        try:
            layout, *_ = sigmf.parse("fuzz", text)
        except ValueError as error:
            assert str(error).startswith("fuzz")  # noqa: PT017  (ours, not a library's)
        else:
            written = sigmf.describe(1000, True, layout.metadata, 0.5, 10)
            assert sigmf.parse("ours", written)[0].rate == 1000
            assert json.loads(written, parse_constant=pytest.fail)["captures"]

    fuzz(examples, meta.map(lambda m: json.dumps(m).encode()) | st.binary(), check)


WHOLE = {
    "kiwi.wav": made.kiwi(),
    "auxi.wav": made.riff(made.auxi(7_000_000), made.chunk(b"data", made.CS16[:64])) + b"ID3\3",
    "xml.wav": made.riff(
        made.chunk(b"auxi", b'<D RadioCenterFreq="7" UTCSeconds="999999999999"/>'),
        made.chunk(b"data", made.CS16[:64]),
        size=4,
        bits=24,
    ),
    "a.sdriq": made.sdriq(made.CS16[:64], 24),
    "rows.npy": made.npy(made.Z[:20]),
    "planes.npy": made.npy(np.ones((2, 20), "i2")),
    "a.sigmf": made.tar({"a.sigmf-meta": made.sigmf_meta(), "a.sigmf-data": made.CF32[:64]})[:2560],
}


@effort
@pytest.mark.parametrize("name", WHOLE)
def test_any_damaged_recording_is_read_within_its_bytes_or_refused(name, examples, tmp_path):
    def check(damage):
        edits, length, start = damage
        data = bytearray(WHOLE[name])
        for place, value in edits:
            data[place % len(data)] = value
        path = made.put(tmp_path / name, data[:length])
        try:
            got = made.read(path, rate=1, start=start)
        except ValueError as error:
            assert str(path) in str(error)  # noqa: PT017  (ours, not a library's)
        else:
            assert len(got.samples) == got.length <= 8 * len(data)  # a compressed WAV holds more
            json.loads(sigmf.describe(1, True, got.metadata, 1, 0), parse_constant=pytest.fail)

    places = st.integers(0, 130) | st.integers(0, 2200)
    values = st.sampled_from(b"\0\1\xff019,cifO") | st.integers(0, 255)
    lengths = st.none() | st.integers(0, len(WHOLE[name]))
    edits = st.lists(st.tuples(places, values), max_size=4)
    fuzz(examples, st.tuples(edits, lengths, st.sampled_from([0, 3])), check)


def is_hertz(value):
    return value is None or 0 <= value <= 1e12


@effort
def test_any_name_or_side_file_gives_sane_numbers_or_none(examples):
    def check(text):
        for facts in [
            *names.read(Path(f"x{text}.cu8"), True),
            portapack.parse("fuzz", text.encode(errors="replace")),
        ]:
            assert is_hertz(facts.rate)
            assert is_hertz(facts.freq)

    parts = "_ - . , 0 433 92 k M G Hz Sps _IQ _fc SDRuno_ 20219999T999999Z_ _iq \n = sample_rate="
    words = st.sampled_from([*parts.split(" "), " ", "9" * 400]) | st.text(max_size=2)
    fuzz(examples, st.lists(words, max_size=9).map("".join), check)


@effort
def test_any_sigmf_timeline_is_cut_into_an_ordered_one(examples, tmp_path):
    index = st.integers(0, 300) | st.sampled_from([2**62, -1, 0.5, "7", None])
    freq = st.sampled_from([0, 1e3, 7e6, 7.001e6, -1e12, math.nan, "7M"])
    time = st.sampled_from(["9999-12-31T23:59:59.999Z", "2020-13-01T00:00:00Z", 5])

    def sections(**optional):
        start = made.core(sample_start=st.integers(0, 300))
        return st.lists(st.fixed_dictionaries(start, optional=made.core(**optional)), max_size=3)

    def check(case):
        captures, marks, offset, start = case
        path = made.sigmf_pair(tmp_path, made.CF32[:1600], captures, marks, offset=offset)
        try:
            got = made.read(path, start=start / made.RATE)
        except ValueError as error:
            assert str(path) in str(error)  # noqa: PT017  (ours, not a library's)
            return
        assert len(got.samples) == got.length
        meta = json.loads(sigmf.describe(1, True, got.metadata, 1, 9), parse_constant=pytest.fail)
        first = meta["global"].get("core:offset", 0)
        for items in (meta["captures"], meta["annotations"]):
            starts = [item["core:sample_start"] - first for item in items]
            assert starts == sorted(starts)
            assert all(start >= 0 for start in starts)
        for mark in meta["annotations"]:
            assert 0 <= mark.get("core:sample_count", 0) <= got.length

    captures = sections(frequency=freq, datetime=time, global_index=index, header_bytes=index)
    marks = sections(sample_count=index, freq_lower_edge=freq, freq_upper_edge=freq)
    fuzz(examples, st.tuples(captures, marks, st.integers(0, 200), st.integers(0, 210)), check)
