# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of `demod` that are for a bad channel, and 16-bit samples for decoders."""

import shutil
import subprocess

import numpy as np
import pytest
from support.command import call, load, run, save, succeed
from support.signals import cosine, db, phasor, rms
from support.stations import frequency_modulated, hiss

RATE, AUDIO = 240_000, 48_000
LENGTH = 2 * RATE


def tone(hertz):
    return cosine(hertz / RATE, LENGTH)


def heard(mode, z, folder, *options):
    """The last second but a little, so whole cycles of any tone."""
    source = save(folder / "in.wav", z * phasor(20e3 / RATE, len(z)), RATE)
    run("demod", mode, source, folder / "out.f32", "--iq", "--center", "20k", *options)
    return load(folder / "out.f32")


def level_db(y, hertz, beside=1000):
    lines = np.abs(np.fft.rfft(y[-AUDIO * 11 // 10 :][:AUDIO] * np.hanning(AUDIO)))
    return db(lines[hertz] / lines[beside])


def test_nfm_has_no_ctcss_tone_and_no_dc(tmp_path):
    z = 0.1 * frequency_modulated(400 + 2000 * tone(1000) + 500 * tone(100), RATE)
    y = heard("NFM", z, tmp_path)
    assert level_db(y, 100) < -50
    assert level_db(y, 0) < -50
    assert np.abs(y).max() == pytest.approx(0.9, abs=0.05)


@pytest.mark.parametrize(("options", "tau"), [((), 75e-6), (("--deemphasis", "50us"), 50e-6)])
def test_wfm_is_deemphasized_and_has_no_pilot(options, tau, tmp_path):
    z = 0.1 * frequency_modulated(15e3 * (tone(1000) + tone(10e3)) + 7e3 * tone(19e3), RATE)
    y = heard("wfm", z, tmp_path, *options)
    expected = db(np.hypot(1, 2e3 * np.pi * tau) / np.hypot(1, 20e3 * np.pi * tau))
    assert level_db(y, 10_000) == pytest.approx(expected, abs=0.5)
    assert level_db(y, 19_000) < -60


@pytest.mark.parametrize("mode", ["usb", "lsb", "am"])
def test_the_cuts_are_the_audios_edges(mode, tmp_path):
    upper = sum(phasor(hertz / RATE, LENGTH) for hertz in (150, 1000, 3500)) / 10
    z = {"usb": upper, "lsb": upper.conj(), "am": 0.5 + upper.real}[mode]
    width = ("--bandwidth", "10k") * (mode == "am")
    wide = heard(mode, z, tmp_path, *width, "--low-cut", 50, "--high-cut", "4k")
    narrow = heard(mode, z, tmp_path, *width, "--low-cut", 700, "--high-cut", 1500)
    for hertz in (150, 3500):
        assert abs(level_db(wide, hertz)) < 1
        assert level_db(narrow, hertz) < -50


@pytest.mark.parametrize("gain", [1, 0.001])
def test_the_snr_squelch_needs_no_level(gain, tmp_path):
    on = np.abs(np.arange(LENGTH) / RATE - 1.2) < 0.4
    z = 0.2 * on * frequency_modulated(2000 * tone(1000), RATE)
    z += 0.02 * hiss(np.random.default_rng(1), LENGTH)
    y = heard("nfm", gain * z, tmp_path, "--squelch-snr", 6)
    assert np.flatnonzero(y)[[0, -1]] / AUDIO == pytest.approx([0.8, 1.6], abs=0.05)
    assert rms(y[AUDIO : AUDIO * 3 // 2]) > 0.4


@pytest.mark.parametrize(("side", "is_clean"), [("upper", False), ("Lower", True), ("auto", True)])
def test_sam_leaves_out_a_jammed_sideband(side, is_clean, tmp_path):
    z = 0.2 + 0.1 * tone(1000) + 0.05 * phasor(1700 / RATE, LENGTH)
    y = heard("sam", z, tmp_path, "--bandwidth", "8k", "--sideband", side)
    assert (level_db(y, 1700) < -30) == is_clean


@pytest.mark.parametrize("is_real", [False, True])
def test_blank_removes_impulses(is_real, tmp_path):
    rng = np.random.default_rng(1)
    z = 0.001 * phasor(21e3 / RATE, LENGTH) + 1e-4 * hiss(rng, LENGTH)
    z[rng.integers(0, LENGTH, 200)] += 0.5
    source = save(tmp_path / "in.wav", z.real if is_real else z, RATE)
    ratios = []
    for blank in ((), ("--blank",)):
        given = ("--center", "20k", *blank, *["--iq"] * (not is_real))
        run("demod", "usb", source, tmp_path / "out.f32", *given)
        y = load(tmp_path / "out.f32")
        assert len(y) == 2 * AUDIO
        power = np.abs(np.fft.rfft(y[AUDIO // 2 :][:AUDIO])) ** 2
        ratios.append(10 * np.log10(power[1000] / (power.sum() - power[1000])))
    assert ratios[0] < 5 < 25 < ratios[1]


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="needs multimon-ng")
def test_a_pipe_of_s16_feeds_multimon(tmp_path):
    keys = {"1": (697, 1209), "5": (770, 1336), "9": (852, 1477)}
    quiet = np.zeros(RATE // 5)
    dialled = [(tone(low) + tone(high))[: RATE // 5] for low, high in keys.values()]
    hertz = 1200 * np.concatenate([quiet, *(np.r_[key, quiet] for key in dialled)])
    source = save(tmp_path / "in.wav", 0.1 * frequency_modulated(hertz + 20e3, RATE), RATE)
    given = ("--iq", "--center", "20k", "--bandwidth", "12.5k", "--out-rate", 22050)
    audio = succeed("demod", "fm", source, "-", *given, "--out-format", "s16").stdout
    assert len(audio) == 2 * 22050 * 7 // 5
    decoder = ["multimon-ng", "-q", "-t", "raw", "-a", "DTMF", "-"]
    assert subprocess.check_output(decoder, input=audio).decode().split()[1::2] == list(keys)


@pytest.mark.parametrize(
    ("mode", "options", "cause"),
    [
        ("usb", ("--low-cut", 3000, "--high-cut", 300), "--low-cut"),
        ("am", ("--low-cut", 3000, "--high-cut", 300), "--low-cut"),
        ("nfm", ("--low-cut", -5), "--low-cut"),
        ("nfm", ("--squelch-snr", "nan"), "--squelch-snr"),
        ("nfm", ("--squelch-snr", 6, "--hang", -1), "--hang"),
        ("am", ("--sideband", "upper"), "is for sam"),
        ("usb", ("--bandwidth", "2k", "--high-cut", "3k"), "leave one out"),
        ("nfm", ("--measure", "--high-cut", "2k"), "--measure"),
    ],
)
def test_a_setting_that_makes_no_sense_is_named(mode, options, cause, tmp_path):
    source = save(tmp_path / "in.wav", 0.1 + 0.05 * tone(1000) + 0j, RATE)
    status, said = call("demod", mode, source, tmp_path / "o.wav", "--iq", "--center", 0, *options)
    assert status in (1, 2)
    assert cause in said.splitlines()[-1]
    assert not (tmp_path / "o.wav").exists()
