# SPDX-License-Identifier: GPL-3.0-or-later
"""--balance."""

import json

import numpy as np
import pytest
from support.command import call, load, run, save, succeed
from support.recordings import core, sigmf_pair, streamed_flac
from support.signals import cosine, db, error_db, lines, noise, phasor

RATE = 48000


def unbalanced(seconds):
    """Two stations and a carrier on 0 Hz, with Q 1 dB too strong, 0.1 rad off and a sample late."""
    n = round(seconds * RATE)
    z = 0.3 * phasor(5000 / RATE, n) + 0.2 * phasor(-13_000 / RATE, n) + 0.1
    z += 1e-3 * noise(n, "c8")
    return z.real + 1j * 10 ** (1 / 20) * np.roll((z * np.exp(0.1j)).imag, 1)


def test_a_file_is_balanced_and_aligned_from_its_first_sample(tmp_path):
    source = save(tmp_path / "in.wav", unbalanced(3), RATE)
    channel = ("--center", 0, "--bandwidth", "40k", "--decimation", 1)
    said = run("downconvert", source, tmp_path / "out.cf32", "--iq", "--balance", *channel)
    y = load(tmp_path / "out.cf32")
    wanted, image, _, other_image, dc = lines(y[:4800], *np.array([5, -5, -13, 13, 0]) / 48)
    assert len(y) == 3 * RATE
    assert wanted == pytest.approx(0.3, abs=0.002)
    assert db(max(abs(image), abs(other_image)) / 0.2) < -55
    assert abs(dc) == pytest.approx(0.1, abs=0.002)
    assert "off by 1.00 dB" in said


@pytest.mark.parametrize("rate", [8000, "2.4M"])
@pytest.mark.parametrize("name", ["in.wav", "unknown_length.flac"])
def test_a_short_file_is_measured_too(name, rate, tmp_path):
    z = unbalanced(9000 / RATE)
    save(tmp_path / "in.wav", z, RATE)
    (tmp_path / "unknown_length.flac").write_bytes(streamed_flac(np.stack([z.real, z.imag], 1)))
    assert "off by 1.00 dB" in run("scan", tmp_path / name, "--iq", "--rate", rate, "--balance")


def test_a_file_too_short_to_measure_is_not_called_balanced(tmp_path):
    said = run("scan", save(tmp_path / "in.wav", unbalanced(0.1), RATE), "--iq", "--balance")
    assert "nothing was corrected" in said
    assert "9000 samples" in said


def test_a_pipe_is_balanced_once_it_has_been_heard_for_a_while():
    words = ("-", "-", "--rate", RATE, "--format", "cf32", "--center", "-5k", "--bandwidth", "1k")
    x = unbalanced(4).astype("c8").tobytes()
    y = np.frombuffer(
        succeed("demod", "am", *words, "--measure", "--balance", input=x).stdout, "f4"
    )
    assert db(y[3 * RATE : -RATE // 10].mean() / 0.3) < -55


def test_scan_then_lists_no_images(tmp_path, capsys):
    source = save(tmp_path / "in.wav", unbalanced(3), RATE)
    for more, expected in (((), [-13, -5, 5, 13]), (("--balance",), [-13, 5])):
        run("scan", source, "--iq", "--json", *more)
        found = json.loads(capsys.readouterr().out)
        assert sorted(round(signal["freq"] / 1000) for signal in found) == expected


def test_am_on_0_hz_is_left_alone(tmp_path):
    envelope = 0.3 + 0.1 * cosine(700 / RATE, RATE)
    source = save(tmp_path / "in.wav", envelope * np.exp(0.7j) + 1e-4 * noise(RATE, "c8"), RATE)
    channel = ("--center", 0, "--bandwidth", "4k", "--measure")
    run("demod", "am", source, tmp_path / "out.f32", "--iq", "--balance", *channel)
    assert error_db(load(tmp_path / "out.f32")[500:-500], envelope[500:-500]) < -44


def test_a_real_input_is_refused(tmp_path):
    source = save(tmp_path / "in.wav", cosine(0.1, 1000), RATE)
    status, said = call("demod", "am", source, tmp_path / "out.wav", "--balance")
    assert (status, "--balance is for I/Q" in said) == (1, True)


def test_a_retuned_recording_is_refused_and_the_advice_works(tmp_path):
    captures = [core(sample_start=0, frequency=7e6), core(sample_start=4000, frequency=7.001e6)]
    source = sigmf_pair(tmp_path, noise(8000, "c8").tobytes(), captures)
    words = ("demod", "usb", source, tmp_path / "out.wav", "--rf", "7M", "--balance")
    assert "--start and --duration" in call(*words)[1]
    run(*words, "--start", 0.5)
