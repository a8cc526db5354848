# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a click tunes to. Frequencies are from the input's 0 Hz, and mostly off every grid."""

import functools

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import demo
from gnuradio.hilbert.demo import sounds
from gnuradio.hilbert.panel import aim
from gnuradio.hilbert.panel.spectrum import Spectrum
from scipy import signal
from support.signals import phasor

RATE, SECONDS = 96_000, 4
LENGTH = RATE * SECONDS
SLACK = 500  # Hz: six pixels of this band


class Played:
    """In place of the ring, so that frames are taken at the same samples in every run."""

    def __init__(self, samples):
        self.samples, self.now = samples, 0

    def count(self):
        return self.now

    def read_into(self, out):
        out[:] = self.samples[self.now - len(out) : self.now]


def clicker(samples, rate=RATE, first=10_000):
    kind = "cf" if np.iscomplexobj(samples) else "ff"
    panel = getattr(hilbert, f"tuning_panel_{kind}")(rate, first)
    ring = Played(samples.astype(panel._dtype))
    spectrum = Spectrum(ring, len(samples), panel._dtype, panel._controls)
    for now in range(0, len(samples), round(0.06 * rate)):
        ring.now = now
        spectrum.take_frame()

    def click(mode, freq):
        panel.set_mode(mode)
        return aim.dial_for(freq, SLACK, spectrum, panel._controls)

    return click


def noise(length=LENGTH):
    return 1e-3 * np.random.default_rng(1).standard_normal(2 * length).view(complex)


@functools.cache
def voice(pitch):
    talk = sounds.voice(pitch, 12_000 * SECONDS, 12_000, np.random.default_rng(pitch))
    return signal.resample(talk, LENGTH)


def at(freq, level, wave=1):
    return level * wave * phasor(freq / RATE, LENGTH)


def am(pitch):
    return 1 + 0.9 * voice(pitch).real


def fm(audio):
    return np.exp(2j * np.pi * 3500 * np.cumsum(audio) / RATE)


@pytest.mark.parametrize(("mode", "side"), [("usb", 1), ("lsb", -1)])
@pytest.mark.parametrize("pitch", [110, 210])
def test_a_voice_is_tuned_to_where_its_carrier_would_be(mode, side, pitch):
    """Speech sounds natural to about 30 Hz."""
    click = clicker(noise() + at(20_340, 0.01, voice(pitch) if side > 0 else voice(pitch).conj()))
    for offset in (100, 1500, 3000):
        assert click(mode, 20_340 + side * offset) == pytest.approx(20_340, abs=30)


def test_two_voices_3_khz_apart_are_told_apart():
    click = clicker(noise() + at(20_240, 0.05, voice(110)) + at(23_240, 0.01, voice(210)))
    assert [click("usb", 22_500), click("usb", 24_000)] == pytest.approx([20_240, 23_240], abs=30)


def test_a_voice_is_found_in_noise_that_a_filter_has_shaped():
    narrow = signal.lfilter(signal.firwin(255, 6000, fs=RATE), 1, noise()) + noise() / 300
    assert clicker(narrow + at(1240, 0.02, voice(110)))("usb", 3000) == pytest.approx(1240, abs=30)


def test_a_lone_tone_in_ssb_is_put_well_inside_the_passband():
    assert clicker(noise() + at(21_300, 0.01))("usb", 21_500) == 20_300


def test_a_weak_am_station_is_found_5_khz_from_a_strong_one():
    click = clicker(noise() + at(20_130, 0.1, am(110)) + at(25_130, 0.003, am(210)))
    assert [click("am", f) for f in (17_500, 22_000, 24_000)] == [20_130, 20_130, 25_130]


def test_morse_stations_400_hz_apart_are_told_apart():
    keys = [sounds.morse(text, 0.06, LENGTH, RATE) for text in ("CQ DE", "TEST VV")]
    click = clicker(noise() + at(20_000, 0.05, keys[0]) + at(20_420, 0.005, keys[1]))
    assert [click("cw", 19_800), click("cw", 20_300)] == pytest.approx([20_000, 20_420], abs=10)


def test_a_weak_fm_station_is_found_a_channel_from_a_strong_one():
    stations = at(20_700, 0.1, fm(voice(110).real)) + at(33_200, 0.005, fm(voice(210).real))
    click = clicker(noise() + stations)
    assert [click("nfm", 24_000), click("nfm", 31_000)] == pytest.approx([20_700, 33_200], abs=100)


def test_fm_without_a_carrier_is_tuned_to_its_middle():
    """A low tone leaves most of the power in two horns, at the ends of its swing."""
    click = clicker(noise() + at(20_700, 0.02, fm(phasor(100 / RATE, LENGTH).real)))
    assert [click("nfm", 17_300), click("nfm", 24_100)] == pytest.approx([20_700] * 2, abs=100)


@pytest.mark.parametrize(
    ("mode", "dial", "wave", "clicked"),
    [
        ("am", 3300, lambda: am(110), 500),
        ("nfm", 1800, lambda: fm(voice(110).real), 0),
        ("usb", -1260, lambda: voice(110), 0),
        ("cw", 600, lambda: 1, 100),
    ],
)
def test_a_spike_at_0_hz_is_passed_over(mode, dial, wave, clicked):
    click = clicker(noise() + 0.2 + at(dial, 0.01, wave()))
    assert click(mode, clicked) == pytest.approx(dial, abs=50)


def test_a_spike_alone_is_no_station_but_am_on_0_hz_is():
    assert clicker(noise() + 0.2)("am", 2200) == 2000
    assert clicker(noise() + at(0, 0.05, am(110)))("am", 2200) == 0


@pytest.mark.parametrize("seconds", [0.1, 0.2, 0.5, 4])
@pytest.mark.parametrize(("mode", "step"), [("am", 1000), ("usb", 100), ("cw", 10), ("nfm", 2500)])
def test_a_click_on_noise_goes_to_the_grid_even_just_after_the_start(mode, step, seconds):
    click, places = clicker(noise(round(seconds * RATE))), np.arange(-47_987, 48_000, 2999)
    assert [click(mode, f) for f in places] == list(np.rint(places / step) * step)


def test_digital_silence_is_noise_too():
    assert clicker(np.zeros(LENGTH, complex))("am", 20_400) == 20_000


def test_a_real_input_is_upright_in_its_second_nyquist_zone():
    click = clicker((noise() + at(70_340, 0.02, voice(110))).real, first=60_000)
    assert click("usb", 72_000) == pytest.approx(70_340, abs=30)


def test_each_built_in_station_is_found_from_either_side():
    click = clicker(demo.band_samples()[: 6 * demo.SAMP_RATE], demo.SAMP_RATE)
    offsets = {"cw": (-200, 200), "usb": (400, 2900), "lsb": (-400, -2900), "wfm": (-5e4, 5e4)}
    for dial, (mode, _) in demo.STATIONS.items():
        dial -= demo.CENTER_FREQ
        found = [click(mode, dial + offset) for offset in offsets.get(mode, (-3000, 3000))]
        assert found == [dial, dial], mode
