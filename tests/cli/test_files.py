# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as people really save them give the same samples as clean ones."""

import io
import json
import struct
import subprocess

import numpy as np
import pytest
import soundfile
from gnuradio.hilbert.cli import console
from gnuradio.hilbert.cli.reading import Recording
from gnuradio.hilbert.recordings.formats import wav
from support import BUILD
from support.command import load, succeed
from support.signals import cosine

X = np.rint(100 * cosine(0.013, 3001)) / 128  # exact in every format from 8 bits up


def read(path, **options):
    recording = Recording(str(path), **options)
    pieces = list(iter(lambda: recording.read(1000).tolist(), []))
    console.release_notes()
    return np.concatenate(pieces), recording.rate


def wav_bytes(samples=X, subtype="PCM_16", **how):
    file = io.BytesIO()
    soundfile.write(file, samples, 8000, subtype, **{"format": "WAV"} | how)
    return file.getvalue()


def patched(data, offset, value):
    return data[:offset] + struct.pack("<I", value) + data[offset + 4 :]


CLEAN = wav_bytes()
LIST = b"LIST" + struct.pack("<I", 5) + b"INFOx\0"

SAVED = {
    **{
        f"{form}-{subtype}": wav_bytes(X, subtype, format=form)
        for form in ("WAV", "WAVEX", "RF64")
        for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")
    },
    **{
        f"big-endian-{subtype}": wav_bytes(X, subtype, endian="BIG")
        for subtype in ("PCM_16", "PCM_24")
    },
    **{f"flac-{subtype}": wav_bytes(X, subtype, format="FLAC") for subtype in ("PCM_16", "PCM_24")},
    "chunks-around": CLEAN[:12] + LIST + CLEAN[12:36] + LIST + CLEAN[36:] + LIST,
    "chunk-without-padding": CLEAN[:36] + LIST[:-1] + CLEAN[36:],
    "id3-behind": CLEAN + b"TAG" + bytes(125),
    "never-closed-0": patched(patched(CLEAN, 4, 0), 40, 0),
    "never-closed-36": patched(patched(CLEAN, 4, 36), 40, 0),
    "never-closed-max": patched(patched(CLEAN, 4, 0xFFFFFFFF), 40, 0xFFFFFFFF),
    "last-updated-early": patched(patched(CLEAN, 4, 1036), 40, 1000),
    "last-sample-cut": patched(CLEAN, 40, 6004) + b"\x12",
    "rf64-never-closed": patched(wav_bytes(format="RF64"), 28, 0),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_sound_file_gives_its_samples(form, tmp_path):
    path = tmp_path / "Écoute du 2 août.WAV"
    path.write_bytes(SAVED[form])
    samples, rate = read(path)
    assert rate == 8000
    np.testing.assert_allclose(
        samples, X, atol=4e-5 if "U8" not in form else 1 / 128
    )  # libsndfile scales by 2^n - 1


@pytest.mark.parametrize(
    ("form", "subtype"),
    [
        ("WAV", "ULAW"),
        ("WAV", "ALAW"),
        ("WAV", "IMA_ADPCM"),
        ("WAV", "MS_ADPCM"),
        ("OGG", "VORBIS"),
    ],
)
@pytest.mark.parametrize("closed", [True, False])
def test_a_lossy_file_gives_what_libsndfile_makes_of_it(form, subtype, closed, tmp_path):
    data = wav_bytes(X[:3000], subtype, format=form)
    expected = soundfile.read(io.BytesIO(data))[0]
    if not closed and form == "WAV":
        data = patched(patched(data, 4, 0), data.index(b"data") + 4, 0)
    (tmp_path / "lossy").write_bytes(data)
    np.testing.assert_allclose(read(tmp_path / "lossy")[0], expected, atol=1e-6)


@pytest.mark.parametrize("form", ["WAV-PCM_24", "never-closed-max", "chunks-around", "flac-PCM_16"])
def test_a_sound_file_may_come_through_a_pipe(form):
    piped = succeed("analytic", "-", "-", input=SAVED[form]).stdout
    np.testing.assert_allclose(np.frombuffer(piped, "c8").real, X, atol=4e-5)


@pytest.mark.parametrize(
    ("name", "dtype", "scale", "middle"),
    [
        ("s8", "i1", 128, 0),
        ("u8", "u1", 128, 128),
        ("u12", "<u2", 2048, 2048),
        ("s16", "<i2", 32768, 0),
        ("u16", "<u2", 32768, 32768),
        ("f32", "<f4", 1, 0),
        ("cs8", "i1", 128, 0),
        ("cu8", "u1", 128, 127.5),
        ("cs16", "<i2", 32768, 0),
        ("cf32", "<f4", 1, 0),
    ],
)
def test_raw_formats_are_scaled_to_one(name, dtype, scale, middle, tmp_path):
    x = X[:3000] + middle % 1 / scale
    (x * scale + middle).astype(dtype).tofile(tmp_path / "raw")
    samples, _ = read(tmp_path / "raw", rate=1e6, format=name)
    assert np.array_equal(samples, x[::2] + 1j * x[1::2] if name[0] == "c" else x)


def test_channels_are_chosen_and_the_default_is_announced(tmp_path, capsys):
    soundfile.write(tmp_path / "two.wav", np.stack([X, -X / 2], axis=1), 8000, "FLOAT")
    console.release_notes()  # any that earlier tests left
    capsys.readouterr()
    assert np.array_equal(read(tmp_path / "two.wav", channel=1)[0], -X / 2)
    assert np.array_equal(read(tmp_path / "two.wav", iq=True)[0], X - 0.5j * X)
    assert not capsys.readouterr().err
    assert np.array_equal(read(tmp_path / "two.wav")[0], X)
    assert "2 channels; reading channel 0" in capsys.readouterr().err


@pytest.mark.parametrize("form", ["WAV", "FLAC"])
def test_clipped_samples_are_counted(form, tmp_path, capsys):
    soundfile.write(
        tmp_path / "loud", np.array([0, 32767, 32766, -32768, 32767], "i2"), 8000, format=form
    )
    read(tmp_path / "loud")
    assert "3 input samples are clipped" in capsys.readouterr().err


def sigmf_pair(
    folder,
    datatype,
    data,
    encoding="utf-8",
    upper=False,
    captures=({"core:sample_start": 0},),
    **more,
):
    meta, samples = (
        folder / (name.upper() if upper else name) for name in ("in.sigmf-meta", "in.sigmf-data")
    )
    top = {
        "core:datatype": datatype,
        "core:sample_rate": 8000,
        "core:version": "1.0.0",
        "core:description": "café",
        **more,
    }
    meta.write_text(
        json.dumps({"global": top, "captures": captures, "annotations": []}, ensure_ascii=False),
        encoding,
    )
    samples.write_bytes(data)
    return meta, samples


@pytest.mark.parametrize(
    ("datatype", "dtype", "scale"),
    [
        ("ri16_be", ">i2", 32768),
        ("ri16_le", "<i2", 32768),
        ("rf64_be", ">f8", 1),
        ("ri8", "i1", 128),
        ("ci32_be", ">i4", 2**31),
    ],
)
@pytest.mark.parametrize(
    ("encoding", "upper"), [("utf-8", False), ("utf-8-sig", True), ("utf-16", False)]
)
def test_sigmf_in_either_byte_order_by_either_name(
    datatype, dtype, scale, encoding, upper, tmp_path
):
    x = X[:3000]
    for path in sigmf_pair(
        tmp_path, datatype, (x * scale).astype(dtype).tobytes(), encoding, upper
    ):
        samples, rate = read(path)
        assert rate == 8000
        assert np.array_equal(samples, x[::2] + 1j * x[1::2] if datatype[0] == "c" else x)


@pytest.mark.parametrize(
    ("command", "more", "datatype"),
    [
        (("downconvert",), ("--center", "2k", "--bandwidth", "1k"), "cf32_le"),
        (("demod", "am"), ("--center", "2k"), "rf32_le"),
    ],
)
def test_our_sigmf_is_valid_and_keeps_its_sources_facts(command, more, datatype, tmp_path):
    captures = [
        {"core:sample_start": 0, "core:frequency": 7e6, "core:datetime": "2024-05-06T07:08:09.5Z"},
        {"core:sample_start": 1000, "core:frequency": 8e6},
    ]
    source, _ = sigmf_pair(
        tmp_path, "ri16_be", (X * 32768).astype(">i2").tobytes(), captures=captures
    )
    out = tmp_path / "out.sigmf-meta"
    succeed(*command, source, out, *more)
    meta = json.loads(out.read_text())
    assert (meta["global"]["core:datatype"], meta["global"]["core:description"]) == (
        datatype,
        "café",
    )
    assert meta["captures"][0]["core:datetime"] == captures[0]["core:datetime"]
    if datatype == "cf32_le":
        assert [(c["core:sample_start"], c["core:frequency"]) for c in meta["captures"]] == [
            (0, 7_002_000),
            (500, 8_002_000),
        ]
    if not (BUILD / "tools/requirements.txt").exists():
        pytest.skip("the sigmf package is installed by ./run test")
    check = (
        "import sigmf, sys; f = sigmf.sigmffile.fromfile(sys.argv[1]); f.validate(); "
        "print(len(f.read_samples()))"
    )
    assert int(subprocess.check_output([BUILD / "tools/bin/python", "-c", check, out])) == len(
        read(out)[0]
    )


def test_past_four_gibibytes_a_wav_is_rf64(tmp_path):
    frames = 600_000_000
    with (tmp_path / "long.wav").open("wb") as file:
        file.write(wav.header(48000, 2, False, frames))
        file.truncate(file.tell() + 8 * frames)  # sparse
    info = soundfile.info(tmp_path / "long.wav")
    assert (info.format, info.frames) == ("RF64", frames)
    assert len(wav.header(48000, 2, False, frames)) == len(wav.header(48000, 2, False, 0))


def test_an_output_may_have_spaces_accents_and_capitals(tmp_path):
    (tmp_path / "in.wav").write_bytes(CLEAN)
    succeed("analytic", tmp_path / "in.wav", tmp_path / "Résultat n° 1.CF32")
    (tmp_path / "Résultat n° 1.CF32").rename(tmp_path / "out.cf32")
    np.testing.assert_allclose(load(tmp_path / "out.cf32").real, X, atol=4e-5)


@pytest.mark.parametrize(
    ("name", "data", "options", "cause"),
    [
        ("a.wav", b"", {}, "is empty"),
        ("a.wav", CLEAN[:30], {}, "cut short"),
        ("a.wav", CLEAN[:44], {}, "no samples"),
        ("a.wav", b"<html>Not found</html>", {}, "not WAV, FLAC or Ogg"),
        ("a.wav", patched(CLEAN, 24, 0), {}, "give --rate"),
        ("a.wav", CLEAN, {"channel": 1}, "only channel 0"),
        ("a.wav", CLEAN, {"iq": True}, "needs two channels"),
        ("a.flac", SAVED["flac-PCM_16"][:-300], {}, "damaged or cut short"),
        ("a.bin", bytes(100), {}, "--rate and --format"),
        ("a.cf32", bytes(100), {}, "give --rate"),
        ("a.sigmf-meta", b'{"global": {"core:datatype": "ci16"}}', {}, "no byte order"),
        ("a.sigmf-meta", '{"global": "café"}'.encode("cp1252"), {}, "not in UTF-8"),
        ("a.sigmf", bytes(100), {}, "archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_or_ambiguous_file_is_refused_by_its_cause(name, data, options, cause, tmp_path):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / name, **options)
