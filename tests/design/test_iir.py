# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import design, reference, response
from hypothesis import given, settings
from hypothesis import strategies as st
from support.flow import run
from support.signals import cosine, db, lines


def test_eight_coefficients_are_those_of_the_hiir_designer():
    published = [
        0.402215635,
        0.6924168658,
        0.8561932617,
        0.9360788374,
        0.972297804,
        0.9882322446,
        0.9952891611,
        0.9987489195,
    ]
    coefs = design.iir_elliptic(44100, 20, 8)
    np.testing.assert_allclose(np.sqrt(coefs), published, atol=2e-7, rtol=0)
    assert response.worst_rejection(coefs, 44100, 20) == pytest.approx(44.25, abs=0.01)
    assert np.degrees(
        np.abs(response.phase_error(coefs, 44100, np.geomspace(20, 22030, 5000))).max()
    ) == pytest.approx(0.70, abs=0.005)


def test_the_handbooks_seventh_order_pair():
    published = [0.190696, 0.553100, 0.860735]
    assert response.worst_rejection(published, 1, 0.025) == pytest.approx(40.2, abs=0.05)
    np.testing.assert_allclose(design.iir_elliptic(1, 0.025, 3), published, atol=1.5e-3)


def test_geometric_poles():
    coefs = design.iir_geometric(12)
    assert response.image_rejection(coefs, 44100, 300) == pytest.approx(39.1, abs=0.05)
    assert response.worst_rejection(coefs, 44100, 1000) == pytest.approx(47.3, abs=0.05)
    assert np.array_equal(design.iir_geometric(13)[:12], coefs)


@pytest.mark.parametrize(
    ("rate", "edge", "asked", "count"),
    [
        (44100, 300, 60, 7),
        (48000, 300, 80, 9),
        (48000, 20, 80, 15),
        (48000, 20, 100, 18),
        (48000, 20, 120, 22),
    ],
)
def test_the_fewest_coefficients(rate, edge, asked, count):
    assert len(design.iir(rate, edge, asked)) == count


@settings(max_examples=40)
@given(st.floats(-7, -0.65), st.floats(20, 120))
def test_any_specification_is_met_and_no_smaller_pair_meets_it(exponent, asked):
    edge = 10**exponent
    coefs = design.iir(1, edge, asked)
    assert response.worst_rejection(coefs, 1, edge) >= asked - 0.05
    assert (
        len(coefs) == 1
        or response.worst_rejection(design.iir_elliptic(1, edge, len(coefs) - 1), 1, edge)
        < asked + 0.05
    )


@pytest.mark.parametrize(
    ("edge", "coefs"),
    [
        *((20 / 48000, design.iir(48000, 20, asked)) for asked in (80, 100, 120)),
        (20 / 48000, design.iir_elliptic(48000, 20, 16)),
        (1e-5, design.iir_elliptic(1, 1e-5, 24)),
        (0.02, design.iir(1, 0.02, 110)),
    ],
    ids=["80", "100", "120", "16-coefs", "24-coefs-narrow", "110-wide"],
)
def test_the_running_block_keeps_its_design_over_the_whole_band(edge, coefs, instruction_set):
    """Its impulse response holds every frequency; rounded coefficients would fail here."""
    impulse = np.zeros(1 << int(np.log2(60 / (1 - coefs[-1])) + 1))
    impulse[0] = 1
    gain = np.abs(
        np.fft.fft(hilbert.kernel.analytic_iir_fc(coefs).process(impulse).astype(complex))
    )
    band = np.arange(int(np.ceil(edge * len(gain))), int((0.5 - edge) * len(gain)))
    assert db(gain[band] / gain[-band]).min() >= response.worst_rejection(coefs, 1, edge) - 1


@pytest.mark.parametrize("asked", [80, 100, 120])
@pytest.mark.parametrize("freq", [20, 47, 1000, 23980])
def test_tones_through_a_flowgraph_are_rejected_as_asked(asked, freq):
    y = run(cosine(freq / 48000, 100_000), hilbert.analytic_iir_fc(design.iir(48000, 20, asked)))
    wanted, image = lines(y[60_000:], freq / 48000, -freq / 48000)
    assert abs(wanted) == pytest.approx(1, abs=1e-4)
    assert db(wanted / image) >= asked


def test_double_precision_is_taken_only_where_it_is_needed():
    assert not hilbert.analytic_iir_fc(design.iir(48000, 20, 80)).uses_double()
    assert hilbert.analytic_iir_fc(design.iir(48000, 20, 120)).uses_double()


def test_group_delay_is_the_slope_of_the_phase():
    coefs = design.iir(48000, 300)
    spectrum = np.fft.fft(reference.analytic_iir(np.eye(1, 48000)[0], coefs))
    slope = -np.angle(spectrum[1001] / spectrum[999]) / (2 * 2 * np.pi / 48000)
    assert response.group_delay(coefs, 48000, 1000) == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize(
    "values", [design.iir(48000, 300), design.fir(48000, 300)], ids=["iir", "fir"]
)
def test_the_response_has_the_conventional_sign_and_a_plot(values, tmp_path):
    np.testing.assert_allclose(response.analytic(values, 48000, [5000, -5000]), [2, 0], atol=1e-3)
    figure = response.plot(values, 48000, 300, tmp_path / "response.png")
    assert figure.axes[1].lines[0].get_ydata().max() > 80
    assert (tmp_path / "response.png").read_bytes().startswith(b"\x89PNG")
