# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import hilbert
from scipy.signal import welch
from support.flow import Live, run, send
from support.signals import cosine, db, error_db, lines, phasor, rms, speech

RATE, BAND, CARRIER = 44100, (300, 6000), 10000.5
TONES = [300, 310, 347, 1000, 3150, 5987, 6000]
methods = pytest.mark.parametrize("method", ["fir", "iir", "weaver"])
sidebands = pytest.mark.parametrize(("sideband", "sign"), [("usb", 1), ("lsb", -1)])


@methods
@sidebands
@pytest.mark.parametrize("make", [hilbert.ssb_modulator_fc, hilbert.ssb_modulator_ff])
def test_a_modulator_has_unit_gain_and_rejects_the_other_sideband(make, sideband, sign, method):
    y = run(
        sum(cosine(f / RATE, 30_000) for f in TONES) / 7,
        make(RATE, sideband, CARRIER, *BAND, method=method),
    )
    levels = db(
        7 * lines(y[8000:], *((CARRIER + side * f) / RATE for side in (sign, -sign) for f in TONES))
    )
    assert np.abs(levels[:7]).max() < 0.1
    assert levels[7:].max() < -79.9


@methods
@sidebands
@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("near_edge", [False, True])
def test_a_demodulator_has_unit_gain_and_rejects_all_else(real, sideband, sign, method, near_edge):
    carrier = (
        {1: 15900.5, -1: 6150.5}[sign] if near_edge else CARRIER
    )  # there the mirror is 300 Hz away
    make = hilbert.ssb_demodulator_ff if real else hilbert.ssb_demodulator_cf
    for f in TONES:
        wanted, other = (phasor((carrier + side * f) / RATE, 14_000) for side in (sign, -sign))
        outputs = [
            run(z.real if real else z, make(RATE, sideband, carrier, *BAND, method=method))[10_000:]
            for z in (wanted, other)
        ]
        (gain,) = lines(outputs[0], f / RATE)
        assert abs(db(gain)) < 0.1
        assert db(rms(outputs[0] - (gain * phasor(f / RATE, 4000)).real) * 2**0.5) < -79.9
        assert db(rms(outputs[1]) * 2**0.5) < -79.9


@methods
def test_two_voices_on_the_two_sidebands_come_apart(method, tmp_path):
    texts = {
        "usb": "The quick brown fox jumps over the lazy dog",
        "lsb": "Calling any station on forty metres, over",
    }
    voices = {side: speech(text, tmp_path, RATE, *BAND) for side, text in texts.items()}
    length = max(map(len, voices.values())) + 2000
    voices = {side: np.pad(voice, (0, length - len(voice))) for side, voice in voices.items()}

    def block(make, side):
        return make(RATE, side, CARRIER, *BAND, method=method)

    radio = {side: run(voices[side], block(hilbert.ssb_modulator_ff, side)) for side in voices}
    for side, voice in voices.items():
        alone, together = (
            run(x, block(hilbert.ssb_demodulator_ff, side))
            for x in (radio[side], sum(radio.values()))
        )
        assert (
            error_db(together, alone) < -72
        )  # two leaks of 80 dB, from a voice that may be louder
        if method == "iir":  # it moves phases, which the ear ignores, and keeps every band's power
            (freqs, before), (_, after) = (
                welch(voice, RATE, nperseg=4096),
                welch(alone, RATE, nperseg=4096),
            )
            assert np.abs(db(after / before) / 2)[(freqs > 500) & (freqs < 5500)].mean() < 0.3
            assert abs(db(rms(alone) / rms(voice))) < 0.01
        else:
            delay = (
                block(hilbert.ssb_modulator_ff, side).delay()
                + block(hilbert.ssb_demodulator_ff, side).delay()
            )
            assert error_db(alone[delay:], voice[:-delay]) < -40  # twice 0.043 dB of ripple


def test_only_weaver_removes_audio_above_the_band():
    levels = {
        m: db(
            rms(
                run(
                    cosine(7000 / RATE, 5000),
                    hilbert.ssb_modulator_fc(RATE, "usb", 0, *BAND, method=m),
                )[2000:]
            )
        )
        for m in ("fir", "weaver")
    }
    assert levels["fir"] > -0.1
    assert levels["weaver"] < -74  # both of the tone's halves leak


def test_the_iir_modulator_delays_a_kilohertz_by_less_than_two_milliseconds():
    y = run(
        cosine(990 / RATE, 44100) + cosine(1010 / RATE, 44100),
        hilbert.ssb_modulator_fc(RATE, "usb", 0, *BAND, method="iir"),
    )
    below, above = lines(y[22050:], 990 / RATE, 1010 / RATE)
    assert 0 < np.angle(below / above) / (2 * np.pi * 20) < 0.002


@methods
def test_sideband_and_carrier_change_while_running(method):
    with Live(
        hilbert.ssb_modulator_fc(RATE, "usb", 5000, method=method), cosine(1000 / RATE, 441)
    ) as live:
        live.block.set_sideband("lsb")
        assert abs(lines(live.take(), 4000 / RATE)[0]) == pytest.approx(1, abs=0.01)
        send(live.block, sideband="usb", carrier=-8000)
        live.take(1)
        assert abs(lines(live.take(), -7000 / RATE)[0]) == pytest.approx(1, abs=0.01)


def test_a_demodulator_changes_sideband_at_the_given_sample():
    block = hilbert.ssb_demodulator_ff(RATE, "lsb", 9000)
    send(block, sideband="usb", offset=5000)
    y = run(cosine(10000 / RATE, 9000), block)
    assert rms(y[2000:5000]) < 1e-4
    assert rms(y[5000 + 2 * block.delay() :]) == pytest.approx(0.5**0.5, abs=0.01)
