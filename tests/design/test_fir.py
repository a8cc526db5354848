# SPDX-License-Identifier: GPL-3.0-or-later
"""Published figures and shortest lengths, measured on the product."""

import numpy as np
import pytest
from gnuradio import filter, hilbert
from gnuradio.hilbert import design, response
from gnuradio.hilbert.design import exchange
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from support.flow import run
from support.signals import cosine, db, lines

# N. Robertson, DSPRelated, 2022, for a rate of 200 Hz.
ROBERTSON = (
    np.array([-4, 0, -21, 0, -64, 0, -170, 0, -634, 0, 634, 0, 170, 0, 64, 0, 21, 0, 4]) / 1024
)


def rejection(taps, edge):
    """By SciPy, so that `response` is not its own judge."""
    band = np.linspace(edge, 0.5 - edge, 40 * len(taps) + 1000)
    step = np.exp(-2j * np.pi * (band[1] - band[0]))
    gain = np.abs(signal.czt(taps, len(band), step, np.exp(2j * np.pi * edge)))
    return db((1 + gain) / (1 - gain + 1e-300)).min()


def running_rejection(block, freq, settle):
    wanted, image = lines(run(cosine(freq, settle + 20_000), block)[settle:], freq, -freq)
    return db(wanted / image)


@pytest.mark.parametrize(
    ("edge", "asked", "length"),
    [
        (0.05, 60, 35),
        (0.05, 80, 47),
        (0.05, 100, 63),
        (0.02, 120, 187),
        (0.01, 80, 235),
        (300 / 48000, 60, 263),
        (300 / 48000, 80, 371),
        (300 / 48000, 100, 483),
        (20 / 48000, 80, 5543),
        (10 / 96000, 60, 15619),
    ],
)
def test_the_shortest_length_is_found_and_holds_on_the_running_block(edge, asked, length):
    taps = design.fir(1, edge, asked)
    assert len(taps) == length
    assert rejection(taps, edge) >= asked - 0.001
    for freq in (edge, 0.25 - edge / 3, 0.5 - edge):
        assert running_rejection(hilbert.analytic_fir_fc(taps), freq, length) >= asked - 1


@settings(max_examples=40)
@given(st.floats(0.004, 0.245), st.floats(20, 120))
def test_any_specification_is_met_and_no_shorter_filter_meets_it(edge, asked):
    taps = design.fir(1, edge, asked)
    assert rejection(taps, edge) >= asked - 0.001
    assert (
        len(taps) == 3
        or rejection(design.fir_equiripple(1, edge, len(taps) - 2), edge) < asked + 0.001
    )


@pytest.mark.parametrize(("edge", "asked"), [(5e-5, 20), (3e-4, 80), (5e-4, 120)])
def test_a_long_filter_takes_only_the_two_trials_that_prove_it_shortest(edge, asked, monkeypatch):
    tried, fit = [], exchange._fit
    monkeypatch.setattr(exchange, "_fit", lambda a, m: tried.append(4 * m - 1) or fit(a, m))
    length = len(design.fir(1, edge, asked))
    assert sorted(each for each in tried if each > 4000) == [length - 4, length]


def test_the_exchange_agrees_with_scipy_where_that_works():
    theirs = -signal.remez(47, [0.05, 0.45], [1], type="hilbert", fs=1, grid_density=256)
    np.testing.assert_allclose(design.fir_equiripple(1, 0.05, 47), theirs, atol=1e-6)


@pytest.mark.parametrize(
    ("edge", "length", "least"), [(0.05, 255, 170), (20 / 48000, 8191, 111), (0.2, 1023, 170)]
)
def test_lengths_that_defeat_scipy_are_designed(edge, length, least):
    taps = design.fir_equiripple(1, edge, length)
    assert len(taps) == length
    assert response.worst_rejection(taps, 1, edge) > least


def test_robertsons_taps_give_his_figures():
    wanted, image = lines(
        run(cosine(27 / 200, 2000), hilbert.analytic_fir_fc(ROBERTSON))[19:], 27 / 200, -27 / 200
    )
    assert db(wanted / image) == pytest.approx(59.3, abs=0.05)
    assert db(wanted / 0.5) == pytest.approx(6, abs=0.05)  # a real tone's line is half as high
    assert response.worst_rejection(ROBERTSON, 200, 19) == pytest.approx(59.2, abs=0.05)


def test_robertsons_am_example_gives_back_envelope_and_message():
    message = 0.9 * cosine(3 / 200, 2000)
    am = (1 + message) * cosine(22 / 200, 2000)
    envelope = run(am, hilbert.detector_ff("am", 200, 22, ROBERTSON))
    assert np.abs(envelope[18:] - 1 - message[9:-9]).max() < 0.005
    restored = run(envelope, hilbert.dc_restorer_ff())[600:]
    assert abs(restored.mean()) < 1e-3
    assert abs(lines(restored, 3 / 200)[0]) == pytest.approx(
        0.9 * abs(signal.freqz([1, -1], [1, -31 / 32], [3], fs=200)[1][0]), rel=0.005
    )


@pytest.mark.parametrize(("window", "overshoot"), [("boxcar", 0.180), ("hamming", 0.0054)])
def test_31_windowed_taps_overshoot_as_published(window, overshoot):
    gain = np.abs(response.hilbert(design.fir_window(31, window), 1, np.linspace(0, 0.5, 5000)))
    assert gain.max() - 1 == pytest.approx(overshoot, rel=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "window", [1e6, 1e308, 10**400, np.nan, ("kaiser", 800), ("chebwin", 1e6), ("gaussian", 0), ()]
)
def test_a_window_that_cannot_be_computed_is_refused(window):
    with pytest.raises(ValueError, match=r"^window is .*; give .*\('kaiser', 8\)"):
        design.fir_window(31, window)


def test_25_taps_from_a_half_band_give_the_published_figures():
    taps = design.from_halfband(design.halfband(1, 0.15, 25))
    assert response.ripple(taps, 1, 0.1) == pytest.approx(1.4e-4, abs=0.05e-4)
    assert response.worst_rejection(taps, 1, 0.1) == pytest.approx(83.0, abs=0.05)
    assert response.multiplies(taps) == 6


def test_the_edges_as_they_were_published_give_130_db():
    assert rejection(design.from_halfband(design.halfband(1, 0.1, 25)), 0.15) == pytest.approx(
        130.1, abs=0.1
    )


def test_a_half_band_has_exact_zeros_and_unit_gain():
    taps = design.halfband(48000, 9000, 31)
    assert np.array_equal(taps[1::2], np.eye(15)[7] / 2)
    assert taps.sum() == pytest.approx(1, abs=1e-3)


def test_the_stock_block_gives_the_figures_that_the_manual_quotes():
    worst = min(
        running_rejection(filter.hilbert_fc(65), f, 65) for f in np.linspace(0.05, 0.25, 81)[:-1]
    )
    assert worst == pytest.approx(53.7, abs=0.3)
    assert running_rejection(filter.hilbert_fc(65), 300 / 48000, 65) == pytest.approx(7.7, abs=0.1)


@pytest.mark.parametrize(("edge", "asked"), [(300, 60), (300, 100), (20, 80)])
def test_the_rule_of_thumb_runs_short(edge, asked):
    assert (
        0.70
        < design.estimate_ntaps(48000, edge, asked) / len(design.fir(48000, edge, asked))
        < 0.85
    )


def test_quantized_taps_fill_their_bits():
    integers, scale = design.quantize(ROBERTSON, 11)
    assert scale == 1024
    assert np.array_equal(integers, ROBERTSON * 1024)
    assert design.quantize([0.9999], 8)[0][0] == 64  # 128 would not fit


def test_a_caller_cannot_spoil_a_cached_design():
    design.fir(48000, 3000)[:] = 0
    assert design.fir(48000, 3000).any()


@pytest.mark.parametrize(("typed", "plain"), [("Hann", "hann"), (("KAISER", 8), ("kaiser", 8))])
def test_a_windows_name_may_be_in_any_letter_case(typed, plain):
    assert np.array_equal(design.fir_window(31, typed), design.fir_window(31, plain))
