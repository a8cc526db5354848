# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import reference
from support.flow import run, send
from support.signals import cosine, db, error_db, lines, phasor

RATE = 48000
LENGTH = 3 * RATE
TONES = (-0.447, -0.31, -0.083, 0.021, 0.137, 0.262, 0.45)
TYPICAL = (0.5, 0.06, 0.3)
LIMITS = [
    (gain_db, np.radians(degrees), skew)
    for gain_db, degrees, skew in [
        (3, 20, 2),
        (-3, 20, -2),
        (3, -20, -1),
        (-3, -20, 1.5),
        (0, 0, 1),
        (0.3, 3.7, 0),
        (-1, 0, -0.37),
    ]
]


def hiss(level, length=LENGTH, seed=1):
    unit = np.random.default_rng(seed).standard_normal(2 * length, "f4").view("c8")
    return unit * np.float32(level / np.sqrt(2))


def tones(freqs=TONES, length=LENGTH):
    return sum(phasor(freq, length, 7 * freq) for freq in freqs)


def spoiled_tones(error, freqs=TONES, length=LENGTH):
    """Straight from the definition of the three errors."""
    gain_db, phase, skew = error
    late = sum(phasor(f, length, 7 * f + phase - 2 * np.pi * f * skew) for f in freqs)
    return tones(freqs, length).real + 1j * 10 ** (gain_db / 20) * late.imag


def station(centre, width, seed, length=LENGTH):
    """Noise of unit power in a band."""
    bins = np.fft.fft(hiss(1, length, seed))
    bins[np.abs(np.fft.fftfreq(length) - centre) > width / 2] = 0
    return np.fft.ifft(bins) / np.sqrt(width)


def images_db(estimate, error, freqs=TONES):
    """The worst image that this estimate leaves, measured on clean tones."""
    held = hilbert.kernel.iq_balance_cc(RATE, remove_dc=False)
    held.set_adapt(False)
    held.set_estimate(estimate)
    y = held.process(spoiled_tones(error, freqs, 3000))[100:]
    wanted, images = np.split(np.abs(lines(y, *freqs, *-np.array(freqs))), 2)
    return db(images / wanted).max()


def estimates(x, rate=RATE, **how):
    """After each tenth of a second."""
    kernel, found = hilbert.kernel.iq_balance_cc(rate, **how), []
    for piece in np.array_split(x, 10 * len(x) // rate):
        kernel.process(piece)
        found.append(kernel.estimate())
    return found


@pytest.mark.parametrize("error", LIMITS, ids=str)
@pytest.mark.parametrize("noise_first", [True, False], ids=["antenna noise", "converter noise"])
def test_within_three_seconds_images_are_60_db_down(error, noise_first):
    noise = reference.iq_imbalance(hiss(0.01), *error) if noise_first else hiss(0.01)
    block = hilbert.iq_balance_cc(RATE)
    y = run(spoiled_tones(error) + noise, block)[-12000:]
    wanted, images = np.split(np.abs(lines(y, *TONES, *-np.array(TONES))), 2)
    assert db(images).max() < -60
    np.testing.assert_allclose(wanted, 1, atol=2e-3)
    np.testing.assert_allclose(block.estimate(), error, atol=5e-3)


@pytest.mark.parametrize(
    ("rate", "level"), [(8000, 1), (44100, 1e-15), (192_000, 3e4), (2_400_000, 0.01)]
)
def test_the_rate_and_the_level_do_not_matter(rate, level):
    freqs, error = (-0.4, 0.011, 0.1234, 0.31), LIMITS[1]
    period = spoiled_tones(error, freqs, 5000).astype("c8")
    x = level * (np.resize(period, 3 * rate) + hiss(0.01, 3 * rate))
    assert images_db(estimates(x, rate)[-1], error) < -60


@pytest.mark.parametrize("seed", range(24))
def test_any_few_stations_reveal_any_error(seed):
    rng = np.random.default_rng(seed)
    error = rng.uniform(-1, 1, 3) * LIMITS[0]
    freqs = rng.uniform(0.02, 0.44, 1 + seed % 4) * rng.choice([-1, 1], 1 + seed % 4)
    band = sum(
        10 ** rng.uniform(0, 1.5) * (station(f, 0.01, seed + k) if seed % 3 else tones([f]))
        for k, f in enumerate(freqs)
    )
    x = reference.iq_imbalance(band, *error) + hiss(0.01, seed=99)
    assert images_db(estimates(x)[-1], error, freqs) < -60


def test_a_station_that_comes_late_is_learnt_as_soon():
    x = hiss(0.01, 5 * LENGTH)
    x[-LENGTH:] += spoiled_tones(LIMITS[0])
    assert images_db(estimates(x)[-1], LIMITS[0]) < -60


def test_one_tone_is_put_down_to_phase_and_not_to_skew():
    found = estimates(spoiled_tones((1, 0.2, 0), [0.3]) + hiss(0.01))[-1]
    np.testing.assert_allclose(found, (1, 0.2, 0), atol=2e-3)


def test_a_signal_that_fills_the_band_still_reveals_gain_and_phase():
    x = reference.iq_imbalance(hiss(1), 1, 0.1, 0)
    assert images_db(estimates(x)[-1], (1, 0.1, 0)) < -40


def hum(i, q, shift):
    return sum(
        (i * cosine(60 * k / RATE, LENGTH, k) + 1j * q * cosine(60 * k / RATE, LENGTH, k + shift))
        / k
        for k in range(1, 16)
    )


def am_on_zero(message, phase):
    return 3 * (1 + message) * np.exp(1j * phase)


def clicks():
    x = np.zeros(LENGTH, complex)
    x[5000::23456], x[5001::23456] = 1e3, 1e3j
    return x


DISTRACTIONS = {
    "nothing": lambda: 0,
    "hum in both": lambda: hum(3, 2.5, 0),
    "hum in one": lambda: hum(3, 0, 0),
    "shifted hum": lambda: hum(3, 3, 0.6),
    "DC spike": lambda: 10 - 7j,
    "tone AM on 0 Hz": lambda: am_on_zero(0.8 * cosine(0.15, LENGTH), np.pi / 4),
    "wide AM on 0 Hz": lambda: am_on_zero(0.3 * station(0, 0.2, 5).real, 0.7),
    "mirrored stations": lambda: station(0.2, 0.05, 6) + station(-0.2, 0.05, 7),
    "unequal mirrored stations": lambda: 3 * station(0.2, 0.05, 6) + station(-0.2, 0.05, 7) / 3,
    "mirrored carriers": lambda: tones([0.05]) + 0.7 * tones([-0.05]),
    "clicks": clicks,
}


@pytest.mark.parametrize("name", DISTRACTIONS)
@pytest.mark.parametrize("remove_dc", [True, False])
def test_a_balanced_input_is_left_exactly_as_it_is(name, remove_dc):
    for others in (0, tones()):
        x = DISTRACTIONS[name]() + others + hiss(0.01)
        assert set(estimates(x, remove_dc=remove_dc)) == {(0, 0, 0)}


@pytest.mark.parametrize("name", DISTRACTIONS)
def test_an_error_is_found_in_spite_of_what_could_mislead(name):
    other = DISTRACTIONS[name]()
    through_the_mixer = "AM" in name or "mirrored" in name
    other = reference.iq_imbalance(other, *TYPICAL) if through_the_mixer else other
    x = spoiled_tones(TYPICAL) + other + hiss(0.01)
    assert images_db(estimates(x)[-1], TYPICAL) < -60


def symbols(rng, levels, samples_each):
    return np.repeat(rng.choice(levels, LENGTH // samples_each + 1), samples_each)[:LENGTH]


def fm(cycles_per_sample):
    return np.exp(2j * np.pi * np.cumsum(cycles_per_sample))


def fsk(rng, index, levels=(-1, 1), samples_each=32):
    return fm(symbols(rng, levels, samples_each) * index / (2 * samples_each))


def programme(rng):
    return station(0, 0.1, rng.integers(1000)).real


def in_bursts(x):
    return x * (np.arange(LENGTH) % 30_000 < 9000)


CENTRED = {
    "FSK": lambda rng: fsk(rng, 6.5),
    "FSK of whole index": lambda rng: fsk(rng, 2),
    "FSK with more marks": lambda rng: fsk(rng, 4, (-1, 1, 1)),
    "FSK that repeats": lambda rng: fm(np.resize(symbols(rng, (-1, 1), 16)[:256], LENGTH) / 32),
    "4-FSK": lambda rng: fsk(rng, 1, (-3, -1, 1, 3)),
    "bursts of FSK": lambda rng: in_bursts(fsk(rng, 3.3)),
    "MSK": lambda rng: fsk(rng, 0.5, samples_each=8),
    "BPSK": lambda rng: symbols(rng, (-1, 1), 12),
    "bursts of BPSK": lambda rng: in_bursts(symbols(rng, (-1, 1), 6)),
    "OOK": lambda rng: symbols(rng, (0, 1), 50),
    "tone AM": lambda rng: 1 + cosine(rng.uniform(0.1, 0.2), LENGTH) / 2,
    "DSB": programme,
    "tone FM": lambda rng: fm(0.06 * cosine(rng.uniform(0.01, 0.03), LENGTH)),
    "AFSK on FM": lambda rng: fm(0.06 * fm(symbols(rng, (0.025, 0.046), 40)).real),
    "wide FM": lambda rng: fm(0.1 * programme(rng)),
}

# In Hz. The last is one bin, at which mirrored lines are in step every 512 samples.
OFFSETS = (0, 0.07, -0.4, 3.1, 35, -260, RATE / 1024)


def around_zero(name, offsets=(0, 3.1)):
    """The signal at each offset, with other data and another carrier phase each time."""
    for seed, hertz in enumerate(offsets):
        rng = np.random.default_rng(seed)
        yield CENTRED[name](rng) * phasor(hertz / RATE, LENGTH, rng.uniform(0, 2 * np.pi))


@pytest.mark.parametrize("name", CENTRED)
@pytest.mark.parametrize("floor", [1e-3, 0.1])
def test_a_signal_around_0_hz_is_not_taken_for_an_error(name, floor):
    noise = hiss(floor)
    for x in around_zero(name, OFFSETS):
        assert set(estimates(x + noise)) == {(0, 0, 0)}


@pytest.mark.parametrize("rate", [8000, 250_000, 2_400_000])
@pytest.mark.parametrize("seed", range(3))
def test_fsk_around_0_hz_and_the_next_station_pass_unchanged(rate, seed):
    keyed = fsk(np.random.default_rng(seed), 6.5) * phasor(30 / rate, LENGTH)
    x = np.concatenate([keyed, tones([0.29]) / 10]) + hiss(1e-3, 2 * LENGTH)
    kernel = hilbert.kernel.iq_balance_cc(rate, LENGTH / rate / 1.5, remove_dc=False)
    # Nothing but float32's rounding is allowed.
    assert error_db(kernel.process(x)[kernel.delay() :], x[: -kernel.delay()]) < -140


@pytest.mark.parametrize("name", CENTRED)
def test_a_signal_around_0_hz_does_not_make_a_true_error_worse(name):
    freqs = (-0.1, -0.02, 0.03, 0.11)
    untouched = images_db((0, 0, 0), TYPICAL, freqs)
    for x in around_zero(name, (0, 3.1, -260)):
        found = set(estimates(reference.iq_imbalance(x, *TYPICAL) + hiss(1e-3)))
        # Where one edge of the signal has an empty mirror, its skew is put down to phase.
        # That removes its own image, and can add a little to the opposite edge's.
        assert max(images_db(estimate, TYPICAL, freqs) for estimate in found) < untouched + 2


@pytest.mark.parametrize("name", CENTRED)
def test_one_station_beside_a_signal_around_0_hz_reveals_the_error(name):
    error = (0.5, 0.06, 0)
    for x in around_zero(name):
        band = reference.iq_imbalance(x + tones([0.36]), *error) + hiss(0.01)
        # The skirts of square keying lie under the station, and limit the accuracy.
        assert images_db(estimates(band)[-1], error) < -50


@pytest.mark.parametrize("seed", range(4))
def test_a_wide_signal_on_both_sides_reveals_the_error_above_balanced_noise(seed):
    error = (0.8, -0.08, 0)
    x = reference.iq_imbalance(station(0, 0.5, seed), *error) + hiss(0.01, seed=99)
    assert images_db(estimates(x)[-1], error) < -40


@pytest.mark.parametrize("name", ["FSK", "4-FSK", "BPSK", "tone FM", "wide FM"])
def test_a_good_estimate_outlasts_a_signal_around_0_hz(name):
    for x in around_zero(name):
        band = np.concatenate([spoiled_tones(TYPICAL) / 7, reference.iq_imbalance(x, *TYPICAL)])
        # The same allowance as after silence: the last frames hold the stations only in part.
        assert images_db(estimates(band + hiss(1e-3, 2 * LENGTH))[-1], TYPICAL) < -55


@pytest.mark.parametrize("level", [1, 0.1])
def test_what_mirrored_carriers_taught_is_dropped_at_the_next_station(level):
    pair = tones([0.11]) + 0.2j * tones([-0.11])
    x = np.concatenate([pair, level * tones([0.31])]) + hiss(1e-3, 2 * LENGTH)
    found = estimates(x)
    assert images_db(found[len(found) // 2 - 1], (0, 0, 0)) > -20
    assert images_db(found[-1], (0, 0, 0)) < -60


@pytest.mark.parametrize("name", ["one station", "FSK"])
def test_a_wrong_calibration_is_dropped_whole_on_a_balanced_input(name):
    kernel = hilbert.kernel.iq_balance_cc(RATE)
    kernel.set_estimate(2, 0.2, 0.1)
    x = tones([0.2]) if name == "one station" else fsk(np.random.default_rng(1), 6.5)
    kernel.process(x + hiss(0.01))
    assert kernel.estimate() == (0, 0, 0)


@pytest.mark.parametrize("name", ["tone AM", "tone FM"])
@pytest.mark.parametrize("phase", [0.7, np.pi / 4, 2.4])
def test_skewed_sidebands_are_not_taken_for_a_station_with_more_skew(name, phase):
    x = CENTRED[name](np.random.default_rng(1)) * np.exp(1j * phase)
    found = estimates(reference.iq_imbalance(x, *TYPICAL) + hiss(0.01))
    assert {skew for _, _, skew in found} == {0}


@pytest.mark.parametrize("name", ["tone AM on 0 Hz", "wide AM on 0 Hz", "mirrored carriers"])
@pytest.mark.parametrize("freq", [0.17, -0.42])
def test_one_station_is_enough_against_what_is_tied_to_its_mirror(name, freq):
    other = reference.iq_imbalance(DISTRACTIONS[name](), *TYPICAL)
    x = spoiled_tones(TYPICAL, [freq]) + other + hiss(0.01)
    assert images_db(estimates(x)[-1], TYPICAL, [freq]) < -60


def test_two_close_stations_do_not_hide_a_large_skew_that_a_third_shows():
    error, freqs = (-2.963, 0.308, -1.735), (0.431, 0.072, 0.063)
    x = spoiled_tones(error, freqs) + hiss(0.01)
    assert images_db(estimates(x)[-1], error, freqs) < -60


def test_noise_reveals_gain_and_phase_within_five_seconds_at_a_low_rate():
    x = reference.iq_imbalance(hiss(1, 40_000), 1, 0.1, 0)
    # So few samples leave a standard error of about -45 dB.
    assert images_db(estimates(x, 8000)[-1], (1, 0.1, 0)) < -37


def test_one_station_reveals_a_whole_sample_of_skew_beside_a_dc_spike():
    error = (0.5, 0.06, 1)
    x = spoiled_tones(error, [0.2]) + (3 - 1j) + hiss(0.01)
    assert images_db(estimates(x)[-1], error, [0.2]) < -60


@pytest.mark.parametrize("floor", [0, 0.01, 0.1])
def test_the_estimate_outlasts_the_signals(floor):
    x = hiss(floor, 15 * LENGTH)
    x[:LENGTH] += spoiled_tones(TYPICAL)
    assert images_db(estimates(x)[-1], TYPICAL) < -55


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e30])
def test_a_bad_sample_does_not_stop_the_learning(bad):
    x = spoiled_tones(TYPICAL) + hiss(0.01)
    x[3000] = bad
    assert images_db(estimates(x, remove_dc=False)[-1], TYPICAL) < -60


def test_a_change_is_followed_at_the_pace_of_the_time_constant():
    x = np.concatenate([spoiled_tones(TYPICAL), spoiled_tones((0.2, 0.03, 0.3))])
    quick, slow = (estimates(x + hiss(0.01, len(x)), time_constant=t)[-1] for t in (0.3, 20))
    assert quick[0] == pytest.approx(0.2, abs=0.005)
    assert 0.3 < slow[0] < 0.5


@pytest.mark.parametrize("skew", [-2, -1.5, -0.25, 0.01, 0.5, 1, 1.75])
def test_the_correction_matches_its_reference_and_holds_across_the_band(skew, instruction_set):
    error, block = (-2, 0.3, skew), hilbert.iq_balance_cc(RATE)
    block.set_adapt(False)
    block.set_estimate(*error)
    x = spoiled_tones(error, length=3001) / 7
    np.testing.assert_allclose(run(x, block), reference.iq_balance(x, RATE, *error), atol=2e-6)
    assert block.estimate() == error
    assert images_db(error, error, np.linspace(0.01, 0.45, 45)) < -70


def test_dc_is_removed_or_else_passed():
    x = tones(length=RATE * 2) / 7 + (0.3 - 0.2j)
    assert abs(lines(run(x, hilbert.iq_balance_cc(RATE))[-9000:], 0, *TONES)[0]) < 1e-6
    block = hilbert.iq_balance_cc(RATE, remove_dc=False)
    assert error_db(run(x, block)[block.delay() :], x[: -block.delay()]) < -140


@pytest.mark.parametrize("hertz", [300, 377, 1000, 5999])
def test_removing_dc_leaves_no_spurs(hertz):
    x, block = phasor(hertz / RATE, RATE), hilbert.iq_balance_cc(RATE)
    assert error_db(run(x, block)[block.delay() :][-9000:], x[: -block.delay()][-9000:]) < -80


def test_adaptation_does_not_depend_on_chunks(instruction_set):
    x = (spoiled_tones(TYPICAL) + hiss(0.01))[:30_000]
    kernel = hilbert.kernel.iq_balance_cc(RATE)
    whole = kernel.process(x)
    assert kernel.estimate() != (0, 0, 0)
    for chunk in (13, 1000):
        assert run(x, hilbert.iq_balance_cc(RATE), chunk=chunk).tobytes() == whole.tobytes()
    kernel.reset()
    assert kernel.process(x).tobytes() == whole.tobytes()


def test_a_held_estimate_survives_other_signals_and_a_reset():
    kernel = hilbert.kernel.iq_balance_cc(RATE)
    kernel.process(spoiled_tones(TYPICAL))
    kernel.set_adapt(False)
    held = kernel.estimate()
    kernel.process(tones())
    kernel.reset()
    assert kernel.estimate() == held == pytest.approx(TYPICAL, abs=1e-3)
    kernel.set_adapt(True)
    kernel.process(tones())
    assert kernel.estimate() == pytest.approx((0, 0, 0), abs=1e-3)


def test_a_command_sets_a_calibration_whole_or_not_at_all():
    block = hilbert.iq_balance_cc(RATE)
    send(block, gain_db=1, phase=0.1, skew=-1, adapt=False)
    send(block, pmt.cons(pmt.intern("time_constant"), pmt.from_long(5)))
    send(block, gain_db=2, skew=9, adapt=True)
    send(block, gain_db=2, time_constant=0)
    send(block, gain_db=2, adapt="no")
    run(tones(length=20_000), block)
    assert (block.estimate(), block.adapt(), block.time_constant()) == ((1, 0.1, -1), False, 5)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (lambda: hilbert.iq_balance_cc(0), "samp_rate is 0; .* above 0"),
        (lambda: hilbert.iq_balance_cc(RATE, np.inf), "time_constant is inf; give a finite"),
        (lambda: hilbert.iq_balance_cc(RATE).set_estimate(9, 0, 0), "gain_db is 9; give -4 to 4"),
        (lambda: hilbert.iq_balance_cc(RATE).set_estimate(0, 3.7, 0), "phase is 3.7; .* radians"),
        (lambda: hilbert.kernel.iq_balance_cc(RATE).set_estimate(0, 0, np.nan), "skew is nan"),
    ],
)
def test_a_bad_value_is_refused_with_what_would_work(wrong, message):
    with pytest.raises(ValueError, match=message):
        wrong()
