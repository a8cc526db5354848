# SPDX-License-Identifier: GPL-3.0-or-later
"""A transmitter is one signal however many lines it has, and strangers stay apart however close."""

import numpy as np
import pytest
from gnuradio.hilbert import find_signals
from scipy import signal
from support import stations
from support.signals import cosine, phasor, rms
from support.stations import frequency_modulated, held, rounded

RATE, LENGTH = 48000, 4 * 48000
TIME = np.arange(LENGTH) / RATE


def at(freq, rng):
    return phasor(freq / RATE, LENGTH, rng.uniform(0, 7))


def sent(symbols, baud):
    return held(symbols, baud, LENGTH, RATE)


def signs(rng, count):
    return rng.choice([-1, 1], count)


def pager(rng):
    words = np.r_[[1, -1] * 300, np.tile(signs(rng, 32), 40), signs(rng, 300)]
    return frequency_modulated(4500 * rounded(sent(words, 1200), 4), RATE)


def rippling_tone_fm(rng):
    level = 1 + sum(0.3 * at(25 * harmonic, rng).real for harmonic in (1, 3))
    return level * frequency_modulated(500 * cosine(25 / RATE, LENGTH), RATE)


def picture_on_a_subcarrier(rng):
    line = 0.2 + rounded(rng.random(500), 2)
    return frequency_modulated(9000 * sent(line, 1000) * at(1500, rng).real, RATE)


def beacon_with_a_subcarrier(rng):
    subcarrier = frequency_modulated(9000 + 400 * cosine(40 / RATE, LENGTH), RATE)
    return 1 + 0.3 * at(40, rng).real + 0.3 * subcarrier.real + 0j


def remote_control(rng):
    pulses = np.where(signs(rng, (30, 1)) > 0, [1, 1, 0], [1, 0, 0]).ravel()
    return rounded(sent(np.r_[pulses, np.zeros(20)], 1000), 6) * (np.abs(TIME - 2) < 0.3) + 0j


def telemetry_burst(rng):
    bits = sent(np.r_[[1, -1] * 40, signs(rng, 60)], 1000)
    return frequency_modulated(8000 * rounded(bits, 2), RATE) * (np.abs(TIME - 2) < 0.15)


TRANSMITTERS = {
    "a control channel": lambda rng: stations.repeating_fsk(rng, LENGTH, RATE),
    "a control channel with a long cycle": lambda rng: stations.repeating_fsk(
        rng, LENGTH, RATE, 700
    ),
    "a pager": pager,
    "a teleprinter's test pattern": lambda rng: frequency_modulated(
        225 * rounded(sent(signs(rng, 15), 50), 60), RATE
    ),
    "many tones": lambda rng: frequency_modulated(60 * sent(rng.permutation(96) % 12, 24), RATE),
    "tone FM whose level ripples": rippling_tone_fm,
    "tone FM that drifts": lambda rng: frequency_modulated(
        2000 * at(700, rng).real + 15 * TIME, RATE
    ),
    "a picture on a subcarrier": picture_on_a_subcarrier,
    "a beacon with a subcarrier": beacon_with_a_subcarrier,
    "a remote control": remote_control,
    "a telemetry burst": telemetry_burst,
}


@pytest.mark.parametrize("name", TRANSMITTERS)
@pytest.mark.parametrize(("seed", "noise"), [(1, 0.01), (2, 0.2)])
def test_a_transmitter_of_many_lines_is_one_signal(name, seed, noise):
    rng = np.random.default_rng(seed)
    wave = TRANSMITTERS[name](rng)
    wave *= at(-3217, rng) / rms(wave)
    first, *shreds = find_signals(wave + noise * stations.hiss(rng, LENGTH) + 0.5, RATE)
    freqs, power = np.fft.fftfreq(LENGTH, 1 / RATE), np.abs(np.fft.fft(wave)) ** 2
    # It is meant to hold 99%, but noise hides the far skirts.
    assert power[(first.low < freqs) & (freqs < first.high)].sum() > 0.97 * power.sum()
    assert [shred for shred in shreds if shred.level_db > -30] == []


def broadcaster(_):
    """All send the same tone, so that only the distance tells whose sidebands are whose."""
    return 1 + 0.7 * cosine(1000 / RATE, LENGTH)


def weak_signal_mode(rng):
    """All pause together, at the end of a time slot."""
    tones = rounded(sent(rng.integers(-4, 4, 30) + 0.5, 6.25), 300)
    return frequency_modulated(6.25 * tones, RATE) * rounded(np.abs(TIME - 2) > 0.4, 300)


ROWS = {
    "Morse": (lambda rng: stations.keying(rng, LENGTH, RATE), 200, 7),
    "a weak-signal mode": (weak_signal_mode, 120, 7),
    "control channels": (lambda rng: stations.repeating_fsk(rng, LENGTH, RATE), 12500, 3),
    "broadcasters": (broadcaster, 9000, 5),
    "voices": (lambda rng: stations.babble(rng, LENGTH, RATE) * at(-1650, rng), 3500, 5),
}


@pytest.mark.parametrize("name", ROWS)
@pytest.mark.parametrize("seed", [1, 2])
def test_a_row_of_like_stations_stays_apart(name, seed):
    (make, spacing, count), rng = ROWS[name], np.random.default_rng(seed)
    carriers = 1777 + spacing * (np.arange(count) - count // 2)
    z = sum(rng.uniform(0.3, 1) * make(rng) * at(carrier, rng) for carrier in carriers)
    found = find_signals(z + 0.05 * stations.hiss(rng, LENGTH), RATE)
    assert sorted(each.freq for each in found) == pytest.approx(carriers, abs=spacing / 8)


def test_bursts_at_different_times_stay_apart():
    rng = np.random.default_rng(3)
    early, late = (np.roll(remote_control(rng), way * RATE) for way in (-1, 1))
    z = early * at(-6000, rng) + late * at(6000, rng) + 0.05 * stations.hiss(rng, LENGTH)
    found = [each.freq for each in find_signals(z, RATE) if each.level_db > -45]
    assert sorted(found) == pytest.approx([-6000, 6000], abs=10)


def test_data_in_the_middle_of_a_receivers_audio_is_told_from_its_noise():
    rng = np.random.default_rng(4)
    passband = signal.butter(8, [250, 3000], "band", fs=RATE, output="sos")
    fsk = frequency_modulated(1600 + 85 * rounded(sent(signs(rng, 999), 45), 60), RATE).real
    x = signal.sosfilt(passband, fsk + rng.normal(size=LENGTH)) + 1e-3 * rng.normal(size=LENGTH)
    (found,) = find_signals(x, RATE)
    assert 1300 < found.low < 1515
    assert 1685 < found.high < 1900
