# SPDX-License-Identifier: GPL-3.0-or-later
"""The squelch that follows the noise, its hang, and the ends of a transmission."""

import numpy as np
import pytest
from gnuradio import hilbert
from support.radio import modulated, station
from support.signals import cosine, db

from benchmarks import bad_channels as air
from benchmarks.bad_channels import AUDIO, NARROW, between
from benchmarks.reception import ours

seeds = pytest.mark.parametrize("seed", [1, 2])


def open_share(audio):
    """In windows of 2 ms."""
    return audio[: len(audio) // 96 * 96].reshape(-1, 96).any(1).mean()


@seeds
@pytest.mark.parametrize("mode", ["fm", "nfm"])
@pytest.mark.parametrize(("snr_db", "gain_db"), [(30, 0), (15, 30), (15, -30), (10, 0)])
def test_one_setting_passes_each_over_and_no_pause_at_any_gain(mode, snr_db, gain_db, seed):
    receive = ours(mode, squelch_snr_db=6)
    audio = receive(air.overs(snr_db, seed) * np.float32(10 ** (gain_db / 20)), NARROW)
    for second in range(4):
        assert not between(audio, second + 0.1, second + 0.49).any()
        assert open_share(between(audio, second + 0.53, second + 0.99)) == 1
        assert np.abs(between(audio, second + 1.005, second + 1.1)).max() < 0.03


@pytest.mark.parametrize("squelch", [{"squelch_db": -50}, {"squelch_snr_db": 6}], ids=str)
@pytest.mark.parametrize("mode", ["am", "sam", "fm", "pm", "nfm"])
def test_no_start_or_end_of_a_mistuned_transmission_is_louder_than_its_speech(mode, squelch):
    t = air.clock(2.5, NARROW)
    wave = modulated(mode.removeprefix("n"), cosine(700 / NARROW, len(t)), NARROW, 3000)
    z = (t % 1 >= 0.5) * wave * station(150, NARROW, len(t))
    audio = ours(mode, **squelch)(air.aired(z, NARROW, 35, 12500, 1), NARROW)
    assert db(np.abs(audio).max() / np.abs(between(audio, 0.8, 0.95)).max()) < 3
    assert np.abs(between(audio, 1.005, 1.4)).max() < 0.03


@seeds
@pytest.mark.parametrize(("mode", "hang"), [("am", 0), ("usb", 1), ("cw", 0), ("nfm", 0)])
def test_it_stays_open_on_a_station_that_was_there_from_the_start(mode, hang, seed):
    voice = air.talk(8, AUDIO, seed)
    waves = {
        "am": air.am(voice),
        "usb": voice,
        "cw": np.ones(len(voice)),
        "nfm": modulated("fm", voice.real / 4, AUDIO, 4000),
    }
    z = air.aired(waves[mode], AUDIO, 15, 2700 if mode in ("usb", "cw") else 9000, seed)
    audio = ours(mode, squelch_snr_db=6, squelch_hang=hang)(z, AUDIO)
    assert open_share(audio[AUDIO:]) > 0.99


@seeds
@pytest.mark.parametrize("mode", ["usb", "cw", "am", "fm"])
def test_noise_never_opens_it(mode, seed):
    z = air.aired(np.zeros(20 * AUDIO), AUDIO, 0, 2700, seed)
    assert not ours(mode, squelch_snr_db=6)(z, AUDIO).any()


@pytest.mark.parametrize("step_db", [-20, 20])
def test_it_follows_a_change_of_the_radios_gain(step_db):
    z = np.concatenate([air.overs(20, 1)[:NARROW], air.overs(20, 2) * 10 ** (step_db / 20)])
    audio = ours("fm", squelch_snr_db=6)(z.astype("c8"), NARROW)
    assert not between(audio, 4.1, 4.49).any()
    assert open_share(between(audio, 4.55, 4.99)) == 1


@seeds
def test_a_hang_carries_a_fluttering_signal_through_and_then_ends(seed):
    t, rng = air.clock(5, NARROW), np.random.default_rng(seed)
    paths = np.exp(2j * np.pi * (rng.uniform(-5, 5, (12, 1)) * t + rng.random((12, 1))))
    z = air.aired((t < 4) * paths.sum(0) / 12**0.5 * air.fm(t, (1000, 3000)), NARROW, 15, 12500, 1)
    brief, hanging = (ours("fm", squelch_snr_db=6, squelch_hang=s)(z, NARROW) for s in (0, 0.2))
    assert open_share(between(brief, 0.5, 3.9)) < 0.99
    assert open_share(between(hanging, 0.5, 3.9)) > 0.998
    assert not between(hanging, 4.3, 5).any()


@pytest.mark.parametrize(
    ("level", "ratio", "opens"), [(-50, 6, True), (-30, 6, False), (-50, 30, False)]
)
def test_with_both_squelches_both_must_agree(level, ratio, opens):
    audio = ours("fm", squelch_db=level, squelch_snr_db=ratio)(air.overs(20, 1), NARROW)
    assert audio.any() == opens


@pytest.mark.parametrize("mode", ["usb", "am", "nfm"])
@pytest.mark.parametrize("snr_db", [10, 25, 40])
def test_snr_db_reads_the_channel_over_its_noise(mode, snr_db):
    receiver = hilbert.kernel.receiver_cf(NARROW, [20e3, 0], mode)
    width = receiver.bandwidth()
    receiver.process(air.aired(station(1000, NARROW, 2 * NARROW), NARROW, snr_db, width, 1))
    assert receiver.snr_db(1) == pytest.approx(snr_db, abs=2.5)
    assert receiver.snr_db() == pytest.approx(0, abs=2.5)


@pytest.mark.parametrize("mode", ["usb", "am", "fm", "pm", "nfm"])
def test_tuning_from_a_carrier_to_a_channel_below_the_squelch_makes_no_sound(mode):
    z = air.aired(10 * station(500, NARROW, NARROW), NARROW, 32, 12500, 1)
    receiver = hilbert.kernel.receiver_cf(NARROW, 0, mode, squelch_db=-60)
    before = receiver.process(z[: NARROW // 2])
    receiver.set_freq(30e3)
    after = receiver.process(z[NARROW // 2 :])
    assert np.abs(after).max() <= 1.05 * np.abs(before[-4800:]).max() + 0.01
    assert not after[AUDIO // 10 :].any()


@pytest.mark.parametrize("mode", ["usb", "sam", "pm", "nfm"])
def test_squelch_agc_and_retunings_do_not_depend_on_how_the_stream_is_cut(mode, instruction_set):
    z = air.overs(25, 1)[: 2 * NARROW] * station(400, NARROW, 2 * NARROW).astype("c8")
    z += air.static(air.clock(2, NARROW), (0.8,), -20, 1).astype("c8")
    changes = {60_001: ("freq", 50), 70_003: ("low_cut", 100), 160_007: ("freq", 9000)}

    def heard(cuts):
        receiver = hilbert.kernel.receiver_cf(
            NARROW, 0, mode, 8000, squelch_snr_db=6, squelch_hang=0.05, sideband="auto"
        )
        starts, pieces = sorted({0, *cuts, *changes}), []
        for start, piece in zip(starts, np.split(z, starts[1:]), strict=True):
            if start in changes:
                getattr(receiver, f"set_{changes[start][0]}")(changes[start][1])
            pieces.append(receiver.process(piece))
        return np.concatenate(pieces)

    whole = heard([])
    assert 0.1 < np.mean(whole != 0) < 0.9
    for count in (30, 3000):
        assert (
            heard(np.random.default_rng(1).integers(0, len(z), count)).tobytes() == whole.tobytes()
        )
