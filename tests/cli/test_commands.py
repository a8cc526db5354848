# SPDX-License-Identifier: GPL-3.0-or-later
"""Each command from file to file."""

import json
import subprocess

import numpy as np
import pytest
import soundfile
from gnuradio import hilbert
from support.command import load, refusal, save, succeed
from support.signals import cosine, db, error_db, lines, noise, phasor, rms, spectrum

RATE = 48000
MIDDLE = slice(3000, -3000)


def test_the_demo_writes_sound_and_a_picture_and_prints_what_it_measured(tmp_path):
    printed = succeed("demo", tmp_path / "a demo").stdout.decode().splitlines()
    ours, stock = (float(line.split()[-2]) for line in printed[1:3])
    assert (ours, stock) == pytest.approx((80.1, 7.7), abs=0.2)
    freqs, level = spectrum(load(tmp_path / "a demo/audio.wav")[:14000])
    assert abs(freqs[level.argmax()]) * RATE == pytest.approx(440, abs=2)
    assert (tmp_path / "a demo/demo.png").stat().st_size > 20_000


@pytest.mark.parametrize(
    "command", ["demo", "design", "analytic", "scan", "demod", "downconvert", "shift", "ssb"]
)
def test_help_has_an_example(command):
    assert f"examples:\n  gr_hilbert {command}" in succeed(command, "--help").stdout.decode()


@pytest.mark.parametrize(("kind", "key"), [("fir", "taps"), ("iir", "coefs")])
def test_an_exported_design_is_the_librarys(kind, key, tmp_path):
    words, expected = (
        ("design", kind, "--rate", "48k", "--low-edge", "2.4kHz"),
        getattr(hilbert.design, kind)(RATE, 2400),
    )
    assert json.loads(succeed(*words, "--export", "json", "--plot", tmp_path / "p.PNG").stdout)[
        key
    ] == list(expected)
    assert [float(line) for line in succeed(*words, "--export", "csv").stdout.split()] == list(
        expected
    )
    assert (tmp_path / "p.PNG").read_bytes().startswith(b"\x89PNG")

    header = succeed(*words, "--export", "c", "--bits", "16").stdout.decode()
    upper = key.upper()
    program = f"""{header}
        #include <stdio.h>
        int main() {{
            for (int i = 0; i < HILBERT_N{upper}; i++)
                printf("%f ", 1.0 * hilbert_{key}[i] / HILBERT_{upper}_SCALE);
        }}"""
    subprocess.run(["cc", "-xc", "-", "-o", tmp_path / "show"], input=program.encode(), check=True)
    np.testing.assert_allclose(
        np.array(subprocess.check_output(tmp_path / "show").split(), float), expected, atol=2e-5
    )


@pytest.mark.parametrize("length", [1, 50, 20_001])
@pytest.mark.filterwarnings("ignore:axis -1 of shape")  # of a file with one sample
def test_analytic_is_aligned_and_whole(length, tmp_path):
    x = noise(length)
    succeed(
        "analytic", save(tmp_path / "in.wav", x, RATE), tmp_path / "out.wav", "--low-edge", "300"
    )
    np.testing.assert_allclose(
        load(tmp_path / "out.wav"), hilbert.analytic(x, RATE, 300), atol=2e-6
    )


@pytest.mark.parametrize(
    "words",
    [
        ("analytic",),
        ("shift", "--freq", "9"),
        ("ssb", "usb", "--method", "weaver", "--carrier", "9k"),
    ],
)
def test_a_pipe_and_a_file_give_the_same_bytes(words, tmp_path):
    """The two reach the flowgraph in pieces of quite different lengths."""
    x = noise(200_001).tobytes()
    (tmp_path / "in.f32").write_bytes(x)
    raw = ("-", "--rate", "48k", "--format", "f32")
    assert (
        succeed(*words, "-", *raw, input=x).stdout
        == succeed(*words, tmp_path / "in.f32", *raw).stdout
    )


def test_analytic_by_iir_through_pipes():
    x = noise(30_000)
    result = succeed(
        "analytic",
        "-",
        "-",
        "--rate",
        "48k",
        "--format",
        "f32",
        "--method",
        "iir",
        input=x.tobytes(),
    )
    expected = hilbert.reference.analytic_iir(x, hilbert.design.iir(RATE, 48))
    np.testing.assert_allclose(np.frombuffer(result.stdout, "c8"), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("how", "out_rate"),
    [
        ((), 24000),
        (("--decimation", 7), RATE / 7),
        (("--out-rate", "8k"), 8000),
        (("--out-rate", "11025"), 11025),
        (("--out-rate", "64k"), 64000),
    ],
)
def test_downconvert_is_aligned_and_whole(how, out_rate, tmp_path):
    source = save(
        tmp_path / "in.wav",
        cosine(10_700 / RATE, 40_001, 0.5) / 2 + cosine(20_000 / RATE, 40_001) / 2,
        RATE,
    )
    succeed(
        "downconvert",
        source,
        tmp_path / "out.cf32",
        "--center",
        "10k",
        "--bandwidth",
        "4k",
        "--transition-width",
        "1k",
        *how,
    )
    y = load(tmp_path / "out.cf32")
    assert len(y) == np.ceil(40_001 * out_rate / RATE)
    ratio = (y / phasor(700 / out_rate, len(y), 0.5))[500:-500] * 2
    assert abs(ratio.mean() - 1) < 0.006
    assert db(np.abs(ratio - ratio.mean()).max()) < -76  # leaks of two tones


def test_64m_of_int16_becomes_2_048m(tmp_path):
    np.rint(16384 * cosine(7.3 / 64, 640_000)).astype("<i2").tofile(tmp_path / "adc.raw")
    succeed(
        "downconvert",
        tmp_path / "adc.raw",
        tmp_path / "out.cf32",
        "--rate",
        "64M",
        "--format",
        "s16",
        "--center",
        "7.1M",
        "--bandwidth",
        "1.6M",
        "--out-rate",
        "2.048M",
        "--invert",
    )
    y = load(tmp_path / "out.cf32")
    assert len(y) == 20_480
    assert error_db(y[MIDDLE], phasor(-0.2 / 2.048, len(y))[MIDDLE] / 2) < -45


@pytest.mark.parametrize("is_complex", [False, True])
def test_shift_counts_time_from_the_first_sample(is_complex, tmp_path):
    x, expected = phasor(5000 / RATE, 20_000), phasor(3499.5 / RATE, 20_000, 1.0)
    source = save(tmp_path / "in.wav", x if is_complex else x.real, RATE)
    succeed(
        "shift",
        source,
        tmp_path / "out.wav",
        "--freq",
        "-1.5005k",
        "--phase",
        "1",
        *["--iq"] * is_complex,
    )
    assert (
        error_db(
            load(tmp_path / "out.wav")[MIDDLE], (expected if is_complex else expected.real)[MIDDLE]
        )
        < -73
    )


@pytest.mark.parametrize(
    ("sideband", "radio", "sending", "hearing"),
    [
        ("usb", "radio.wav", ("--carrier", "12345"), ("--center", "12345")),
        ("lsb", "radio.wav", ("--method", "weaver"), ("--iq",)),
        ("lsb", "radio.cf32", ("--carrier", "-7k"), ("--rate", "48k", "--center", "-7k")),
    ],
)
def test_ssb_there_and_back_returns_the_waveform(sideband, radio, sending, hearing, tmp_path):
    audio = 0.3 * cosine(400 / RATE, 24_000, 1) + 0.3 * cosine(2900 / RATE, 24_000)
    succeed("ssb", sideband, save(tmp_path / "in.wav", audio, RATE), tmp_path / radio, *sending)
    succeed("demod", sideband, tmp_path / radio, tmp_path / "out.f32", "--measure", *hearing)
    assert error_db(load(tmp_path / "out.f32")[MIDDLE], audio[MIDDLE]) < -40


def modulated(mode, rate, carrier, tone, length):
    """The analytic signal, and what the detector should make of it."""
    message = cosine(tone / rate, length)
    if mode in ("am", "sam"):
        return 0.4 * (1 + 0.6 * message) * phasor(carrier / rate, length), 0.4 * (1 + 0.6 * message)
    if mode == "pm":
        return 0.4 * phasor(carrier / rate, length) * np.exp(1.2j * message), 1.2 * message
    phase = np.cumsum(2 * np.pi * 3 * tone * message / rate)
    return 0.4 * phasor(carrier / rate, length) * np.exp(1j * phase), 3 * tone * message


@pytest.mark.parametrize("mode", ["am", "pm", "fm", "sam"])
def test_measure_gives_the_detectors_units_at_the_inputs_rate(mode, tmp_path):
    z, expected = modulated(mode, 44100, 9876.5, 300, 40_000)
    result = succeed(
        "demod", mode, save(tmp_path / "in.wav", z.real, 44100), tmp_path / "out.f32", "--measure"
    )
    assert "carrier: 9876." in result.stderr.decode()
    assert error_db(load(tmp_path / "out.f32")[MIDDLE], expected[MIDDLE]) < -38


@pytest.mark.parametrize(
    ("mode", "rate", "carrier", "audio_rate"),
    [
        ("am", 8000, 1900, 8000),
        ("am", 1_000_000, 455_000, 48000),
        ("fm", 250_000, 60_000, 48000),
        ("pm", 4000, 1000, 8000),
        ("sam", 96000, 20_000, 48000),
    ],
)
def test_audio_is_fit_to_play_at_any_rate_and_level(mode, rate, carrier, audio_rate, tmp_path):
    z, _ = modulated(mode, rate, carrier, 110, rate)
    succeed(
        "demod",
        mode,
        save(tmp_path / "in.wav", 1e-3 * z.real, rate),
        tmp_path / "out.wav",
        "--plot",
        tmp_path / "p.png",
    )
    audio, written_rate = soundfile.read(tmp_path / "out.wav")
    assert (written_rate, len(audio)) == (audio_rate, audio_rate)
    assert 0.5 < np.abs(audio).max() < 0.99
    settled = audio[audio_rate // 5 : -audio_rate // 5]
    assert abs(lines(settled, 110 / audio_rate)[0]) / 2**0.5 == pytest.approx(
        rms(settled), rel=0.005
    )
    assert rms(settled) > 0.3


def test_piped_audio_is_levelled_as_it_goes():
    z, _ = modulated("am", RATE, -9000, 400, 6 * RATE)
    result = succeed(
        "demod",
        "am",
        "-",
        "-",
        "--rate",
        "48k",
        "--format",
        "cf32",
        input=(0.01 * z).astype("c8").tobytes(),
    )
    audio = np.frombuffer(result.stdout, "f4")
    assert len(audio) == len(z)
    assert np.abs(audio).max() < 0.91
    assert abs(lines(audio[-RATE:-2000], 400 / RATE)[0]) > 0.8


def test_a_bare_carrier_gives_silence_not_amplified_rounding(tmp_path):
    succeed(
        "demod",
        "am",
        save(tmp_path / "in.wav", 0.5 * cosine(0.2, RATE), RATE),
        tmp_path / "out.wav",
        "--bandwidth",
        "6k",
    )
    assert np.abs(load(tmp_path / "out.wav")[10_000:-3000]).max() < 0.05


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("demod", "am", "{missing}", "{out}.wav"), "No such file"),
        (("demod", "am", "{silent}", "{out}.wav"), "found no carrier"),
        (("demod", "dsb", "{tone}", "{out}.wav"), "invalid choice"),
        (("demod", "am", "{tone}", "{out}.mp3"), "must end in .wav, .f32"),
        (("demod", "am", "{tone}", "{out}/deeper/x.wav"), "no folder"),
        (("demod", "am", "{tone}", "{out}.wav", "--plot", "{out}.doc"), ".png"),
        (
            ("demod", "am", "{tone}", "{out}.wav", "--center", "1k", "--bandwidth", "5k"),
            "--center is 1000 Hz",
        ),
        (("demod", "am", "{tone}", "{out}.wav", "--center", "1,5k"), "use a point"),
        (("analytic", "{tone}", "{tone}"), "is the input file"),
        (("analytic", "{tone}", "{out}.f32"), ".cf32"),
        (("analytic", "{tone}", "{out}.cf32", "--low-edge", "13k"), "--low-edge is 13000 Hz"),
        (
            (
                "downconvert",
                "{tone}",
                "{out}.cf32",
                "--center",
                "9k",
                "--bandwidth",
                "5k",
                "--out-rate",
                "4k",
            ),
            "--out-rate is 4000",
        ),
        (("ssb", "lsb", "{tone}", "{out}.wav", "--carrier", "1k"), "above 3000"),
        (
            ("design", "fir", "--rate", "48k", "--low-edge", "0.01", "--plot", "{out}.png"),
            "65535 taps",
        ),
    ],
)
def test_a_mistake_gives_one_line_and_leaves_nothing(words, cause, tmp_path):
    files = {
        "tone": save(tmp_path / "tone.wav", cosine(0.1, 5000), RATE),
        "silent": save(tmp_path / "silent.wav", np.zeros(5000), RATE),
    }
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cause in refusal(
        *(
            word.format(**files, missing=tmp_path / "none.wav", out=tmp_path / "out")
            for word in words
        )
    )
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
