# SPDX-License-Identifier: GPL-3.0-or-later
"""Headers that are wrong, unfinished or foreign are read rightly, or else a line says so."""

import io
import json
import re
import struct

import numpy as np
import pytest
import soundfile
from support.command import call, load, run
from support.recordings import (
    CF32,
    CS16,
    RATE,
    TWO,
    Z,
    auxi,
    chunk,
    core,
    pairs,
    put,
    read,
    riff,
    sigmf_pair,
    sound,
)

both_ways = pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])

DATA = chunk(b"data", CS16)


def stating(code=1, channels=2, rate=RATE, byte_rate=4 * RATE, row=4, bits=16):
    form = struct.pack("<HHIIHH", code, channels, rate, byte_rate, row, bits)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", form) + DATA)


@both_ways
@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"row": 2}, "16 bits in 2 bytes; taking 4 (--format"),
        ({"row": 2, "byte_rate": 2 * RATE}, "in 2 bytes; taking 4"),
        ({"row": 0}, "in 0 bytes; taking 4"),
        ({"row": 32}, "in 32 bytes; taking 4"),
        ({"byte_rate": 2 * RATE}, "but 16000 bytes a second; taking 8000 S/s (--rate"),
    ],
    ids=str,
)
def test_a_wrong_size_in_a_wav_header_is_overruled_and_noted(fields, words, piped, tmp_path):
    got = read(put(tmp_path / "in", stating(**fields), piped), iq=True)
    assert np.array_equal(got.samples, Z)
    assert (got.rate, len(got.notes)) == (RATE, 1)
    assert words in got.said


def test_a_rounded_rate_is_no_contradiction(tmp_path):
    assert read(put(tmp_path / "in", stating(byte_rate=4 * RATE + 2)), iq=True).notes == []


@both_ways
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (stating(row=8, byte_rate=8 * RATE), "2 channels of 16 bits in 8 bytes; give --format"),
        (stating(bits=8), "2 channels of 8 bits in 4 bytes; give --format"),
        (stating(bits=0), "of 0 bits"),
        (stating(channels=0), "0 channels"),
        (stating(code=3), "of 16 bits"),
        (stating(0, 0, 0, 0, 0, 0), "never filled in; give --rate and --format"),
        (stating(0, 0, 0, 0, 0, 0)[:40] + bytes(4) + CS16, "never filled in"),
        (chunk(b"RIFF", b"WAVE" + DATA), "never filled in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wav_of_no_clear_type_is_refused_and_the_advice_works(data, cause, piped, tmp_path):
    with pytest.raises(ValueError, match=cause):
        read(put(tmp_path / "a", data, piped))
    got = read(put(tmp_path / "b", data, piped), rate=RATE, format="cs16")
    assert np.array_equal(got.samples, Z)


def test_format_counts_only_where_a_wav_header_leaves_a_doubt(tmp_path):
    got = read(put(tmp_path / "a", stating(row=2)), format="s16")
    assert (len(got.samples), got.rate) == (2 * len(Z), RATE)
    got = read(put(tmp_path / "b", stating()), format="s16", iq=True)
    assert np.array_equal(got.samples, Z)
    assert "--format is not used" in got.said


def test_two_format_chunks_must_agree(tmp_path):
    assert len(read(put(tmp_path / "a", stating()[:36] + stating()[12:])).samples) == len(Z)
    with pytest.raises(ValueError, match="two format chunks, which differ"):
        read(put(tmp_path / "b", stating(rate=1)[:36] + stating()[12:]))


@both_ways
def test_silence_does_not_hide_where_24_bits_lie_in_32(piped, tmp_path):
    data = bytes(80_000) + pairs("<i4", 2**31)
    got = read(put(tmp_path / "in", riff(chunk(b"data", data), size=4, bits=24), piped), iq=True)
    assert np.array_equal(got.samples[10_000:], Z)


@both_ways
@pytest.mark.parametrize("silence", [0, 50_000])
def test_under_an_auxi_with_no_centre_equal_channels_are_sound(silence, piped, tmp_path):
    def recorded(name, z):
        data = bytes(4 * silence) + pairs("<i2", 32768, z=z)
        return read(put(tmp_path / name, riff(auxi(0), chunk(b"data", data)), piped))

    assert np.array_equal(recorded("sound", Z.real * (1 + 1j)).samples[silence:], Z.real)
    got = recorded("radio", Z)
    assert np.array_equal(got.samples[silence:], Z)
    assert "no centre (--channel 0 reads sound)" in got.said


def test_mono_sound_under_an_auxi_with_no_centre_needs_no_note(tmp_path):
    assert read(put(tmp_path / "in", riff(auxi(0), DATA, channels=1))).notes == []


def test_the_local_time_in_sdrangels_auxi_is_not_taken_for_utc(tmp_path):
    with_adc_rate = auxi(7_000_000)[:44] + struct.pack("<I", RATE) + bytes(124)
    got = read(put(tmp_path / "in", riff(with_adc_rate, DATA)))
    assert (got.freq, got.metadata.captures[0].time) == (7e6, None)


# Those two have no header in the file, and MATLAB's is refused by name.
FOREIGN = sorted(set(soundfile.available_formats()) - {"RAW", "SD2", "MAT5"})


@pytest.mark.parametrize("form", FOREIGN)
def test_any_sound_file_is_read_from_a_pipe_and_under_a_raw_name(form, tmp_path):
    data = sound(form, Z.real, None)
    expected = soundfile.read(io.BytesIO(data), dtype="f4")[0]
    piped = read(put(tmp_path / "pipe", data, piped=True))
    np.testing.assert_allclose(piped.samples, expected, atol=1e-6)
    assert piped.notes == []
    if form != "HTK":  # whose header could be samples
        named = read(put(tmp_path / "in.cs16", data, piped=True), format="cu8")
        assert np.array_equal(named.samples, piped.samples)
        assert "--format is not used" in named.said


@pytest.mark.parametrize("start", [b"\xff\xfb\x90\x00", b"\1\0\0\0\0\0\1\0\0\2\0\0"])
def test_samples_that_begin_as_a_faint_header_does_stay_samples(start, tmp_path):
    got = read(put(tmp_path / "in.s16", start + CS16), rate=RATE)
    assert (len(got.samples), got.notes) == (len(start + CS16) // 2, [])


@both_ways
@pytest.mark.parametrize(
    ("head", "kind"),
    [
        (b"\0\0\0\x1cftypM4A ", "MP4"),
        (b"\x1aE\xdf\xa3\xa3B\x86\x81", "Matroska"),
        (b"wvpkR\4\0\0\x10\4", "WavPack"),
        (b".SoX,\0\0\0", "SoX"),
        (b"ZIQ_\1\x10", "ZIQ"),
        (b"caff\0\1\0\0", "begins as CAF does, but is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_sound_that_is_not_read_is_refused_by_name(head, kind, piped, tmp_path):
    with pytest.raises(ValueError, match=kind):
        read(put(tmp_path / "in", head + CS16, piped), rate=RATE, format="cs16")


@pytest.mark.parametrize("form", ["AIFF", "AU", "CAF", "W64", "VOC"])
def test_a_sound_file_whose_header_states_another_length_is_never_silent(form, tmp_path):
    assert read(put(tmp_path / "early", sound(form, TWO[:100]) + CS16), iq=True).notes
    assert read(put(tmp_path / "cut", sound(form)[:-2000]), iq=True).notes


def test_a_header_that_was_never_given_a_length_is_blamed(tmp_path):
    with pytest.raises(ValueError, match="never closed"):
        read(put(tmp_path / "in", sound("AU", TWO[:0]) + CS16))


@pytest.mark.parametrize("rx_bits", [16, 24])
@pytest.mark.parametrize(
    ("datatype", "data"), [("ci32_le", pairs("<i4", 2**23)), ("ci16_le", CS16)], ids=["32", "16"]
)
def test_sdrangels_sigmf_has_24_bits_in_32(datatype, data, rx_bits, tmp_path):
    path = sigmf_pair(tmp_path, data, datatype=datatype)
    meta = json.loads(path.read_text())
    meta["global"]["sdrangel:rx_bits"] = rx_bits
    path.write_text(json.dumps(meta))
    assert np.array_equal(read(path).samples, Z)


def changing(folder):
    """0.1 s at 4000 S/s, 0.05 s at 16,000 and the rest at the global rate."""
    captures = [
        core(sample_start=0, datetime="2024-01-01T00:00:00Z") | {"sdrangel:sample_rate": 4000},
        core(sample_start=400, datetime="2024-01-01T01:00:00Z") | {"sdrangel:sample_rate": 16_000},
        core(sample_start=1200),
    ]
    return sigmf_pair(folder, CF32, captures)


def test_a_change_of_rate_is_refused_and_the_advice_leads_through_every_part(tmp_path):
    words, rest, parts = ("shift", changing(tmp_path), tmp_path / "out.wav"), [], []
    while advice := re.search(r"give (.*), and for the next (.*)", call(*words, *rest)[1]):
        run(*words, *advice[1].split())
        parts.append((soundfile.info(words[2]).samplerate, load(words[2])))
        rest = advice[2].split()
    parts.append((soundfile.info(words[2]).samplerate, load(words[2])))
    assert [(rate, len(part)) for rate, part in parts] == [(4000, 400), (16_000, 800), (RATE, 848)]
    np.testing.assert_allclose(np.concatenate([part for _, part in parts]), Z, atol=1e-5)


def test_time_is_counted_at_each_captures_own_rate(tmp_path):
    got = read(changing(tmp_path), start=0.125, duration=0.01)
    assert np.array_equal(got.samples, Z[800:960])
    assert (got.rate, got.metadata.captures[0].time) == (16_000, "2024-01-01T01:00:00.025Z")
    with pytest.raises(ValueError, match=r"lasts 0\.256 s"):
        read(changing(tmp_path), start=1)


def test_a_given_rate_overrules_every_capture(tmp_path):
    got = read(changing(tmp_path), rate=5000)
    assert (got.rate, len(got.samples)) == (5000, len(Z))
