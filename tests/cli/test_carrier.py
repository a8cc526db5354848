# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the carrier in signals that do not make it easy."""

import shutil

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert.cli import spectrum, tuning
from gnuradio.hilbert.cli.reading import Recording
from scipy import signal
from support import stations
from support.command import load, save, succeed
from support.signals import cosine, phasor, speech

RATE, CARRIER, LENGTH = 22050, 3456.7, 110_000
rng = np.random.default_rng(3)
wave = phasor(CARRIER / RATE, LENGTH)
tone = cosine(250 / RATE, LENGTH)
hiss = rng.standard_normal(LENGTH)
voice = signal.sosfilt(
    signal.butter(4, [200, 1500], "band", fs=RATE, output="sos"), rng.standard_normal(LENGTH)
)
bits = np.repeat(rng.choice([-1, 1], LENGTH // 50), 50)
time = np.arange(LENGTH) / RATE

CASES = {
    "weak under noise": ("am", 0.1 * (1 + 0.8 * tone) * wave.real + hiss, 0.2),
    "weak beside hum and DC": (
        "am",
        0.01 * (1 + 0.5 * tone) * wave.real + 0.4 + 0.3 * cosine(50 / RATE, LENGTH) + 1e-3 * hiss,
        0.05,
    ),
    "weaker than its sidebands": ("am", (0.1 + tone) * wave.real + 0.01 * hiss, 0.05),
    "suppressed": ("am", voice * wave.real + 0.01 * hiss, 1),
    "in a receiver's hump of noise": (
        "am",
        0.05 * wave.real
        + signal.lfilter(signal.firwin(99, [300, 5000], pass_zero=False, fs=RATE), 1, hiss),
        0.3,
    ),
    "keyed": ("am", (time % 0.2 < 0.06) * wave.real + 0.1 * hiss, 0.2),
    "one short burst": (
        "pm",
        (np.abs(time - 4) < 0.2) * (wave * np.exp(0.9j * bits)).real + 0.05 * hiss,
        0.5,
    ),
    "pm at the carrier's null": ("pm", (wave * np.exp(2.405j * tone)).real + 0.01 * hiss, 1),
    "wide fm": ("fm", (wave * np.exp(5j * tone)).real + 0.1 * hiss, 5),
    "fsk": ("fm", (wave * np.exp(2j * np.pi * 600 / RATE * np.cumsum(bits))).real + 0.1 * hiss, 30),
}


@pytest.mark.parametrize("case", CASES)
def test_the_carrier_is_found(case, tmp_path):
    mode, x, tolerance = CASES[case]
    recording = Recording(str(save(tmp_path / "in.wav", x, RATE)))
    found = tuning.choose(mode, None, None, recording, lambda: spectrum.survey(recording))
    assert found.carrier == pytest.approx(CARRIER, abs=tolerance)
    assert found.bandwidth > 500 or case == "keyed"


def test_noise_alone_has_no_carrier(tmp_path):
    recording = Recording(str(save(tmp_path / "in.wav", hiss, RATE)))
    with pytest.raises(ValueError, match="found no carrier"):
        tuning.choose("am", None, None, recording, lambda: spectrum.survey(recording))


def chosen(mode, z, folder, center=None):
    """The channel in I/Q, to which a little noise is added."""
    noisy = z + 1e-3 * stations.hiss(np.random.default_rng(5), len(z))
    recording = Recording(str(save(folder / "in.wav", noisy, RATE)), iq=True)
    return tuning.choose(mode, center, None, recording, lambda: spectrum.survey(recording))


def broadcast(carrier, pitch=250):
    return (1 + 0.5 * cosine(pitch / RATE, LENGTH)) * phasor(carrier / RATE, LENGTH)


def between(low, high):
    return stations.noise_between(np.random.default_rng(abs(low)), LENGTH, RATE, low, high)


@pytest.mark.parametrize("spike", [0.05, 0.5])
def test_a_dc_spike_is_passed_over(spike, tmp_path):
    found = chosen("am", 0.05 * broadcast(-6000) + spike, tmp_path)
    assert found.carrier == pytest.approx(-6000, abs=0.1)


@pytest.mark.parametrize("z", [broadcast(0) + 0.1 * broadcast(5000), np.ones(LENGTH)])
def test_a_recording_that_is_already_tuned_stays_so(z, tmp_path):
    assert chosen("am", 0.3 * z, tmp_path).carrier == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize(("center", "carrier", "pitch"), [(None, 7000, 900), (1000, 1000, 200)])
def test_the_width_is_that_of_one_station(center, carrier, pitch, tmp_path):
    found = chosen("am", 0.2 * broadcast(7000, 900) + 0.1 * broadcast(1000, 200), tmp_path, center)
    assert found.carrier == pytest.approx(carrier, abs=0.1)
    assert 2 * pitch < found.bandwidth < 4 * pitch


def test_far_lines_that_happen_to_mirror_do_not_widen_it(tmp_path):
    lines = {4500: 0.1, -6000: 0.003, 10000: 0.003}
    others = sum(level * phasor(freq / RATE, LENGTH) for freq, level in lines.items())
    assert 500 < chosen("am", 0.3 * broadcast(2000) + others, tmp_path).bandwidth < 1000


def test_a_bare_carrier_gets_a_voice_channel_short_of_its_neighbour(tmp_path):
    assert chosen("am", 0.3 * wave, tmp_path).bandwidth == 6000
    found = chosen("am", 0.3 * wave + 0.1 * phasor((CARRIER + 1500) / RATE, LENGTH), tmp_path)
    assert found.bandwidth == pytest.approx(2000, rel=0.02)


def test_cw_takes_the_keyed_carrier_and_500_hz(tmp_path):
    keyed = stations.keying(np.random.default_rng(1), LENGTH, RATE) * wave
    found = chosen("cw", 0.1 * keyed + 0.02 * broadcast(-2000) + 0.3, tmp_path)
    assert (found.carrier, found.bandwidth) == pytest.approx((CARRIER, 500), abs=1)


@pytest.mark.parametrize(
    ("mode", "z", "carrier"),
    [
        ("usb", 0.3 * between(1600, 4000) + 0.1 * between(-4000, 5000), 1300),
        ("usb", 0.1 * between(4300, 7000) + 0.03 * between(-8000, -5300), 4000),
        ("lsb", 0.03 * between(4300, 7000) + 0.1 * between(-8000, -5300), -5000),
        ("usb", 0.1 * between(400, 2800), 0),
        ("usb", 0.1 * phasor(1000 / RATE, LENGTH), 0),
        ("usb", 0.1 * phasor(5300 / RATE, LENGTH) + 0.2 * phasor(6900 / RATE, LENGTH), 5000),
    ],
    ids=["in filtered noise", "the stronger", "lower", "tuned", "a tuned tone", "two tones"],
)
def test_a_sideband_without_harmonics_is_placed_by_its_edge(mode, z, carrier, tmp_path):
    assert chosen(mode, z, tmp_path).carrier == pytest.approx(carrier, abs=40)


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed")
@pytest.mark.parametrize(("mode", "carrier"), [("usb", 4321), ("lsb", -2468), ("usb", 130)])
@pytest.mark.parametrize(("low", "noise"), [(100, 0), (300, 0.5), (550, 0.1)])
def test_a_voices_harmonics_place_its_carrier_wherever_its_edge_is(
    mode, carrier, low, noise, tmp_path
):
    words = "Good evening, your signal is five and nine here. How do you hear me? Over."
    z = signal.hilbert(speech(words, tmp_path, RATE, low, 2900))
    z = (z if mode == "usb" else z.conj()) / z.std() * phasor(carrier / RATE, len(z))
    z += noise * stations.hiss(np.random.default_rng(2), len(z))
    assert chosen(mode, 0.05 * z, tmp_path).carrier == pytest.approx(carrier, abs=5)
    assert len(hilbert.find_signals(z + 0.01 * stations.hiss(rng, len(z)), RATE)) == 1


def test_lopsided_fm_keeps_its_rare_extreme(tmp_path):
    """As in video, whose short sync pulses lie far below the picture."""
    place = time * 40 % 1
    picture = np.interp(time, time[::25], rng.uniform(-1500, 5000, LENGTH // 25))
    hertz = np.select([place < 0.06, place < 0.15], [-6200, -2600], picture)
    source = save(tmp_path / "in.wav", 0.5 * stations.frequency_modulated(hertz, RATE), RATE)
    said = succeed("demod", "fm", source, tmp_path / "out.f32", "--iq", "--measure").stderr.decode()
    heard = float(said.split("carrier: ")[1].split()[0]) + load(tmp_path / "out.f32")
    assert np.median(heard[(place > 0.02) & (place < 0.04)]) == pytest.approx(-6200, abs=100)
