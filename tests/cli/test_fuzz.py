# SPDX-License-Identifier: GPL-3.0-or-later
"""The parsers that are ours give a result or a ValueError, whatever they are fed."""

import contextlib
import io
import json
import math

import numpy as np
import pytest
from gnuradio.hilbert.cli import units
from gnuradio.hilbert.cli.files import sigmf, wav
from gnuradio.hilbert.cli.files.frames import PlainFrames
from hypothesis import given, settings
from hypothesis import strategies as st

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
    file = io.BufferedReader(io.BytesIO(data))
    layout = wav.read_header("fuzz", file, file.read(12))
    return (
        PlainFrames("fuzz", file, layout).read(1 << 20)
        if layout.encoding.kind != wav.COMPRESSED
        else np.zeros(0)
    )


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
