# SPDX-License-Identifier: GPL-3.0-or-later
"""Low-pass filters, and the search for a converter's stages."""

import math
import subprocess
import sys

import numpy as np
import pytest
from gnuradio.hilbert import hilbert_python as native
from gnuradio.hilbert.constructors.converters import native_plan
from gnuradio.hilbert.design import remez
from gnuradio.hilbert.design.converter import search, up_and_down
from gnuradio.hilbert.design.lowpass import LowPass
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import signal
from support.signals import cosine, db, noise, phasor


def gain(taps, low, high):
    return np.abs(signal.freqz(taps, worN=np.linspace(low, high, 4001), fs=1)[1])


@settings(max_examples=25)
@given(
    stop=st.floats(0.02, 0.499),
    share=st.floats(0, 0.8),
    asked=st.sampled_from([27, 60, 87, 127]),
    ripple=st.sampled_from([1e-4, 3e-3]),
)
@example(stop=0.499, share=0, asked=127, ripple=1e-4)
def test_a_low_pass_meets_its_specification(stop, share, asked, ripple):
    taps = LowPass(share * stop, stop, asked, ripple).taps()
    assert (taps == taps[::-1]).all()
    assert np.abs(gain(taps, 0, share * stop) - 1).max() <= ripple * 1.001
    assert db(gain(taps, stop, 0.5).max()) <= -asked + 0.01


@pytest.mark.parametrize(("length", "edges"), [(31, (0.02, 0.18)), (105, (0.08, 0.12))])
def test_the_exchange_finds_what_scipys_does(length, edges):
    theirs = signal.remez(length, [0, *edges, 0.5], [1, 0], weight=[1, 40], fs=1, grid_density=64)
    ours = remez.low_pass(length, *edges, 40)
    # The grid misses the peaks by a hundredth.
    assert gain(ours, edges[1], 0.5).max() < 1.03 * gain(theirs, edges[1], 0.5).max()
    assert (
        np.abs(gain(ours, 0, edges[0]) - 1).max()
        < 1.03 * np.abs(gain(theirs, 0, edges[0]) - 1).max()
    )


def test_a_plan_is_designed_without_importing_scipy():
    program = (
        "import sys; from gnuradio.hilbert import design;"
        "design.downconverter(64.8e6, 7.1e6, 10e3, 1350); print('scipy.signal' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("decimation", [25, 60, 256, 1350])
def test_no_order_of_the_factors_is_cheaper_than_the_chosen_one(decimation, real):
    chosen = up_and_down.sketch_front_end(1, 0.8 / decimation, decimation, 80, real=real)
    sketcher = search.Sketcher(chosen.channel, up_and_down.FRONT_END_RIPPLE)

    def least(before):
        return min(
            step.ns() + (0 if last else least(before * step.factor))
            for step, last in sketcher.next_steps(before, None, real and before == 1)
        )

    assert math.prod(step.factor for step in chosen.steps) == decimation
    assert search.ns_of(chosen.steps) == pytest.approx(least(1))


def front_end(decimation, real, centre):
    plan = up_and_down.sketch_front_end(1, 0.4 / decimation, decimation, 80, real=real).design()
    make = native.kernel_downconverter_fc if real else native.kernel_downconverter_cc
    return make(1, centre, native_plan(plan), False)


@pytest.mark.parametrize("decimation", [1, 5, 25, 50, 675])
def test_a_front_end_is_flat_and_free_of_aliases(decimation):
    def level(offset):
        kernel = front_end(decimation, False, 0.1734)
        x = phasor(0.1734 + offset / decimation, 2 * kernel.delay() + 2 * decimation)
        return db(np.abs(kernel.process(x)[-1]))

    assert max(abs(level(offset)) for offset in np.linspace(-0.2, 0.2, 9)) < 0.02
    for fold in range(1, min(decimation, 20)):
        assert max(level(fold - 0.2), level(fold + 0.2)) < -80


@pytest.mark.parametrize("decimation", [1, 5, 675])
def test_a_front_end_at_0_hz_passes_a_real_input_with_its_mirror(decimation):
    kernel, freq = front_end(decimation, True, 0), 0.15 / decimation
    y = kernel.process(cosine(freq, 200 * decimation))
    n = np.arange(200) * decimation - kernel.delay()
    np.testing.assert_allclose(y[50:], 2 * np.cos(2 * np.pi * freq * n[50:]), atol=0.005)


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("decimation", [25, 1350])
def test_retuning_leaves_no_trace_of_the_calls(decimation, real, instruction_set):
    x = noise(60_000, np.dtype("f4" if real else "c8"))

    def output(cuts):
        kernel, parts = front_end(decimation, real, 0.1), []
        for centre, part in zip((0.2, 0.25, 0.31), np.split(x, [20_001, 20_040]), strict=True):
            kernel.set_center_freq(centre)
            parts += map(kernel.process, np.array_split(part, cuts))
        return np.concatenate(parts).tobytes()

    assert output(1) == output(37)
