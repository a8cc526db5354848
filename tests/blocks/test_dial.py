# SPDX-License-Identifier: GPL-3.0-or-later
"""A dial that is set often, as by a mouse wheel or a Doppler tracker."""

import numpy as np
import pytest
from gnuradio import hilbert
from support.radio import modulated, station
from support.signals import cosine, db, lines, rms, spectrum

RATE, AUDIO = 96_000, 48_000
often = pytest.mark.parametrize("per_second", [1, 5, 50, 500, 1000])


def tracked(z, mode, per_second, dial_at):
    """The audio's second half, with the dial set for the middle of each step."""
    receiver, pieces = hilbert.kernel.receiver_cf(RATE, 0, mode), []
    for n, piece in enumerate(np.split(z.astype("c8"), per_second * len(z) // RATE)):
        receiver.set_freq(dial_at((n + 0.5) / per_second))
        pieces.append(receiver.process(piece))
    return np.concatenate(pieces)[len(z) // 4 :]


def sweep(hertz_a_second, seconds):
    t = np.arange(seconds * RATE) / RATE
    return 0.1 * np.exp(1j * np.pi * hertz_a_second * t**2)


@pytest.mark.parametrize("per_second", [50, 500, 1000])
def test_the_dial_is_at_most_40_ms_behind(per_second):
    freqs, sizes = spectrum(tracked(sweep(300, 2), "cw", per_second, lambda t: 300 * t))
    assert abs(abs(freqs[sizes.argmax()]) * AUDIO - 700) / 300 <= 0.04


@often
def test_synchronous_am_stays_locked_on_a_faded_carrier(per_second):
    z = (0.3 + cosine(900 / RATE, 4 * RATE)) * sweep(0.5, 4)
    y = tracked(z, "sam", per_second, lambda t: t / 2)
    tone, second = lines(y, 900 / AUDIO, 1800 / AUDIO)
    assert db(second / tone) < -40


@often
@pytest.mark.parametrize("mode", ["usb", "cw", "am", "sam", "fm", "pm", "nfm"])
def test_a_tracked_station_keeps_its_loudness_without_a_gap(mode, per_second):
    kind = {"nfm": "fm", "cw": "am"}.get(mode, mode)
    z = modulated(kind, cosine(1000 / RATE, 2 * RATE), RATE, 2500) * sweep(40, 2)
    y = tracked(z, mode, per_second, lambda t: 40 * t)
    steady = rms(tracked(z / sweep(40, 2) / 10, mode, 1, lambda _: 0))
    assert np.abs(db(y.reshape(-1, 480).std(1) / steady)).max() < 1.5


@pytest.mark.parametrize(("mode", "step", "tone"), [("cw", 200, 0), ("usb", 1000, 1500)])
def test_a_station_is_heard_while_the_dial_spins(mode, step, tone):
    z = station(tone, RATE, 2 * RATE, 0.1)
    still, spinning = (
        rms(tracked(z, mode, 20, lambda t, by=by: by * (int(20 * t) % 2))) for by in (0, step)
    )
    assert db(spinning / still) > -10
