# SPDX-License-Identifier: GPL-3.0-or-later
"""A refusal's advice works: each test follows it, with the numbers as they were printed.

"At least", "at most" and "from ... to" must work at those very numbers. Just inside "more than"
or "less than" a filter may grow too long; the refusal must then give a number of the first kind.
"""

import itertools
import re

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert import design
from gnuradio.hilbert.design import pairs, transformer
from gnuradio.hilbert.design.converter import up_and_down
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

NUMBER = r"(-?[\d.]+(?:e[-+]?\d+)?)"


def powers(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda exponent: 10**exponent)


RATES = st.sampled_from([1, 8000, 44100, 2e6 / 3, 2.048e6, 64.8e6]) | powers(1e-3, 1e10)
REJECTIONS = st.sampled_from([20, 80, 120]) | st.floats(20, 120)
FACTORS = st.sampled_from([1, 2, 3, 8, 50, 1350, 4799, 2 * 32749, 65521, 65536])
FEW = settings(max_examples=40)


def refusal(make, *args, **keywords):
    try:
        make(*args, **keywords)
    except ValueError as error:
        return str(error)
    return None


def numbers(pattern, said):
    found = re.search(pattern.replace("#", NUMBER), said or "")
    assert found, said
    return [float(number) for number in found.groups()]


def inside(low, high):
    return [low + share * (high - low) for share in (1e-7, 0.5, 1 - 1e-7)]


def exact_advice(said):
    """Each combination of the ends that a message names, as changes to the settings."""
    ends = {
        name: [float(end) for end in found if end]
        for name, *found in re.findall(
            r"(\w+)(?: and tuning_range)? (?:at \w+ #|from # to #)".replace("#", NUMBER),
            said.partition("give ")[2],
        )
    }
    chosen = [dict(zip(ends, v, strict=True)) for v in itertools.product(*ends.values())]
    return chosen if ends else []


@FEW
@given(rate=RATES, asked=REJECTIONS, edge=powers(2e-12, 1e-6))
def test_the_least_edge_of_a_transformer(rate, asked, edge):
    said = refusal(transformer.check_fir, rate, edge * rate, asked)
    transformer.check_fir(rate, *numbers("at least # Hz", said), asked)
    as_iir = refusal(design.iir, rate, edge * rate, asked)
    assert ("IIR" in said) == (as_iir is None)
    if as_iir:
        design.iir(rate, *numbers("at least # Hz", as_iir), asked)


@pytest.mark.soak
@pytest.mark.parametrize("asked", [20, 80, 120])
def test_the_least_edge_can_really_be_designed(asked):
    (least,) = numbers("at least # Hz", refusal(design.fir, 44100, 0.01, asked))
    assert 60_000 < len(design.fir(44100, least, asked)) <= 65_535


@FEW
@given(rate=RATES, share=st.sampled_from([-1, 0, 1e-30, 0.25, 3]))
def test_the_range_of_an_edge(rate, share):
    said = refusal(design.fir_equiripple, rate, share * rate, 31)
    low, high = numbers("more than # and less than samp_rate/4 = #", said)
    assert not low < share * rate < high * (1 - 1e-9)
    for edge in inside(low, high):
        assert np.isfinite(design.fir_equiripple(rate, edge, 31)).all()


@FEW
@given(ncoefs=st.integers(1, 64), excess=powers(1e-20, 0.1))
def test_the_size_and_base_of_a_geometric_pair(ncoefs, excess):
    base = excess * 2.0 ** (ncoefs - 54)
    said = refusal(design.iir_geometric, ncoefs, base)
    hilbert.kernel.analytic_iir_fc(design.iir_geometric(ncoefs, *numbers("at least #", said)))
    if "at most" in said:
        hilbert.kernel.analytic_iir_fc(design.iir_geometric(*numbers("at most #,", said), base))


@pytest.mark.parametrize(
    ("make", "bad", "pattern"),
    [
        (design.fir_window, 4, "such as # or #"),
        (design.fir_window, 65534, "such as # or #"),
        (design.fir_window, 65536, "from # to #"),
        (lambda n: design.iir_elliptic(1, 0.01, n), 0, "from # to #"),
        (lambda bits: design.quantize([0.3, -1], bits), 33, "from # to #"),
        (lambda asked: design.fir(1, 0.1, asked), 120.00001, "is 120.00001; give # to # dB"),
        (lambda n: design.downconverter(1, 0.2, 1e-6, n), 0, "from # to #"),
        (lambda n: design.upconverter(1, 0.2, 1e-6, n), 65537, "from # to #"),
        (lambda n: hilbert.analytic_iir_fc(np.linspace(0, 0.9, int(n))), 65, "give # to #"),
        (
            lambda n: hilbert.analytic_fir_fc(np.arange(n) - n // 2),
            1,
            "from # to #",
        ),
        (lambda n: hilbert.analytic_fir_fc(np.arange(n) - n // 2), 65537, "at most #"),
        (
            lambda n: hilbert.upconverter_cc(1, 0, 0.1, 7).set_output_multiple(int(n)),
            3,
            "from # to #",
        ),
    ],
)
def test_the_ends_of_a_range_of_counts(make, bad, pattern):
    for number in numbers(pattern, refusal(make, bad)):
        make(number)


def sketch(kind, samp_rate, center_freq, bandwidth, factor, asked, transition_width=None):
    channel = (samp_rate, center_freq, bandwidth, factor, asked)
    if kind.startswith("up"):
        return up_and_down.sketch_upconverter(*channel, real=kind == "up")
    return up_and_down.sketch_downconverter(
        *channel, transition_width=transition_width, tuning_range=None, real=kind == "down"
    )


KINDS = st.sampled_from(["down", "down I/Q", "up", "up I/Q"])


def works_at_once_or_by_its_advice(**given):
    if said := refusal(sketch, **given):
        assert exact_advice(said), said
        for changes in exact_advice(said):
            sketch(**given | changes)


@FEW
@given(kind=KINDS, rate=RATES, factor=FACTORS, excess=powers(1, 100), asked=REJECTIONS)
@example(kind="down I/Q", rate=2.4e6, factor=65536, excess=500 * 65536 / 2.4e6, asked=80)
def test_a_bandwidth_too_wide_for_the_rate(kind, rate, factor, excess, asked):
    given = {"kind": kind, "samp_rate": rate, "center_freq": rate / 4, "asked": asked}
    bandwidth = 1.000001 * excess * rate / factor
    said = refusal(sketch, **given, bandwidth=bandwidth, factor=factor)
    for narrower in inside(0, *numbers("less than # Hz", said)):
        works_at_once_or_by_its_advice(**given, bandwidth=narrower, factor=factor)
    if "or less" in said:
        (most,) = numbers("tion # or less", said)
        assert most >= 0.5 * rate / bandwidth - 1
        for lower in range(max(int(most) - 12, 2), int(most) + 1):
            sketch(**given, bandwidth=bandwidth, factor=lower)


@FEW
@given(
    kind=st.sampled_from(["down", "up"]),
    rate=RATES,
    factor=FACTORS,
    zone_edge=st.integers(0, 3),
    beside=st.floats(-0.49, 0.49),
)
def test_a_channel_that_leaves_its_nyquist_zone(kind, rate, factor, zone_edge, beside):
    given = {"kind": kind, "samp_rate": rate, "factor": factor, "asked": 80}
    bandwidth = 0.3 * rate / factor
    centre = zone_edge * rate / 2 + round(beside, 2) * bandwidth
    said = refusal(sketch, **given, center_freq=centre, bandwidth=bandwidth)
    for moved in inside(*numbers("more than # and less than # Hz", said)):
        works_at_once_or_by_its_advice(**given, center_freq=moved, bandwidth=bandwidth)
    if "bandwidth below" in said and round(beside, 2):
        for narrower in inside(0, *numbers("bandwidth below # Hz", said)):
            works_at_once_or_by_its_advice(**given, center_freq=centre, bandwidth=narrower)


@settings(max_examples=120)
@given(
    kind=KINDS,
    rate=RATES,
    factor=FACTORS,
    asked=REJECTIONS,
    spare=st.just(0.5) | powers(1e-7, 0.5),
    clear=st.just(1) | powers(1e-7, 1),
    transition=st.none() | powers(1e-7, 0.1),
)
def test_one_or_many_settings_that_leave_too_little_transition(
    kind, rate, factor, asked, spare, clear, transition
):
    widest = rate / max(factor, 1 if "I/Q" in kind else 2)
    bandwidth = widest * (1 - spare)
    center_freq = rate / 2 + bandwidth / 2 + clear * (widest - bandwidth) / 2
    assume(center_freq - rate / 2 > bandwidth / 2)  # rounding can swallow the least clearances
    works_at_once_or_by_its_advice(
        kind=kind,
        samp_rate=rate,
        center_freq=center_freq,
        bandwidth=bandwidth,
        factor=factor,
        asked=asked,
        transition_width=transition and transition * widest,
    )


def test_a_tuning_range_that_comes_too_near_the_zones_edge():
    def plan(*ends):
        return hilbert.kernel.downconverter_fc(48000, 9000, 200, 128, tuning_range=ends)

    said = refusal(plan, 100.0001, 9000)
    low, high = numbers("center_freq and tuning_range from # to # Hz", said)
    assert plan(low, high).tuning_range() == pytest.approx((low, high))


@FEW
@given(
    rate=RATES,
    method=st.sampled_from(["fir", "weaver"]),
    sideband=st.sampled_from(["usb", "lsb"]),
    asked=REJECTIONS,
    low=powers(1e-7, 0.01),
    high=powers(1.1, 20) | powers(1e-7, 0.1).map(lambda gap: -gap),
    place=powers(1e-6, 0.5),
)
@example(rate=2e8, method="fir", sideband="usb", asked=80, low=1.5e-6, high=10, place=0.5)
def test_a_sideband_that_needs_too_sharp_a_filter(rate, method, sideband, asked, low, high, place):
    low_edge = low * rate
    high_edge = high * low_edge if high > 0 else (0.5 + high) * rate
    given = {
        "samp_rate": rate,
        "sideband": sideband,
        "carrier": -rate,
        "low_edge": low_edge,
        "high_edge": high_edge,
        "method": method,
        "attenuation_db": asked,
        "real": True,
        "demodulator": True,
    }
    first, last = numbers("carrier above # and below # Hz", refusal(pairs.check_ssb, **given))
    given["carrier"] = last - place * (last - first)
    if said := refusal(pairs.check_ssb, **given):
        assert said.endswith("use method 'iir'")
        design.ssb(**given | {"method": "iir"})
        for changes in exact_advice(said):
            pairs.check_ssb(**given | changes)


def test_a_sideband_is_told_all_that_must_change():
    said = refusal(hilbert.ssb_demodulator_ff, 48e6, "usb", 0)
    assert [set(changes) for changes in exact_advice(said)] == [{"low_edge", "carrier"}] * 2


@FEW
@given(rate=RATES, centre=powers(1e-4, 0.4999))
def test_the_limits_of_a_loop(rate, centre):
    centre *= rate
    (most,) = numbers("at most # Hz", refusal(pairs.loop_edge, rate, centre, rate))
    transformer.check_fir(rate, pairs.loop_edge(rate, centre, most))
    (least,) = numbers("more than # Hz", refusal(pairs.loop_edge, rate, 1e-6 * rate, 1e-15 * rate))
    pairs.loop_edge(rate, least * (1 + 1e-7), 1e-15 * rate)

    loop = hilbert.pll_cc(rate, centre, rate / 100, rate / 100)
    loop.set_loop_bandwidth(
        *numbers("at most samp_rate/10 = # Hz", refusal(loop.set_loop_bandwidth, rate))
    )
    for offset in inside(*numbers("more than # and less than #", refusal(loop.set_max_offset, 0))):
        loop.set_max_offset(offset)


@pytest.mark.parametrize("rate", [48000, 4e5 / 3, 2e6 / 3])
@pytest.mark.parametrize("real", [True, False])
def test_the_bandwidths_of_a_tuner_and_a_receiver_and_its_audio_rate(rate, real):
    def follow(make, bad):
        said = refusal(make, bad).partition("; ")[2]
        ends = re.findall(r"(?:give|least|most|to) #".replace("#", NUMBER), said)
        assert ends, said
        for end in ends:
            make(float(end))

    freq = rate / 4 * real
    for out_rate in (rate, rate / 7):
        for bad in (1e-3, 1e9):
            follow(lambda width, to=out_rate: design.tuner(rate, freq, width, to, real=real), bad)
    follow(lambda width: design.receiver(rate, freq, "am", bandwidth=width, real=real), 1e9)
    follow(lambda audio_rate: design.receiver(rate, freq, "am", audio_rate, real=real), 1)
