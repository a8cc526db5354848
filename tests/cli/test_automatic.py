# SPDX-License-Identifier: GPL-3.0-or-later
"""`demod` with no tuning option: the channel that it takes, its doubts, and its loudness."""

import re

import numpy as np
import pytest
from support import stations
from support.command import load, run
from support.signals import cosine, phasor, rms
from support.stations import frequency_modulated, held, rounded

RATE, LENGTH = 48000, 4 * 48000
TIME = np.arange(LENGTH) / RATE


@pytest.fixture
def rng():
    return np.random.default_rng(11)


@pytest.fixture
def demod(tmp_path):
    """Gives what was said, and what was written."""

    def go(mode, z, *options, noise=0.002):
        z = z + noise * stations.hiss(np.random.default_rng(5), LENGTH)
        z.astype("c8").tofile(tmp_path / "in.cf32")
        files = tmp_path / "in.cf32", tmp_path / "out.f32"
        return run("demod", mode, *files, "--rate", RATE, *options), load(files[1])

    return go


def at(freq):
    return phasor(freq / RATE, LENGTH, freq)


def noted(name, said):
    return float(re.search(rf"{name}: (\S+) Hz", said)[1])


def advice(said):
    """The options that the one line of doubt names."""
    (line,) = (line for line in said.splitlines() if line.startswith("in doubt: "))
    return {flag: float(value) for flag, value in re.findall(r"--(\w+) (-?\d+)", line)}


def two_tones(rng, shift):
    return shift / 2 * rounded(held(rng.choice([-1, 1], 9999), 800, LENGTH, RATE), 4)


def broadcast(carrier):
    return (1 + 0.5 * cosine(400 / RATE, LENGTH)) * at(carrier)


def test_the_channel_stops_short_of_a_stronger_dc_spike(demod, rng):
    hertz = two_tones(rng, 6000)
    said, y = demod("fm", 0.05 * frequency_modulated(6000 + hertz, RATE) + 0.4, "--measure")
    assert noted("bandwidth", said) < 6000 / 0.7
    assert np.corrcoef(y[999:-999], hertz[999:-999])[0, 1] > 0.9  # the filter rounds the edges
    assert "doubt" not in said


def test_a_control_channel_is_taken_whole(demod, rng):
    wave = stations.repeating_fsk(rng, LENGTH, RATE)
    said, y = demod("fm", 0.3 * wave * at(-8000), "--measure")
    hertz = np.angle(wave[1:] * wave[:-1].conj())
    assert np.corrcoef(y[1000:-999], hertz[999:-999])[0, 1] > 0.98  # up to a sample apart
    assert "doubt" not in said


def test_tone_fm_is_taken_whole_though_its_level_ripples(demod):
    hertz = 450 * cosine(35 / RATE, LENGTH)
    level = 1 + 0.35 * at(105).real + 0.3 * at(35).real
    said, y = demod("fm", 0.1 * level * frequency_modulated(7000 + hertz, RATE), "--measure")
    assert np.corrcoef(y[4800:-4800], hertz[4800:-4800])[0, 1] > 0.99
    assert "doubt" not in said


def overlapping_voices(rng, mode, weaker):
    """Their carriers are 5000 Hz from 0 Hz and, for the weaker, 3800 Hz."""
    one, other = (stations.vowels(rng, LENGTH, RATE, pitch) for pitch in (140, 110))
    z = 0.1 * (one * at(5000) + weaker * other * at(3800))
    return z if mode == "usb" else z.conj()


@pytest.mark.parametrize(("mode", "sign"), [("usb", 1), ("lsb", -1)])
def test_the_louder_of_two_voices_that_overlap_is_taken(mode, sign, demod, rng):
    said, _ = demod(mode, overlapping_voices(rng, mode, 0.35), noise=0.02)
    assert noted("carrier", said) == pytest.approx(sign * 5000, abs=15)  # too little to hear
    assert "doubt" not in said


def test_two_like_voices_that_overlap_are_in_doubt(demod, rng):
    said, _ = demod("usb", overlapping_voices(rng, "usb", 0.95), noise=0.02)
    both = sorted([noted("carrier", said), advice(said)["center"]])
    assert both == pytest.approx([3800, 5000], abs=15)


@pytest.mark.parametrize("mode", ["am", "cw"])
def test_a_station_that_is_about_as_strong_is_named(mode, demod):
    z = 0.2 * broadcast(-9000) + 0.19 * broadcast(4000)
    assert advice(demod(mode, z)[0]) == {"center": 4000}
    assert "doubt" not in demod(mode, z, "--center", -9000)[0]
    assert "doubt" not in demod(mode, 0.2 * broadcast(-9000) + 0.12 * broadcast(4000))[0]


def test_a_dc_spike_that_cannot_be_left_out_is_named(demod, rng):
    z = 0.1 * frequency_modulated(2000 + two_tones(rng, 6000), RATE)
    assert advice(demod("fm", z + 0.1)[0])["bandwidth"] == pytest.approx(2000 / 0.75, rel=0.1)
    assert "doubt" not in demod("fm", z + 0.005)[0]
    assert "doubt" not in demod("am", 0.2 * broadcast(0))[0]


def test_a_dc_spike_in_a_sideband_is_named(demod, rng):
    z = 0.1 * stations.vowels(rng, LENGTH, RATE, 120) * at(-2300) + 0.1
    assert advice(demod("usb", z)[0]) == {"bandwidth": pytest.approx(2000 / 1.25, abs=15)}


def test_halves_that_were_nearly_joined_are_named(demod, rng):
    """The more often two tones take turns, the surer it is that they are one signal."""
    symbols, named = rng.choice([-1, 1, 1], 99), []
    for baud in (2.5, 3, 3.5, 4, 5, 6, 20):
        hertz = 3000 + 300 * rounded(held(symbols, baud, LENGTH, RATE), 100)
        said, _ = demod("fm", 0.1 * frequency_modulated(hertz, RATE), noise=0.05)
        if "part of it" in said:
            named.append(advice(said))
    assert noted("bandwidth", said) > 600
    assert "doubt" not in said
    assert named
    assert all(abs(both["center"] - 3000) < 50 and 600 < both["bandwidth"] < 1200 for both in named)


OVERS = np.abs(TIME % 2 - 1) < 0.4
SETTLED, BETWEEN = np.abs(TIME % 2 - 1.1) < 0.2, np.abs(TIME % 2 - 1) > 0.5


@pytest.mark.parametrize(
    ("mode", "options"),
    [("fm", ()), ("fm", ("--deemphasis", "750us")), ("fm", ("--bandwidth", "20k")), ("pm", ())],
)
def test_the_hiss_between_overs_neither_sets_the_gain_nor_is_loud(mode, options, demod):
    z = 0.1 * OVERS * np.exp(0.8j * cosine(900 / RATE, LENGTH)) * at(5000)
    _, y = demod(mode, z, *options)
    # A tone that peaks at 0.9 has 0.64, but the swing as an over begins takes some of the room.
    assert rms(y[SETTLED]) > (0.15 if mode == "pm" else 0.4)
    assert rms(y[BETWEEN]) < 0.3
    assert np.abs(y).max() < 0.901


def test_the_last_bits_before_the_hiss_keep_their_level(demod):
    z = 0.1 * OVERS * np.exp(0.8j * cosine(1000 / RATE, LENGTH)) * at(5000)
    _, y = demod("fm", z, "--center", 5000, "--bandwidth", "12k")
    last = np.abs(TIME % 2 - 1.39) < 0.005  # from 15 to 5 ms before the carrier drops
    assert rms(y[last]) == pytest.approx(rms(y[SETTLED]), rel=0.05)


def test_crashes_of_static_do_not_set_the_gain(demod, rng):
    crashes = TIME % 0.5 > 0.48
    z = 0.01 * at(6000) + crashes * stations.hiss(rng, LENGTH)
    _, y = demod("usb", z, "--center", 5000, noise=1e-4)
    assert rms(y[np.abs(TIME % 0.5 - 0.25) < 0.15]) == pytest.approx(0.9 / 2**0.5, rel=0.05)
    assert np.abs(y).max() < 0.901


def test_the_thump_of_a_keyed_carrier_does_not_set_the_gain(demod):
    z = 0.3 * rounded(OVERS, 50) * (1 + 0.08 * cosine(900 / RATE, LENGTH)) * at(5000)
    _, y = demod("am", z, "--center", 5000, "--bandwidth", "6k", noise=1e-4)
    assert rms(y[SETTLED]) > 0.25  # by the thump it would be 0.05


def test_sound_that_is_like_hiss_gets_one_gain(demod, rng):
    z = 0.1 * stations.noise_between(rng, LENGTH, RATE, 300, 3000) * np.where(TIME < 2, 1, 0.1)
    _, y = demod("usb", z, "--center", 0, noise=0)
    assert np.abs(y).max() == pytest.approx(0.9)
    assert rms(y[TIME < 1.9]) / rms(y[TIME > 2.1]) == pytest.approx(10, rel=0.05)
