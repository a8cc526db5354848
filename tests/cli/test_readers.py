# SPDX-License-Identifier: GPL-3.0-or-later
"""What radio programs write is read whole, from a file or a pipe, or refused by its cause."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile

import numpy as np
import pytest
import scipy.io
import soundfile
from support.command import refusal
from support.recordings import (
    CF32,
    CS16,
    RATE,
    TWO,
    Z,
    auxi,
    chunk,
    core,
    drained,
    kiwi,
    npy,
    opened,
    pairs,
    put,
    read,
    riff,
    sdriq,
    sigmf_meta,
    sigmf_pair,
    sound,
    streamed_flac,
    tar,
)

both_ways = pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])

DATA = chunk(b"data", CS16)
XML = '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="7100000"/></SDR-XML-Root>'
META = sigmf_meta([core(sample_start=0, frequency=3.5e6)])
ARCHIVE = {"a/._a.sigmf-meta": b"\0\5", "a/a.sigmf-data": CF32, "a/a.sigmf-meta": META}
IQ, BY_HAND = {"iq": True}, {"rate": RATE}


def s24(words):
    return riff(chunk(b"data", words.tobytes()), size=4, bits=24)


S24 = np.frombuffer(pairs("<i4", 2**23), "<i4")

# The bytes, the options that they need, and the centre that they state.
FILES = {
    "kiwi": (kiwi(), {}, None),
    "auxi": (riff(auxi(1_130_000), DATA), {}, 1_130_000),
    "auxi of no centre": (riff(auxi(0), DATA), {}, None),
    "auxi in XML": (riff(chunk(b"auxi", XML.encode("utf-16-le")), DATA), {}, 7.1e6),
    "auxi in XML with a mark": (riff(chunk(b"auxi", XML.encode("utf-16")), DATA), {}, 7.1e6),
    "auxi in UTF-8": (riff(chunk(b"auxi", XML.encode(), b"x"), DATA), {}, 7.1e6),
    **{
        f"odd data chunks padded with {pad}": (
            riff(*(chunk(b"data", part, pad) for part in (CS16[:1001], b"", CS16[1001:]))),
            IQ,
            None,
        )
        for pad in (b"\0", b"", b"Q")
    },
    "ID3 behind": (riff(DATA) + b"ID3\3\0\0\0\0\1\2" + bytes(130), IQ, None),
    "24 bits low, signed": (s24(S24), IQ, None),
    "24 bits low, under zeros": (s24(S24 & 0xFFFFFF), IQ, None),
    "24 bits high": (s24(S24 << 8), IQ, None),
    "FLAC of unknown length": (streamed_flac(), IQ, None),
    "sdriq 16": (sdriq(CS16, 16), {}, 10_489_750_000),
    "sdriq 24": (sdriq(S24.tobytes(), 24), {}, 10_489_750_000),
    **{f"npy {t}": (npy(Z.astype(t)), BY_HAND, None) for t in ("<c8", ">c8", ">c16", "G")},
    "npy 2.0": (npy(Z, version=(2, 0)), BY_HAND, None),
    "npy 3.0": (npy(Z, version=(3, 0)), BY_HAND, None),
    "npy row": (npy(Z[None]), BY_HAND, None),
    "npy second channel": (npy([-Z, Z, -Z]), BY_HAND | {"channel": 1}, None),
    **{
        f"npy {array.shape} {order} {dtype}": (
            npy((array * scale).astype(dtype, order=order)),
            BY_HAND | IQ,
            None,
        )
        for array in (TWO, TWO.T)
        for order in "CF"
        for dtype, scale in ((">i2", 32768), ("f2", 1))
    },
    "SigMF archive": (tar(ARCHIVE), {}, 3.5e6),
    "SigMF archive by GNU tar": (tar(ARCHIVE, tarfile.GNU_FORMAT), {}, 3.5e6),
}


@both_ways
@pytest.mark.parametrize("kind", FILES)
def test_contents_alone_give_every_sample_and_the_centre(kind, piped, tmp_path):
    data, options, freq = FILES[kind]
    got = read(put(tmp_path / "renamed", data, piped), **options)
    assert np.array_equal(got.samples, Z)
    assert (got.rate, got.freq) == (RATE, freq)
    assert got.length in (None, len(Z))
    assert len(got.notes) <= 1, got.notes
    assert all(", from its " in note for note in got.notes)


@both_ways
@pytest.mark.parametrize("kind", FILES)
def test_a_time_range_is_what_is_previewed_and_what_is_read(kind, piped, tmp_path):
    data, options, _ = FILES[kind]
    path = put(tmp_path / "in", data, piped)
    recording = opened(path, start=777 / RATE, duration=1001 / RATE, **options)
    next(recording.preview())  # a look that is given up must do no harm
    assert np.array_equal(np.concatenate(list(recording.preview())), Z[777:1778])
    assert np.array_equal(drained(recording).samples, Z[777:1778])


@both_ways
def test_a_time_range_past_the_end_is_refused_or_noted(piped, tmp_path):
    with pytest.raises(ValueError, match=r"--start is 0.256 s, and \S+ lasts 0.256 s"):
        read(put(tmp_path / "a", kiwi(), piped), start=0.256)
    got = read(put(tmp_path / "b", kiwi(), piped), start=0.2, duration=1)
    assert np.array_equal(got.samples, Z[1600:])
    assert "ends after 0.056 s of the --duration" in got.said


@both_ways
@pytest.mark.parametrize(
    ("data", "options", "count", "words"),
    [
        (kiwi() + bytes(333), {}, 2048, "last 333 bytes are not WAV chunks"),
        (kiwi()[:-400], {}, 1948, "400 bytes of its samples are missing"),
        (kiwi()[: -2048 - 12], {}, 1536, "last chunk is cut short"),
        (riff(DATA) * 2, IQ, 2048, f"last {len(riff(DATA))} bytes are another WAV"),
        (riff(DATA) + b"TAG" + bytes(500), IQ, 2048, "last 375 bytes"),
        (riff(chunk(b"data", CS16[:400])) + CS16[400:], IQ, 2048, "never closed"),
        (riff(DATA)[:-400], IQ, 1948, "cut"),
        (npy(Z) * 2, BY_HAND, 2048, f"{len(npy(Z))} bytes follow its array"),
        (npy(TWO.T.copy()) + bytes(9), BY_HAND | IQ, 2048, "9 bytes follow its array"),
        (npy(Z)[:-160], BY_HAND, 2038, "160 bytes of its samples are missing"),
        (sdriq(CS16, 16)[:-1], {}, 2047, "last sample is cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bytes_that_are_lost_or_left_over_are_reported_once(
    data, options, count, words, piped, tmp_path
):
    recording = opened(put(tmp_path / "in", data, piped), **options)
    list(recording.preview())
    got = drained(recording)
    assert np.array_equal(got.samples, Z[:count])
    assert got.said.count(words) == 1, got.said


NOISE = np.random.default_rng(1).integers(-9000, 9000, 100_000) / 32768


@pytest.mark.parametrize(("form", "subtype"), [("OGG", "VORBIS"), ("FLAC", "PCM_16")])
def test_a_second_stream_is_reported(form, subtype, tmp_path):
    got = read(put(tmp_path / "in", b"".join(sound(form, NOISE, subtype) for _ in "ab")))
    assert len(got.samples) == len(NOISE)
    assert "follow its stream, and are left out" in got.said


def test_a_tag_behind_a_flac_does_no_harm(tmp_path):
    got = read(put(tmp_path / "in", sound("FLAC", NOISE) + b"TAG" + bytes(125)))
    assert (len(got.samples), got.notes) == (len(NOISE), [])


@pytest.mark.parametrize("form", ["FLAC", "OGG", "AIFF"])
def test_a_sound_file_that_breaks_off_gives_what_it_has_and_says_so(form, tmp_path):
    data = sound(form, NOISE, None)
    whole = soundfile.read(io.BytesIO(data))[0]
    got = read(put(tmp_path / "in", (streamed_flac(whole) if form == "FLAC" else data)[:-5000]))
    assert 0.7 * len(whole) < len(got.samples) < len(whole)
    np.testing.assert_allclose(got.samples, whole[: len(got.samples)], atol=1e-6)
    assert len(got.notes) == 1


def test_a_compressed_wav_is_read_through_all_its_chunks(tmp_path):
    parts = (chunk(b"data", bytes([code]) * 100) for code in (0x90, 0x10))
    got = read(put(tmp_path / "in.wav", riff(*parts, channels=1, size=1, bits=8, code=7)))
    assert np.array_equal(np.sign(got.samples), [1] * 100 + [-1] * 100)


def test_an_auxi_chunk_may_follow_the_samples(tmp_path):
    got = read(put(tmp_path / "in.wav", riff(DATA, chunk(b"LIST", b"odd"), auxi(198_000))))
    assert (got.freq, got.samples.dtype) == (198_000, "c8")


def test_64_bit_integers_stand_for_themselves(tmp_path):
    assert read(put(tmp_path / "in.npy", npy([3, -1, 0])), rate=1).samples.tolist() == [3, -1, 0]


@pytest.mark.parametrize("trailer", [b"", chunk(b"LIST", b"INFO")])
def test_a_wav_whose_size_overflowed_is_read_to_its_true_end(trailer, tmp_path):
    with (tmp_path / "long.wav").open("wb") as file:
        file.write(riff(DATA) + b"loud" + struct.pack("<I", 12345))  # samples, not a chunk
        file.seek(2**32 - 8 - len(CS16), io.SEEK_CUR)  # sparse
        file.write(CS16 + trailer)
    assert opened(tmp_path / "long.wav").length == 2**30 + len(Z)
    assert np.array_equal(read(tmp_path / "long.wav", iq=True, start=2**30 / RATE).samples, Z)


def test_a_file_that_shrinks_under_the_reader_is_an_error(tmp_path):
    recording = opened(put(tmp_path / "in.cf32", CF32 * 8), rate=RATE)
    put(tmp_path / "in.cf32", CF32)
    with pytest.raises(ValueError, match="became shorter"):
        drained(recording)


@pytest.mark.parametrize("offset", [0, 5000])
def test_sigmf_headers_may_stand_before_every_capture(offset, tmp_path):
    captures = [
        core(sample_start=offset + start, header_bytes=size)
        for start, size in ((0, 7), (500, 0), (1000, 13))
    ]
    data = b"7" * 7 + CF32[:8000] + b"d" * 13 + CF32[8000:] + b"end"
    path = sigmf_pair(tmp_path, data, captures, trailing_bytes=3, offset=offset)
    assert np.array_equal(read(path).samples, Z)
    assert np.array_equal(read(path, start=0.2).samples, Z[1600:])


@pytest.mark.parametrize(
    ("data", "time"),
    [
        (riff(auxi(1), DATA), "2023-04-09T10:11:12.500000Z"),
        (sdriq(CS16, 16), "2023-11-14T22:13:20.25Z"),
        (sdriq(CS16, 16, stamp=1_700_000_000), "2023-11-14T22:13:20Z"),
    ],
    ids=["auxi", "sdriq", "older sdriq"],
)
def test_a_header_gives_the_time(data, time, tmp_path):
    assert read(put(tmp_path / "in", data)).metadata.captures[0].time == time


def test_a_damaged_sdriq_header_is_not_trusted_and_the_advice_works(tmp_path):
    path = put(tmp_path / "in.sdriq", b"\1" + sdriq(CS16, 16)[1:])
    with pytest.raises(ValueError, match=r"header is damaged.*; give --rate$"):
        read(path)
    got = read(path, rate=RATE)
    assert np.array_equal(got.samples, Z)
    assert got.freq is None
    put(path, bytes(32) + S24.tobytes())
    with pytest.raises(ValueError, match="give --rate and --format cs16 or cs24"):
        read(path, rate=RATE)
    assert np.array_equal(read(path, rate=RATE, format="cs24").samples, Z)


def saved_by(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


@both_ways
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved_by(lambda file: scipy.io.savemat(file, {"z": Z})), "MATLAB"),
        (b"\x89HDF\r\n\x1a\n" + CF32, "HDF5"),
        (saved_by(lambda file: np.savez(file, Z)), "zip"),
        (gzip.compress(CF32), "gzip"),
        (bz2.compress(CF32), "bzip2"),
        (lzma.compress(CF32), "xz"),
        (npy(np.array([print], object)), "not hold plain numbers"),
        (npy(np.zeros(9, "f4,f4")), "not hold plain numbers"),
        (npy(np.zeros((3, 4, 5))), r"shape \(3, 4, 5\)"),
        (npy(np.zeros(0)), "no samples"),
        (npy(Z)[:60], "cut short"),
        (npy(TWO.T.copy())[:-8], "cut short"),
        (tar(ARCHIVE | {"b.sigmf-meta": META}), "archive of 2 SigMF recordings"),
        (tar({"a.sigmf-meta": META}), "no plain a.sigmf-data"),
        (tar(ARCHIVE)[:9000], "damaged or cut SigMF archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_refused_by_name_even_with_a_format(data, cause, piped, tmp_path):
    with pytest.raises(ValueError, match=cause):
        read(put(tmp_path / "in.cf32", data, piped), rate=RATE, format="cf32")


def test_a_command_for_real_signals_says_how_to_get_one_from_iq(tmp_path):
    path = put(tmp_path / "in.wav", kiwi())
    assert "--channel 0" in refusal("analytic", path, tmp_path / "out.wav")
    assert np.array_equal(read(path, channel=0).samples, Z.real)
