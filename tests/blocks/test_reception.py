# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver on a bad channel: static, noise, weak FM and a jammed sideband."""

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import design, reference
from support.flow import run, send
from support.radio import modulated, station
from support.signals import cosine, db, lines

from benchmarks import bad_channels as air
from benchmarks.bad_channels import AUDIO, BROADCAST, NARROW, between, power
from benchmarks.reception import ours

seeds = pytest.mark.parametrize("seed", [1, 2])


@seeds
@pytest.mark.parametrize("mode", ["usb", "am"])
def test_speech_is_back_within_a_fifth_of_a_second_of_a_crash_of_static(mode, seed):
    assert air.speech_lost_to_static(ours(mode), seed, mode) < 3.5


@seeds
def test_the_agc_distorts_speech_little_and_no_crash_passes_full_scale(seed):
    voice = air.talk(5, AUDIO, seed)
    crashes = air.static(air.clock(5, AUDIO), (1, 2, 2.05, 4), 60, seed)
    calm, struck = (
        ours("usb")(air.aired(z, AUDIO, 30, 2700, seed), AUDIO) for z in (voice, voice + crashes)
    )
    assert air.fidelity_db(calm, voice) > 10.5
    assert np.abs(struck).max() <= 1


@seeds
@pytest.mark.parametrize("agc", ["slow", "fast"])
def test_an_empty_channel_is_quieter_than_a_station(agc, seed):
    assert air.empty_channel_over_speech(ours("usb", agc=agc), seed) < -10


@seeds
def test_a_weak_ssb_reply_is_as_loud_as_the_call(seed):
    t = air.clock(4, AUDIO)
    keyed = 30 * (t < 2) + 1.0 * (t > 2.3)
    audio = ours("usb")(
        air.aired(keyed * station(900, AUDIO, len(t)), AUDIO, 30, 2700, seed), AUDIO
    )
    assert air.db(power(between(audio, 2.45, 2.55)) / power(between(audio, 1, 2))) > -6


@seeds
@pytest.mark.parametrize("mode", ["am", "sam"])
def test_an_am_reply_30_db_weaker_is_as_loud_and_no_over_thumps(mode, seed):
    t = air.clock(4.2, AUDIO)
    keyed = 32 * (np.abs(t - 1.2) < 0.7) + 1.0 * (np.abs(t - 2.9) < 0.7)
    z = air.aired(keyed * (1 + 0.6 * np.cos(2 * np.pi * 800 * t)), AUDIO, 30, 9000, seed)
    audio = ours(mode, squelch_snr_db=6)(z, AUDIO)
    call, reply = between(audio, 1.5, 1.6), between(audio, 2.3, 2.4)
    assert abs(air.db(power(call) / power(reply))) < 6
    assert db(np.abs(audio).max() / np.abs(call).max()) < 3


@seeds
@pytest.mark.parametrize(("deviation", "limit"), [(3000, 6.8), (1500, 8.8)])
def test_narrow_fm_gives_12_db_sinad_from_a_weak_carrier(deviation, limit, seed):
    assert air.carrier_for_12_db_sinad(ours("nfm", deemphasis=75e-6), seed, deviation) < limit


def test_narrow_fm_has_no_ctcss_and_no_dc():
    assert air.ctcss_in_the_audio(ours("nfm"), 1) < -50
    z = air.fm(air.clock(1, NARROW), (1000, 3000)) * station(2000, NARROW, NARROW)
    assert abs(ours("nfm")(z.astype("c8"), NARROW)[-24_000:].mean()) < 1e-3


def test_broadcast_fm_has_no_pilot_and_little_distortion():
    assert air.pilot_in_the_audio(ours("wfm"), 1) < -80
    assert air.sinad_db(ours("wfm")(air.broadcast(1), BROADCAST), 15e3) > 70


@pytest.mark.parametrize(("mode", "deviation"), [("nfm", 5000), ("wfm", 75e3)])
def test_a_full_tone_peaks_at_half_scale_and_an_empty_channel_is_quiet(mode, deviation):
    t = air.clock(2, BROADCAST)
    z = air.aired((t < 0.7) * air.fm(t, (1000, deviation)), BROADCAST, 60, 200e3, 1)
    audio = ours(mode)(z, BROADCAST)
    assert abs(lines(between(audio, 0.3, 0.6), 1000 / AUDIO)[0]) == pytest.approx(0.5, rel=0.03)
    assert np.abs(audio).max() <= 1
    assert power(between(audio, 1, 2)) < power(between(audio, 0.3, 0.6)) / 10


@pytest.mark.parametrize(
    ("mode", "cuts", "passed", "stopped"),
    [
        ("nfm", {}, (300, 1000, 3000), (190, 4500)),
        ("wfm", {}, (30, 1000, 15000), (19000,)),
        ("nfm", {"low_cut": 0, "high_cut": 5000}, (60, 5000), ()),
        ("fm", {"low_cut": 500, "high_cut": 2000}, (500, 2000), (300, 3000)),
        ("am", {"low_cut": 200, "high_cut": 2500}, (200, 2500), (100, 4000)),
        ("sam", {"high_cut": 2500}, (100, 2500), (4000,)),
        ("pm", {"low_cut": 400}, (400, 4000), (200,)),
        ("usb", {"low_cut": 50, "high_cut": 6000}, (50, 6000), (7500,)),
        ("lsb", {"low_cut": 1000}, (1000, 3000), (600, 3600)),
    ],
)
def test_the_audio_is_as_the_model_within_its_cuts_and_gone_outside(mode, cuts, passed, stopped):
    rate, tones = 240_000, np.array([*passed, *stopped])
    audio = sum(cosine(tone / rate, 2 * rate, k) for k, tone in enumerate(tones)) / len(tones)
    z = 0.1 * modulated({"nfm": "fm", "wfm": "fm"}.get(mode, mode), 0.1 * audio, rate, 300)
    settings = {"agc": "off", **cuts}
    y = run(z.astype("c8"), hilbert.receiver_cf(rate, 0, mode, **settings))
    uncut = {} if mode in ("usb", "lsb") else {"low_cut": 0, "high_cut": 20e3}
    model = reference.receiver(z, design.receiver(rate, 0, mode, **settings | uncut))
    heard, meant = (np.abs(lines(x[72_000:91_200], *tones / AUDIO)) for x in (y, model))
    assert np.abs(db(heard / meant)[: len(passed)]).max() < 0.6
    assert all(db(heard[len(passed) :] / heard.max()) < -50)


@seeds
@pytest.mark.parametrize(
    ("jammed", "sideband"),
    [("upper", "lower"), ("lower", "upper"), ("upper", "auto"), ("lower", "AUTO")],
)
def test_synchronous_am_leaves_out_a_jammed_sideband(jammed, sideband, seed):
    assert air.fidelity_with_a_jammed_sideband(ours("sam", sideband=sideband), seed, jammed) > 17


def test_the_automatic_sideband_costs_little_where_both_are_clean():
    both, auto = (
        air.fidelity_with_a_jammed_sideband(ours("sam", sideband=side), 1, "neither")
        for side in ("both", "auto")
    )
    assert both - auto < 1.5


NONSENSE = [
    ({"low_cut": 3500, "high_cut": 3000}, "high_cut is 3000 Hz; with a low_cut of 3500"),
    ({"low_cut": -1}, "low_cut is -1"),
    ({"low_cut": np.nan}, "low_cut"),
    ({"high_cut": np.inf}, "high_cut"),
    ({"squelch_hang": -0.1}, "squelch_hang is -0.1"),
    ({"squelch_hang": np.nan}, "squelch_hang"),
    ({"squelch_snr_db": np.nan}, "squelch_snr_db"),
    ({"squelch_snr_db": -3}, "squelch_snr_db is -3"),
    ({"sideband": "left"}, "'both', 'upper', 'lower', 'auto'"),
]


@pytest.mark.parametrize(("setting", "said"), NONSENSE, ids=str)
def test_nonsense_is_an_error_at_first_and_a_warning_while_running(setting, said, capfd):
    with pytest.raises(ValueError, match=said):
        hilbert.receiver_cf(NARROW, 0, "nfm", **setting)
    z = air.overs(20, 1)[40_000:70_000]
    receiver = hilbert.receiver_cf(NARROW, 0, "nfm")
    send(receiver, **setting)
    assert run(z, receiver).tobytes() == run(z, hilbert.receiver_cf(NARROW, 0, "nfm")).tobytes()
    printed = "".join(capfd.readouterr())
    assert "warning" in printed
    assert any(name in printed for name in setting)


def test_a_mode_that_max_bandwidth_cannot_hold_gives_one_warning_with_its_name(capfd):
    receiver = hilbert.receiver_cf(BROADCAST, 0, "nfm")
    receiver.set_mode("wfm")
    receiver.set_agc("fast")
    assert "".join(capfd.readouterr()).count("mode 'wfm' is 180000 Hz wide") == 1
    assert receiver.bandwidth() == 20e3
