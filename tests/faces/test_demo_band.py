# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in stations are where their help says, and can be listened to."""

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import demo
from gnuradio.hilbert.demo import sounds
from support.companion import platform
from support.signals import db, lines, rms


@pytest.fixture(scope="module")
def air():
    return demo.band_samples()


def heard(air, dial, mode, **settings):
    receiver = hilbert.kernel.receiver_cf(
        demo.SAMP_RATE, dial, mode, 24000, input_freq=demo.CENTER_FREQ, **settings
    )
    return receiver.process(air)[round(receiver.delay() / 16) :]


@pytest.mark.parametrize("dial", demo.STATIONS)
def test_each_station_stands_well_above_the_noise(dial, air):
    mode, _ = demo.STATIONS[dial]
    mode = (
        "usb" if mode.endswith("fm") else mode
    )  # for its noise is loudest where there is no station
    station, empty = (rms(heard(air, freq, mode, agc="off")) for freq in (dial, 7.2e6))
    assert db(station / empty) > 25


def test_the_music_comes_out_as_it_was_played(air):
    sound = heard(air, 7.1e6, "am", agc="off")
    assert np.corrcoef(sound[4800:], sounds.ode_to_joy(24000)[4800 : len(sound)])[0, 1] > 0.98


def test_the_fm_station_pauses_for_the_squelch(air):
    sound = heard(air, 7.13e6, "fm", squelch_db=-60)
    assert rms(sound[24000 : 6 * 24000]) > 0.05
    assert not sound[7 * 24000 : 9 * 24000].any()


def test_the_two_way_station_has_a_ctcss_tone_that_narrow_fm_removes(air):
    flat, narrow = (heard(air, 7.15e6, mode, deviation=5000)[24000:] for mode in ("fm", "nfm"))
    assert abs(lines(flat, 100 / 24000)[0]) == pytest.approx(500 / 5000, rel=0.02)
    assert abs(lines(narrow, 100 / 24000)[0]) < 1e-3 < 0.03 < rms(narrow)


def test_the_broadcast_has_a_pilot_and_sounds_right_after_deemphasis(air):
    flat = hilbert.kernel.receiver_cf(384000, -1e5, "fm", bandwidth=180e3, deviation=75e3)
    assert abs(lines(flat.process(air)[4800:], 19 / 48)[0]) == pytest.approx(0.09, rel=0.05)
    sound, played = heard(air, 7e6, "wfm")[4800:], sum(sounds.duet(24000))[4800:]
    # The audio's filters shift its phases, so the spectra are compared.
    spectra = (np.abs(np.fft.rfft(each[:200_000])) for each in (sound, played))
    assert np.corrcoef(*spectra)[0, 1] > 0.995


def test_the_broadcast_leaves_the_weakest_stations_channel_alone(air):
    beside, empty = (rms(heard(air, freq, "lsb", agc="off")) for freq in (7.069e6, 7.2e6))
    assert db(beside / empty) < 1


def test_the_blocks_face_gives_the_bands_own_rate_and_center():
    fields = platform().blocks["hilbert_demo_band"].parameters_data
    shown = [int(field["options"][0]) for field in fields if "options" in field]
    assert shown == [demo.SAMP_RATE, demo.CENTER_FREQ]
