# SPDX-License-Identifier: GPL-3.0-or-later
"""What is a signal, what is not, and which parts of a spectrum are one."""

import numpy as np
import pytest
from gnuradio.hilbert import find_signals
from scipy import signal
from support import stations
from support.signals import cosine, phasor

RATE, LENGTH = 48000, 144_000
TIME = np.arange(LENGTH) / RATE


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def at(freq, phase=0.0):
    return phasor(freq / RATE, LENGTH, phase)


def am(freq, pitch=600):
    return (1 + 0.6 * at(pitch).real) * at(freq)


def hiss(rng, level=1e-3):
    return level * stations.hiss(rng, LENGTH)


def between(rng, low, high):
    return stations.noise_between(rng, LENGTH, RATE, low, high)


def freqs(x, rate=RATE):
    return [found.freq for found in find_signals(x, rate)]


@pytest.mark.parametrize("seed", range(20))
def test_each_station_of_a_random_band_is_listed_once(seed):
    z, sent = stations.random_band(seed)
    found = find_signals(z, RATE)
    levels = [each.level_db for each in found]
    assert levels == sorted(levels, reverse=True)
    # FM's far skirts reach under its neighbours, and shreds of them may be listed.
    found = [each for each in found if each.level_db > -55]
    assert len(found) == len(sent)
    for station, seen in zip(sent, sorted(found, key=lambda each: each.freq), strict=True):
        assert seen.level_db == pytest.approx(station.level_db, abs=1.5)
        assert station.low - 250 < seen.low - station.carrier
        assert seen.high - station.carrier < station.high + 250
        if station.tolerance:
            assert seen.freq == pytest.approx(station.carrier, abs=station.tolerance)
        else:
            assert seen.high - seen.low == pytest.approx(2700, abs=150)


@pytest.mark.soak
def test_nine_random_bands_in_ten_are_right_in_every_detail():
    """The search is statistical, and chance puts some stations against a spike or a skirt."""
    wrong = []
    for seed in range(100, 200):
        try:
            test_each_station_of_a_random_band_is_listed_once(seed)
        except AssertionError:
            wrong.append(seed)
    assert len(wrong) <= 10, wrong


@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_levels_are_in_db_of_a_full_scale_tone(part, rng):
    (found,) = find_signals(part(0.1 * between(rng, 6000, 8000) + hiss(rng, 0.01)), RATE)
    assert (found.low, found.freq, found.high) == pytest.approx((6000, 7000, 8000), abs=40)
    assert found.level_db == pytest.approx(-20, abs=0.3)
    folded = 3 * (part is np.real)  # the noise of the negative frequencies
    assert found.snr_db == pytest.approx(20 + 10 * np.log10(RATE / 2000) - folded, abs=0.5)


@pytest.mark.filterwarnings("error")
def test_loud_integers_may_follow_digital_silence():
    x = np.rint(30_000 * at(6000).real * (np.arange(LENGTH) > RATE)).astype("i2")
    assert freqs(x)[0] == pytest.approx(6000, abs=2)


NOISES = {
    "white": lambda rng: hiss(rng),
    "real": lambda rng: hiss(rng).real,
    "a passband": lambda rng: between(rng, -6000, 5000) + hiss(rng),
    "a gentle filter": lambda rng: signal.lfilter(*signal.butter(2, 0.2), hiss(rng)),
    "a slope": lambda rng: signal.lfilter([1], [1, -0.98], hiss(rng).real),
    "a spike": lambda rng: hiss(rng) + 0.5 - 0.2j,
    "a spike in a passband": lambda rng: between(rng, -6000, 6000) + hiss(rng) + 3,
    "a wandering spike": lambda rng: hiss(rng) + 0.1 + signal.lfilter([1], [1, -0.999], hiss(rng)),
    "static": lambda rng: hiss(rng) * (1 + 30 * (TIME % 0.7 < 0.003)),
    "a change of gain": lambda rng: hiss(rng) * (1 + 9 * (TIME > 2.7)),
    "silence": lambda _: np.zeros(LENGTH),
    "a constant": lambda _: np.ones(LENGTH),
}


@pytest.mark.parametrize("name", NOISES)
def test_the_receivers_own_noise_is_no_signal(name, rng):
    assert find_signals(NOISES[name](rng), RATE) == []


@pytest.mark.parametrize("name", NOISES)
def test_a_weak_station_is_found_in_it(name, rng):
    noise = NOISES[name](rng)
    z = 0.3 * max(noise.std(), 1e-3) * am(2345.6)
    assert freqs(noise + (z if np.iscomplexobj(noise) else z.real)) == pytest.approx(
        [2345.6], abs=1
    )


@pytest.mark.parametrize("mains", [49.9, 60.05])
@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_hum_is_no_signal_but_a_station_on_a_harmonic_is(mains, part, rng):
    hum = sum(0.3 / k**2 * at(k * mains, k).real for k in (1, 2, 3, 5, 7, 9, 11, 13, 17, 19))
    z = (1 + 0.4j) * hum + 0.03 * at(22 * mains) + hiss(rng)
    assert freqs(part(z)) == pytest.approx([22 * mains], abs=0.5)


@pytest.mark.parametrize("kind", ["am tone", "am voice", "fm tone", "fm voice", "morse", "dsb"])
def test_a_station_on_0_hz_is_no_spike(kind, rng):
    sent = stations.station(kind, rng, LENGTH, RATE)
    found = find_signals(0.1j * sent.wave + 0.01 * at(15000) + hiss(rng), RATE)
    assert [each.freq for each in found] == pytest.approx([0, 15000], abs=sent.tolerance)
    assert found[0].level_db == pytest.approx(-20, abs=1)


@pytest.mark.parametrize("kind", stations.KINDS)
@pytest.mark.parametrize("noise", [0, 0.3])
def test_one_station_is_one_signal_with_no_noise_or_much(kind, noise, rng):
    sent = stations.station(kind, rng, LENGTH, RATE)
    (found,) = freqs(sent.wave * at(-9000.3) + hiss(rng, noise))
    assert sent.low < found + 9000.3 < sent.high


@pytest.mark.parametrize("index", [0.2, 1, 2.405, 3.832, 5.52, 12, 30])
def test_the_lines_of_a_tones_fm_are_one_signal(index, rng):
    (found,) = find_signals(at(4000) * np.exp(1j * index * at(400).real) + hiss(rng), RATE)
    assert found.freq == pytest.approx(4000, abs=2)
    assert found.high - found.low == pytest.approx(2 * 400 * (index + 1), abs=900)  # Carson's rule


@pytest.mark.parametrize("wave", [at, am])
def test_equal_stations_on_a_raster_stay_apart(wave, rng):
    carriers = [-15000, -6000, 3000, 12000]
    assert sorted(freqs(sum(map(wave, carriers)) + hiss(rng))) == pytest.approx(carriers, abs=1)


def test_broadcasters_whose_sidebands_touch_stay_apart(rng):
    carriers, z = np.arange(-17000, 20000, 9000), hiss(rng)
    for carrier in carriers:
        sound = signal.lfilter([1], [1, -0.9], between(rng, 50, 4500).real)
        z += rng.uniform(0.05, 0.1) * (1 + 0.25 * sound / sound.std()) * at(carrier, carrier)
    found = sorted(find_signals(z, RATE), key=lambda each: each.freq)
    assert [each.freq for each in found] == pytest.approx(carriers, abs=1)
    assert all(5000 < each.high - each.low < 9500 for each in found)


def test_morse_signals_close_together_stay_apart(rng):
    carriers = [700, 950, 1200, 1450, 2100]
    z = sum(stations.keying(rng, LENGTH, RATE) * at(carrier, carrier) for carrier in carriers)
    assert sorted(freqs(0.1 * z + hiss(rng, 0.01))) == pytest.approx(carriers, abs=2)


def test_morse_is_found_in_a_receivers_audio(rng):
    z = between(rng, 200, 3000) + stations.keying(rng, LENGTH, RATE) * at(800) + hiss(rng)
    (found,) = find_signals(z.real, RATE)
    assert found.freq == pytest.approx(800, abs=1)
    assert found.high - found.low < 300


@pytest.mark.parametrize(("rate", "carriers"), [(250e3, [8e3]), (2.4e6, [-6e5, -2e5, 0, 7e5])])
def test_broadcast_fm_is_no_passband(rate, carriers, rng):
    length = 600_000
    z = 0.003 * stations.hiss(rng, length)
    for carrier in carriers:
        sound = stations.noise_between(rng, length, rate, 50, 12000).real
        multiplex = 30e3 * sound + 7e3 * cosine(19e3 / rate, length)
        z += rng.uniform(0.03, 0.1) * stations.frequency_modulated(carrier + multiplex, rate)
    found = sorted(find_signals(z, rate), key=lambda each: each.freq)
    assert [each.freq for each in found] == pytest.approx(carriers, abs=1000)
    assert all(90e3 < each.high - each.low < 180e3 for each in found)


def test_bpsk_has_its_carrier_though_it_sends_none(rng):
    symbols = np.repeat(rng.choice([-1, 1], LENGTH // 20), 20)
    (found,) = freqs(symbols * at(5432.1) + hiss(rng, 0.3))
    assert found == pytest.approx(5432.1, abs=2)


def test_a_satellites_drifting_carrier_is_one_signal(rng):
    z = stations.frequency_modulated(7000 - 300 * TIME, RATE)
    (found,) = find_signals(0.01 * z + hiss(rng, 0.01), RATE)
    assert (found.low, found.high) == pytest.approx((6100, 7000), abs=120)


@pytest.mark.parametrize("kind", ["on-off", "fsk"])
@pytest.mark.parametrize("level", [0.02, 1])
@pytest.mark.parametrize("start", [0, 1_234_567, 2_497_000])
def test_a_burst_of_a_thousandth_of_the_file_is_found(kind, level, start, rng):
    rate, bits = 250e3, np.repeat(rng.permutation(np.arange(50) % 2), 50)
    sent = bits if kind == "on-off" else stations.frequency_modulated(30e3 * (bits - 0.5), rate)
    z = 0.01 * stations.hiss(rng, 2_500_000)
    z[start : start + len(bits)] += level * sent * phasor(-40e3 / rate, len(bits))
    found = find_signals(z, rate)
    assert found[0].low < -40e3 < found[0].high or kind == "fsk" and level < 1
    assert all(
        abs(each.freq + 40e3) < 20e3 for each in found if each.level_db > found[0].level_db - 20
    )
    assert len(found) <= 2


@pytest.mark.parametrize("length", [40, 64, 100, 333, 1000, 5000])
@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_a_tone_is_found_in_very_few_samples(length, part, rng):
    z = (at(11111) + hiss(rng))[:length]
    assert freqs(part(z)) == pytest.approx([11111], abs=RATE / length / 2)


@pytest.mark.parametrize("length", range(0, 36, 5))
@pytest.mark.parametrize("part", [np.real, np.asarray])
def test_next_to_no_noise_holds_nothing(length, part, rng):
    assert find_signals(part(hiss(rng)[:length]), RATE) == []


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_neither_scale_nor_a_bad_sample_matters(scale, rng):
    z = scale * (am(5000) + hiss(rng, 0.03))
    z[[5, 70_000, 90_000]] = np.nan, np.inf, 1e300
    (found,) = find_signals(z, RATE)
    assert (found.freq, found.high) == pytest.approx((5000, 5600), abs=10)


def test_integers_and_lists_are_taken():
    x = np.rint(100 * at(5000).real[:4000] + np.random.default_rng(1).normal(size=4000))
    assert freqs(x.astype("i1")) == freqs(x.tolist()) == pytest.approx([5000], abs=1)


@pytest.mark.parametrize(
    ("x", "rate", "cause"),
    [
        (np.zeros((100, 2)), RATE, "shape"),
        ("band.wav", RATE, "samples"),
        (np.zeros(100), 0, "samp_rate"),
        (np.zeros(100), np.nan, "samp_rate"),
    ],
)
def test_bad_arguments_are_named(x, rate, cause):
    with pytest.raises(ValueError, match=cause):
        find_signals(x, rate)
