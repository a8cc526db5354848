# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise blanker. The noise has a power of 1, so levels in dB are above it."""

import functools

import numpy as np
import pytest
from gnuradio import hilbert
from scipy import signal
from support.flow import run, send
from support.signals import db, phasor, rms

RATE, LENGTH = 192_000, 40_000
TIME = np.arange(LENGTH)
RADIO = signal.firwin(31, 0.8, window=("kaiser", 7))  # passes 80% of the band


def hiss(seed=1, length=LENGTH):
    return np.random.default_rng(seed).standard_normal(2 * length).view(complex) / np.sqrt(2)


def filtered(x, taps=RADIO):
    return signal.fftconvolve(x, taps, "same")


def programme(seed):
    """Noise up to 3 kHz, with a peak of 1."""
    audio = filtered(hiss(seed).real, signal.firwin(401, 3000, window=("kaiser", 9), fs=RATE))
    return audio / np.abs(audio).max()


def keying(samples, seed=3):
    return np.random.default_rng(seed).integers(0, 2, LENGTH)[TIME // samples]


def fm(freqs):
    return np.exp(2j * np.pi * np.cumsum(freqs))


@functools.cache
def am():
    freqs = (-0.3, 0.12, 0.21)
    return sum((1 + 0.8 * programme(n)) * phasor(f, LENGTH) for n, f in enumerate(freqs, 10))


PACKETS = TIME % 12_000 > 7000
STATIONS = {
    "none": lambda: 0,
    "AM": am,
    "FM": lambda: fm(-0.2 + 0.03 * programme(4)),
    "SSB": lambda: signal.hilbert(programme(5)) * np.sin(TIME / 3000) ** 2 * phasor(0.1, LENGTH),
    "CW": lambda: filtered(keying(2500) * phasor(0.13, LENGTH)),
    "DC": lambda: 1,
}
BURSTS = {
    "OOK": lambda: PACKETS * keying(96) * phasor(0.21, LENGTH),
    "fast OOK": lambda: PACKETS * keying(24) * phasor(0.21, LENGTH),
    "FSK": lambda: PACKETS * fm(-0.2 + 0.04 * keying(40)),
    "short FSK": lambda: (TIME % 5000 > 4700) * fm(-0.25 + 0.1 * keying(20)),
    "BPSK": lambda: (2 * keying(640) - 1) * phasor(0.15, LENGTH),
    "pulses": lambda: (TIME % 3000 > 2950) * phasor(-0.3, LENGTH),
}
SHAPES = {
    "one sample": lambda rng: np.ones(1),
    "click": lambda rng: RADIO,
    "square": lambda rng: np.ones(6),
    "ringing": lambda rng: np.exp(np.arange(50) * (-0.25 + 2j * rng.random())),
    "pair": lambda rng: np.convolve(RADIO, np.r_[1, np.zeros(rng.integers(2, 50)), 0.5j]),
    "power line": lambda rng: 0.3 * hiss(rng.integers(1000), 40),
    "fence": lambda rng: 10 * hiss(rng.integers(1000), 100) * np.exp(-np.arange(100) / 8),
}


def impulses(shape="click", level_db=45, period=1900):
    rng, x = np.random.default_rng(7), np.zeros(LENGTH, complex)
    for first in range(1000, LENGTH - 1000, period):
        pulse = SHAPES[shape](rng) * 10 ** (rng.normal(level_db, 3) / 20)
        x[first + rng.integers(200) :][: len(pulse)] = pulse * np.exp(2j * np.pi * rng.random())
    return x


def blanked(x, rate=RATE, block=None):
    """The output, without the delay."""
    block = block or hilbert.blanker_cc(rate)
    longer = np.pad(np.asarray(x, "c8"), (0, block.delay()), "wrap")
    return run(longer, block)[block.delay() :]


def assert_untouched(x, rate=RATE):
    """Not at the very end, where the padding makes an edge of its own."""
    assert blanked(x, rate)[:-200].tobytes() == np.asarray(x, "c8")[:-200].tobytes()


def error_db(y, clean):
    return db(rms((y - clean)[:-200]))


def in_channel(x):
    """In 3 kHz where no station is, against the noise there."""
    band = np.abs(np.fft.fftfreq(LENGTH, 1 / RATE) + 10_000) < 1500
    return db(rms(np.fft.fft(x * signal.windows.tukey(LENGTH, 0.05), norm="ortho")[band]))


@pytest.mark.parametrize("name", STATIONS)
def test_stronger_stations_neither_hide_impulses_nor_splatter(name):
    clean, clicks = hiss() + 300 * STATIONS[name](), impulses()
    y = blanked(clean + clicks)
    assert in_channel(clicks) > 10
    # A repair replaces the noise of 1% of the samples, which alone is -20 dB. Zeroing those
    # samples would splatter the stations at over +20 dB.
    assert in_channel(y - clean) < -8
    assert error_db(y, clean) < db(rms(clicks)) - 15


@pytest.mark.parametrize("shape", SHAPES)
def test_impulses_of_any_shape_end_below_the_noise_in_a_channel(shape):
    clean, clicks = hiss() + 100 * am(), impulses(shape)
    assert in_channel(clicks) > 10
    assert in_channel(blanked(clean + clicks) - clean) < 0


@pytest.mark.parametrize(("level_db", "period"), [(28, 1900), (90, 1900), (45, 260)])
def test_weak_huge_and_frequent_impulses_end_below_the_noise(level_db, period):
    clean = hiss() + 100 * am()
    assert in_channel(blanked(clean + impulses("click", level_db, period)) - clean) < 0


def test_a_long_burst_at_a_high_rate_is_taken_out_from_under_a_carrier():
    clean, burst = hiss() + 30 * phasor(0.1, LENGTH), 100 * hiss(2) * (abs(TIME - 20_000) < 600)
    # Over 0.5 ms the carrier cannot be interpolated, so the burst's share in its band stays.
    assert error_db(blanked(clean + burst, 2.4e6), clean) < db(rms(burst)) - 15


def test_only_samples_at_an_impulse_change_and_their_share_is_reported():
    block, clicks = hilbert.blanker_cc(RATE), impulses()
    assert block.repaired_share() == 0
    x = (hiss() + 100 * am() + clicks).astype("c8")
    changed = blanked(x, block=block) != x
    # The smoothing of the envelope reaches two samples to each side.
    assert not changed[np.convolve(clicks != 0, np.ones(5), "same") == 0].any()
    assert block.repaired_share() == pytest.approx(
        changed.mean(), rel=0.1
    )  # recent ones weigh more


@pytest.mark.parametrize("name", [*STATIONS, *BURSTS])
@pytest.mark.parametrize("level_db", [25, 55])
def test_stations_without_impulses_pass_bit_for_bit(name, level_db):
    station = 10 ** (level_db / 20) * (STATIONS | BURSTS)[name]()
    assert_untouched(hiss() + station)
    assert_untouched(filtered(hiss() + station))


@pytest.mark.parametrize("name", BURSTS)
def test_impulses_are_repaired_among_bursts(name):
    clean, clicks = hiss() + 100 * filtered(BURSTS[name]()), impulses(level_db=50)
    # Up to a quarter fall on an edge, and take some of the station with them or stay.
    assert error_db(blanked(clean + clicks), clean) < db(rms(clicks)) - 6


@pytest.mark.parametrize("level_db", [25, 40, 55, 70])
def test_a_repair_is_never_worse_or_louder_under_a_station_that_fills_half_the_band(level_db):
    wide = filtered(hiss(2), signal.firwin(201, 0.5, window=("kaiser", 9)))
    clean, clicks = hiss() + 1000 * wide, impulses(level_db=level_db)
    x = (clean + clicks).astype("c8")
    y = blanked(x)
    assert error_db(y, clean) <= error_db(x, clean)
    assert np.abs(y).max() <= np.abs(x).max()


def test_no_repaired_sample_is_larger_than_the_input_near_it():
    """Each impulse happens to lower the highest peak of a beat."""
    clean = hiss() + 100 * (1 + 0.5 * np.cos(2 * np.pi * TIME / 2000) ** 999)
    x = (clean - 140 * (TIME % 2000 == 0)).astype("c8")
    y = blanked(x)
    assert np.abs(y[2000::2000]).min() > 140
    assert np.abs(y).max() <= np.abs(x).max()


@pytest.mark.parametrize(
    ("rate", "scale", "delay"),
    [(8000, 1e-12, 544), (192_000, 1e9, 1056), (1e6, 1, 8224), (20e6, 1e-4, 8224)],
)
def test_it_needs_no_setting_at_any_rate_or_level(rate, scale, delay):
    block, clean = hilbert.blanker_cc(rate), hiss() + 100 * am()
    y = blanked(scale * (clean + impulses()), block=block)
    assert block.delay() == delay
    assert in_channel(y / scale - clean) < -8


def eight_bits(x):
    return np.clip(np.rint(np.asarray(x, complex).view(float)), -128, 127).view(complex)


UNTIDY = {
    "a noiseless tone": lambda: phasor(0.1234, LENGTH),
    "carriers that start in phase": lambda: sum(phasor(n / 100, LENGTH) for n in range(8)),
    "a constant": lambda: np.ones(LENGTH),
    "a tone between silences": lambda: PACKETS * phasor(0.1234, LENGTH),
    "noise between silences": lambda: PACKETS * hiss(),
    "steps in gain": lambda: 10.0 ** (TIME // 7001 % 3) * (hiss() + 30 * am()),
    "a tone in 8 bits": lambda: eight_bits(100 * phasor(0.25001, LENGTH)),
    "noise below one step of 8 bits": lambda: eight_bits(0.25 * hiss()),
    "noise in a narrow filter": lambda: filtered(hiss(), signal.firwin(201, 0.1)),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_a_stream_with_no_steady_noise_floor_passes_bit_for_bit(name):
    assert_untouched(UNTIDY[name]())


@pytest.mark.parametrize("radio", [eight_bits, filtered])
def test_impulses_are_repaired_behind_a_coarse_adc_or_a_filter(radio):
    clean = hiss() + 15 * am()
    assert in_channel(blanked(radio(clean + impulses())) - radio(clean)) < -8


def test_a_noiseless_tone_is_restored_almost_exactly():
    tone = phasor(0.1234, LENGTH)
    # The noise is taken to be at least 100 dB below the stations.
    assert np.abs(blanked(tone + impulses(level_db=10)) - tone)[:-200].max() < 1e-3


def test_a_nan_at_an_impulse_spoils_no_other_sample_or_repair(instruction_set):
    clean = hiss() + 100 * am()
    x = clean + impulses("power line")
    bad = np.flatnonzero(x != clean)[[50, 130, 210]]
    x[bad] = np.nan, np.inf, 1e30
    y = blanked(x)
    assert np.array_equal(np.flatnonzero(~np.isfinite(y)), bad[:2])
    assert error_db(y[bad[-1] + 500 :], clean[bad[-1] + 500 :]) < 0


@pytest.mark.parametrize(("rate", "shape"), [(48_000, "pair"), (RATE, "fence"), (1e6, "ringing")])
def test_it_matches_its_reference_among_keyed_stations(rate, shape):
    x = hiss() + 100 * am() + 100 * filtered(BURSTS["OOK"]()) + impulses(shape)
    x = x[:24_000].astype("c8")
    # The limit is a few float32 roundings of the largest impulse.
    np.testing.assert_allclose(
        run(x, hilbert.blanker_cc(rate)), hilbert.reference.blanker(x, rate), atol=2e-3, rtol=0
    )


@pytest.mark.parametrize("chunk", [None, 100])
def test_a_new_threshold_holds_from_the_sample_that_its_command_names(chunk):
    block, x = hilbert.blanker_cc(RATE, threshold_db=50), hiss(length=8000).astype("c8")
    hits = np.array([2000, 4150, 4250, 6000])  # the middle two share a span
    x[hits] += 100
    send(block, threshold_db=30, offset=4200)
    y = run(x, block, chunk=chunk)
    assert (y[hits + block.delay()] != x[hits]).tolist() == [False, False, True, True]
    assert block.threshold_db() == 30


def test_a_refused_threshold_changes_nothing():
    block = hilbert.blanker_cc(RATE, 20)
    with pytest.raises(ValueError, match="threshold_db is inf"):
        block.set_threshold_db(np.inf)
    send(block, threshold_db=-1)
    clean = hiss()
    assert error_db(blanked(clean + impulses(), block=block), clean) < -10
    assert block.threshold_db() == 20
