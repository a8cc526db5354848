# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import hilbert
from scipy import signal
from support.flow import run, send
from support.signals import cosine, db, lines, phasor

RATE = 48000
methods = pytest.mark.parametrize("method", ["fir", "iir"])


@methods
@pytest.mark.parametrize("freq", [300, 1000, 23700])
def test_the_mirror_tone_is_80_db_down(method, freq):
    y = run(cosine(freq / RATE, 30_000), hilbert.shifter_ff(RATE, 300, 77, method=method))
    wanted, mirror = db(lines(y[8000:], (freq + 77) / RATE, (freq - 77) / RATE))
    assert abs(wanted) < 0.01
    assert mirror < -80


def test_a_quarter_turn_makes_a_cosine_minus_a_sine():
    block = hilbert.shifter_ff(RATE, 300, phase=np.pi / 2)
    y, delay = run(cosine(0.03, 2000), block), block.delay()
    np.testing.assert_allclose(y[2 * delay :], -phasor(0.03, 2000).imag[delay:-delay], atol=2e-4)


def test_by_iir_the_quarter_turn_is_from_its_own_unshifted_output():
    plain, turned = (
        lines(
            run(cosine(0.03, 9000), hilbert.shifter_ff(RATE, 300, phase=p, method="iir"))[6000:],
            0.03,
        )[0]
        for p in (0, np.pi / 2)
    )
    assert turned / plain == pytest.approx(1j, abs=2e-4)


@methods
@pytest.mark.parametrize(
    "changes", [[{"phase": 3.0}], [{"freq": 40.0}], [{"phase": 2.0}, {"phase": -2.0}]]
)
def test_a_change_makes_no_click(method, changes):
    block = hilbert.shifter_ff(RATE, 300, method=method)
    for n, change in enumerate(changes):
        send(block, offset=9000 + 100 * n, **change)
    y = run(cosine(1000 / RATE, 14_000), block)
    splatter = signal.sosfilt(signal.butter(12, 6000, "high", fs=RATE, output="sos"), y)[6000:]
    assert np.abs(splatter).max() < 0.01  # a step in phase gives about 0.8
    if "phase" in changes[-1]:
        turned = lines(y[12_000:], 1000 / RATE) / lines(y[6000:8000], 1000 / RATE)
        assert np.angle(turned[0]) == pytest.approx(changes[-1]["phase"], abs=1e-3)
