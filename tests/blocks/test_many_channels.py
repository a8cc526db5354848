# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists of frequencies, and the filter bank that their channels share."""

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import design, reference
from support.flow import data, run_sinks
from support.radio import DTYPES, as_input, station
from support.signals import db, noise

RATE = 2.4e6
DIALS = list(np.random.default_rng(1).uniform(1e4, 1.19e6, 48))


def bank(kind="f", module=hilbert.kernel):
    tuner = getattr(module, f"tuner_{kind}c")(RATE, DIALS, 8000, 12000)
    assert tuner.plan().route.bins
    return tuner


@pytest.mark.parametrize("kind", DTYPES)
def test_a_bank_matches_the_reference_under_any_chunking(kind, instruction_set):
    x, tuner = noise(20_011, DTYPES[kind]), bank(kind)
    whole = tuner.process(x)
    assert whole.shape == (48, 100)
    np.testing.assert_allclose(whole, reference.tuner(x, tuner.plan()), atol=1e-6)
    tuner.reset()
    cuts = np.sort(np.random.default_rng(2).integers(0, len(x), 60))
    assert (
        np.hstack([tuner.process(piece) for piece in np.split(x, cuts)]).tobytes()
        == whole.tobytes()
    )


@pytest.mark.parametrize("kind", ["f", "c"])
@pytest.mark.parametrize("rate", [192e3, 768e3, 1e6, 3.072e6, 10e6])
def test_banks_of_every_size_match_the_reference_on_and_between_bins(rate, kind, instruction_set):
    dials = [
        4000,
        rate / 2 - 4000,
        *(rate * np.arange(6, 16) / 32),
        *(rate * 2.0 ** -np.arange(2, 6)),
    ]
    dials += [0, *np.negative(dials)] if kind == "c" else list(np.linspace(0.1, 0.4, 17) * rate)
    tuner = getattr(hilbert.kernel, f"tuner_{kind}c")(rate, dials, 8000, 12000)
    assert tuner.plan().route.bins
    x = noise(min(int(rate / 200), 20_000), DTYPES[kind])
    y = np.hstack([tuner.process(piece) for piece in np.split(x, [1, 2, 700])])
    np.testing.assert_allclose(y, reference.tuner(x, tuner.plan()), atol=1e-6)


def test_each_of_1024_channels_from_an_adc_has_its_tone_in_phase_and_nothing_else():
    rate, period = 64.8e6, 648_000  # every multiple of 100 Hz has whole cycles in it
    rng = np.random.default_rng(3)
    dials = 1e5 + 31_300 * np.arange(1024)
    away, phases = 100 * rng.integers(-40, 41, 1024), np.exp(2j * np.pi * rng.random(1024))
    bins = np.zeros(period // 2 + 1, complex)
    bins[((dials + away) / 100).astype(int)] = phases
    bins[((dials + rng.choice([-6000, 6000, 9000], 1024)) / 100).astype(int)] = phases.conj()
    x = np.fft.irfft(bins) * period / 2

    tuner = hilbert.kernel.tuner_fc(rate, dials, 8000, 12000)
    y = tuner.process(np.tile(x, 2))[:, 120:]
    time = np.arange(120, 240) / 12000 - tuner.delay() / rate
    expected = phases[:, None] * np.exp(2j * np.pi * away[:, None] * time)
    gains = (y / expected).mean(1, keepdims=True)
    assert np.abs(db(gains)).max() < 0.05
    assert np.abs(np.angle(gains)).max() < 1e-4
    assert db(np.abs(y - gains * expected).max()) < -74  # of two thousand tones together
    assert tuner.delay() - hilbert.kernel.tuner_fc(rate, 1e6, 8000, 12000).delay() < 0.025 * rate


@pytest.mark.parametrize("name", ["tuner", "receiver"])
@pytest.mark.parametrize("new", [DIALS[7] + 100, 777_777, -5e6])
def test_retuning_one_channel_leaves_the_others_bit_identical(name, new):
    def make():
        return bank() if name == "tuner" else hilbert.kernel.receiver_ff(RATE, DIALS, "usb", 12000)

    x, changed = noise(200_000), make()
    before = changed.process(x[:50_003])
    changed.set_freq(new, channel=7)
    y, plain = np.hstack([before, changed.process(x[50_003:])]), make().process(x)
    assert np.delete(y, 7, 0).tobytes() == np.delete(plain, 7, 0).tobytes()
    assert np.abs(y[7] - plain[7]).max() > 1e-3


def test_a_retuned_channel_of_a_bank_has_the_phase_of_a_tuner_of_its_own():
    x, outputs = as_input(station(500_500, RATE, 100_000), "f"), []
    for tuner in (bank(), hilbert.kernel.tuner_fc(RATE, DIALS[:1], 8000, 12000)):
        tuner.process(x[:30_001])
        tuner.set_freq(5e5)
        y = tuner.process(x[30_001:])[0, -1]
        outputs.append(y * np.exp(2j * np.pi * 500 * tuner.delay() / RATE))
    assert outputs[0] == pytest.approx(outputs[1], abs=0.006)


def test_every_port_gets_its_channel_and_its_tail():
    x = noise(100_199, "i2")
    sinks = run_sinks(x, bank("s", hilbert), ports=48)
    assert np.array([data(sink) for sink in sinks]).tobytes() == bank("s").process(x).tobytes()


def test_a_list_of_one_gives_a_row_and_a_number_does_not():
    shapes = [
        hilbert.kernel.tuner_cc(48e3, freq, 1000, 8000).process(noise(60, "c8")).shape
        for freq in (0, np.float32(0), [0], np.zeros(2))
    ]
    assert shapes == [(10,), (10,), (1, 10), (2, 10)]


def test_one_channel_needs_no_bank():
    assert design.tuner(64.8e6, 7.1e6, 8000, 12000, real=True).route.bins == 0


@pytest.mark.parametrize("rate", [64.8e6, 48e3])
def test_1024_channels_take_under_256_mib(rate):
    script = f"""
import resource, numpy as np
from gnuradio import hilbert
tuner = hilbert.kernel.tuner_sc({rate}, np.linspace(0.1, 0.4, 1024) * {rate}, 8000, 12000)
for _ in range(10):
    tuner.process(np.ones(int({rate} / 50), "i2"))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    # A child's peak starts from its parent's, so a small shell stands between.
    command = ["sh", "-c", '"$0" -c "$1"; true', sys.executable, script]
    assert int(subprocess.check_output(command)) < 256 * 1024
