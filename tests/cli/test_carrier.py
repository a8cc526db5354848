# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the carrier in signals that do not make it easy."""

import numpy as np
import pytest
from gnuradio.hilbert.cli import spectrum, tuning
from gnuradio.hilbert.cli.files import open_recording
from scipy import signal
from support.command import save
from support.signals import cosine, phasor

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
    recording = open_recording(str(save(tmp_path / "in.wav", x, RATE)))
    found = tuning.choose(mode, None, None, recording, lambda: spectrum.survey(recording))
    assert found.carrier == pytest.approx(CARRIER, abs=tolerance)
    assert found.bandwidth > 500 or case == "keyed"


def test_noise_alone_has_no_carrier(tmp_path):
    recording = open_recording(str(save(tmp_path / "in.wav", hiss, RATE)))
    with pytest.raises(ValueError, match="found no carrier"):
        tuning.choose("am", None, None, recording, lambda: spectrum.survey(recording))
