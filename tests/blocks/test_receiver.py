# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's channels and detectors against their specification."""

import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from gnuradio import hilbert
from gnuradio.hilbert import design, reference
from scipy import signal
from support.flow import run
from support.radio import as_input, modulated, station
from support.signals import cosine, db, error_db, lines, noise, speech

RATE, AUDIO = 240_000, 48_000
MODES = ("usb", "lsb", "cw", "am", "sam", "fm", "pm")
DIALS = {"usb": -9e4, "lsb": -6e4, "cw": -4e4, "am": -2e4, "sam": 12e3, "fm": 5e4, "pm": 9e4}
SPANS = {
    "usb": (300, 3000),
    "lsb": (-3000, -300),
    "cw": (-250, 250),
    "am": (-4500, 4500),
    "sam": (-4500, 4500),
    "fm": (-6250, 6250),
    "pm": (-6250, 6250),
}


def listen(z, *args, rate=RATE, **settings):
    return hilbert.kernel.receiver_cf(rate, *args, **settings).process(z.astype("c8"))


def neighbours(mode):
    """The nearest frequencies, from the dial, that must be rejected."""
    low, high = SPANS[mode]
    gap = (high - low) / 4
    return {"usb": (-300, high + gap), "lsb": (low - gap, 300)}.get(mode, (low - gap, high + gap))


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    """A station for each mode, each between two carriers 20 dB stronger; and what each sent."""
    spoken = speech(
        "The band is crowded tonight.", tmp_path_factory.mktemp("speech"), RATE, 300, 3000
    )
    spoken = np.pad(spoken / np.abs(spoken).max(), (RATE // 2, RATE // 10))
    n, sent, z = len(spoken), {}, 0
    for i, (mode, dial) in enumerate(DIALS.items()):
        sent[mode] = np.roll(spoken, 1000 * i)
        if mode == "cw":
            keying = np.convolve(np.arange(n) // 20_000 % 2, np.hanning(3001) / 1500, "same")
            sent[mode], wave = keying * cosine(700 / RATE, n), keying
        else:
            wave = modulated(mode, sent[mode], RATE, 2500)
        z = z + 0.01 * wave * station(dial + 200 * (mode == "sam"), RATE, n)
        z = z + sum(station(dial + away, RATE, n, 0.1) for away in neighbours(mode))
    return z, sent


@pytest.mark.parametrize("mode", MODES)
def test_on_a_crowded_band_each_mode_gives_its_station(mode, band):
    z, sent = band
    receiver = hilbert.receiver_cf(RATE, 7e6 + DIALS[mode], mode, input_freq=7e6, agc="off")
    y = run(z.astype("c8"), receiver)
    assert len(y) == len(z) // 5
    gain = {"am": 0.008, "sam": 0.008, "fm": 0.5, "pm": 1}.get(mode, 0.01)
    # CW's pitch has its own phase; and a phase step belongs between two samples.
    heard, expected = y[receiver.delay() // 5 :][AUDIO // 2 :], gain * sent[mode][::5][AUDIO // 2 :]
    _, wanted = signal.welch(expected[: len(heard)], nperseg=512)
    _, cross = signal.csd(expected[: len(heard)], heard, nperseg=512)
    _, got = signal.welch(heard, nperseg=512)
    loud = wanted > wanted.max() / 100
    assert np.abs(db(np.abs(cross[loud]) / wanted[loud])).max() < 0.1
    assert 1 - (np.abs(cross) ** 2 / wanted).sum() / got.sum() < 1e-3
    if mode in ("usb", "lsb", "am", "sam"):
        assert error_db(heard, expected[: len(heard)]) < -40


@pytest.mark.parametrize("attenuation", [60, 80, 110])
@pytest.mark.parametrize("mode", MODES)
def test_neighbours_are_the_stated_amount_down_before_the_detector(mode, attenuation):
    def level(away):
        receiver = hilbert.kernel.receiver_cf(RATE, 31e3, mode, attenuation_db=attenuation)
        receiver.process(station(31e3 + away, RATE, RATE // 5))
        return receiver.level_db()

    assert [level(edge) for edge in SPANS[mode]] == pytest.approx([0, 0], abs=0.05)
    assert (
        max(
            level(away)
            for away in (*neighbours(mode), -1500 * np.sign(sum(SPANS[mode])) or 48e3, -96e3)
        )
        < -attenuation
    )


@pytest.mark.parametrize("max_bandwidth", [None, 180e3])
def test_a_100_hz_cw_filter_is_100_hz_wide(max_bandwidth):
    def gain(away):
        y = listen(
            station(away, RATE, RATE // 2),
            0,
            "cw",
            bandwidth=100,
            agc="off",
            pitch=600,
            max_bandwidth=max_bandwidth,
        )
        return db(lines(y[-6000:], (600 + away) / AUDIO)[0])

    assert [gain(away) for away in (-50, 0, 50)] == pytest.approx([0] * 3, abs=0.05)
    assert max(gain(-75), gain(75)) < -80


@pytest.mark.parametrize("kind", "fsb")
@pytest.mark.parametrize(("dial", "sideband"), [(0, "usb"), (50e3, "lsb"), (200e3, "usb")])
def test_a_real_input_is_heard_in_any_zone(kind, dial, sideband):
    x = as_input(station(dial + (1000 if sideband == "usb" else -1000), RATE, 48_000, 0.9), kind)
    y = getattr(hilbert.kernel, f"receiver_{kind}f")(RATE, dial, sideband, agc="off").process(x)
    assert abs(lines(y[-4800:], 1000 / AUDIO)[0]) == pytest.approx(0.9, rel=0.006)


@pytest.mark.parametrize(
    ("rate", "audio_rate"), [(8000, 48000), (12001, 44100), (2.048e6, 8000), (250e3, 11025)]
)
@pytest.mark.parametrize("mode", ["usb", "am", "fm"])
def test_any_audio_rate_is_exact_and_matches_the_reference(rate, audio_rate, mode):
    n = int(rate / 5) + 3
    z = (0.3 * modulated(mode, cosine(600 / rate, n), rate, 500) * station(1, rate, n)).astype("c8")
    y = run(z, hilbert.receiver_cf(rate, 0, mode, audio_rate), chunk=7)
    assert len(y) == n * audio_rate // rate
    expected = reference.receiver(z, design.receiver(rate, 0, mode, audio_rate))
    settled = audio_rate // (7 if mode == "am" else 20)  # AM must find its carrier's level
    np.testing.assert_allclose(y[settled:], expected[settled:], atol=2e-5)


@pytest.mark.parametrize("rate", [8e3, 48e3, 2.4e6, 130e6])
@pytest.mark.parametrize("audio_rate", [8000, 48000])
def test_ssb_speech_is_delayed_by_30_ms_at_most(rate, audio_rate):
    assert hilbert.receiver_cf(rate, 0, "usb", audio_rate).delay() / rate <= 0.03


@pytest.mark.parametrize("mode", ["usb", "cw", "fm", "pm"])
def test_invert_undoes_a_mirrored_spectrum(mode):
    z = modulated(
        "usb" if mode == "cw" else mode, cosine((100 if mode == "cw" else 900) / RATE, 60_000), RATE
    )
    upright = listen(z, 0, mode, agc="off")
    np.testing.assert_allclose(
        listen(z.conj(), 0, mode, agc="off", invert=True)[2000:], upright[2000:], atol=1e-4
    )


@pytest.mark.parametrize("tone", [100, 2122, 10_000, 15_000])
def test_broadcast_fm_has_its_deviation_and_de_emphasis(tone):
    z = modulated("fm", 0.5 * cosine(tone / 1.2e6, 240_000), 1.2e6, 75e3)
    y = listen(z, 0, "fm", rate=1.2e6, bandwidth=180e3, deviation=75e3, deemphasis=75e-6)
    expected = 0.5 / abs(1 + 2j * np.pi * tone * 75e-6)
    assert db(lines(y[-4800:], tone / AUDIO)[0] / expected) == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("tone", [300, 3000, 8000])
def test_de_emphasis_is_close_to_the_analogue_one_at_the_audio_rate(tone):
    z = modulated("fm", cosine(tone / RATE, 48_000), RATE, 300)
    plain, tilted = (
        lines(listen(z, 0, "fm", bandwidth=20e3, deemphasis=tau)[-4800:], tone / AUDIO)[0]
        for tau in (0, 75e-6)
    )
    assert db(tilted / plain * (1 + 2j * np.pi * tone * 75e-6)) == pytest.approx(0, abs=0.3)


def test_pm_leaves_out_the_drift_of_a_mistuned_carrier():
    y = listen(
        modulated("pm", 2 * cosine(500 / RATE, RATE), RATE) * station(300, RATE, RATE), 0, "pm"
    )
    assert abs(lines(y[-9600:], 500 / AUDIO)[0]) == pytest.approx(2, rel=0.005)
    assert abs(y[-9600:].mean()) < 1e-3
    assert np.abs(y).max() < 3


@pytest.mark.parametrize("mistuning", [-500, 0, 400])
def test_synchronous_am_locks_and_is_clean_where_the_envelope_is_not(mistuning):
    z = (1 + 1.5 * cosine(400 / RATE, 2 * RATE)) * station(mistuning, RATE, 2 * RATE, 0.1)
    for mode, is_clean in (("sam", True), ("am", False)):
        tone, second = np.abs(
            lines(listen(z, 0, mode, agc="off")[-9600:], 400 / AUDIO, 800 / AUDIO)
        )
        assert (db(second / tone) < -50) == is_clean
        assert (tone == pytest.approx(0.15, rel=0.01)) == is_clean


def test_a_default_bandwidth_shrinks_to_what_the_input_holds_and_a_stated_one_stays():
    receiver = hilbert.receiver_cf(8000, 0, "fm")
    assert (receiver.bandwidth(), receiver.deviation()) == (8000, 3200)
    receiver.set_bandwidth(1000)
    receiver.set_mode("cw")
    assert receiver.bandwidth() == 1000
    for own in (None, 0):
        receiver.set_bandwidth(own)
        assert receiver.bandwidth() == 500


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"mode": "dsb"}, "'usb', 'lsb', 'cw', 'am', 'sam', 'fm', 'pm'"),
        ({"agc": True}, "'slow', 'fast', 'off'"),
        ({"freq": 118e3}, "give -120300 to 117000 Hz"),
        ({"bandwidth": 3e5}, "holds at most 240000 Hz"),
        ({"bandwidth": 5000, "max_bandwidth": 4000}, "to 4000 Hz"),
        ({"bandwidth": -1}, "give 4.8 to 20000 Hz"),
        ({"pitch": 30e3}, "at most 20160 Hz"),
        ({"deemphasis": 75}, "such as 75e-6"),
        ({"deviation": -5}, "deviation is -5"),
        ({"squelch_db": np.nan}, "finite"),
        ({"audio_rate": 500}, "1000 or more"),
        ({"audio_rate": 1e9}, "audio_rate is 1000000000"),
    ],
)
def test_a_bad_setting_says_what_would_work(change, said):
    with pytest.raises(ValueError, match=said):
        hilbert.receiver_cf(**{"samp_rate": RATE, "freq": 0} | change)


def with_noise_and_a_neighbour(wave, dial, away):
    n = len(wave)
    return (
        0.01 * wave * station(dial, RATE, n)
        + station(dial + away, RATE, n, 0.5)
        + 0.003 * noise(n, "c8")
    ).astype("c8")


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="needs multimon-ng")
def test_multimon_reads_dtmf_from_narrow_fm():
    rows, columns, n = (697, 770, 852, 941), (1209, 1336, 1477), RATE // 8
    keys = [divmod("123456789*0#".index(key), 3) for key in "73#1590"]
    audio = np.concatenate(
        [np.pad(cosine(rows[r] / RATE, n) + cosine(columns[c] / RATE, n), n // 2) for r, c in keys]
    )
    z = with_noise_and_a_neighbour(modulated("fm", audio / 2, RATE, 3000), 25e3, 12.5e3)
    y = run(
        z, hilbert.receiver_cf(RATE, 145.525e6, "fm", 22050, input_freq=145.5e6, squelch_db=-50)
    )
    command = ["multimon-ng", "-q", "-a", "DTMF", "-t", "raw", "-"]
    printed = subprocess.check_output(command, input=as_input(y.clip(-0.99, 0.99), "s").tobytes())
    assert "".join(printed.decode().split()[1::2]) == "73#1590"


@pytest.mark.skipif(not shutil.which("minimodem"), reason="needs minimodem")
@pytest.mark.parametrize("mode", ["usb", "lsb"])
def test_minimodem_reads_text_from_a_sideband(mode, tmp_path):
    text, path = b"CQ CQ from the crowded band", tmp_path / "modem.wav"
    subprocess.run(["minimodem", "--tx", "-f", path, "300"], input=text, check=True)
    audio = np.pad(signal.resample_poly(soundfile.read(path)[0], 5, 1), RATE // 10)
    z = with_noise_and_a_neighbour(
        modulated(mode, audio, RATE), -40e3, -1200 if mode == "usb" else 1200
    )
    soundfile.write(path, run(z, hilbert.receiver_cf(RATE, -40e3, mode)), AUDIO)
    assert text in subprocess.check_output(["minimodem", "--rx", "-q", "-f", path, "300"])


@pytest.mark.parametrize("tone", [60, 110, 300])
@pytest.mark.parametrize("bandwidth", [1000, None])
def test_pm_does_not_overshoot_while_it_finds_the_carrier(tone, bandwidth):
    for phase in range(3):
        z = modulated("pm", 0.5 * cosine(tone / RATE, RATE // 3, phase), RATE)
        assert np.abs(listen(z, 0, "pm", bandwidth=bandwidth)).max() < 0.6
