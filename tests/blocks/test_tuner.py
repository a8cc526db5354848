# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuner against its specification."""

import math
from fractions import Fraction

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, hilbert
from gnuradio.hilbert import design, reference
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from support.flow import data, run, run_sinks, send, source, tag, tags_of
from support.radio import as_input, splatter, station
from support.signals import db, lines, noise

RATES = [
    (2.048e6, 48e3),
    (64e6, 44.1e3),
    (12001, 8000),
    (204.8e3, 400),
    (48e3, 48e3),
    (48e3, 44.1e3),
    (2e6 / 3, 11025),
    (1e6, 499_999),
    (250e3, 12e3),
    (99_991.5, 7919.25),
]
KEPT = 200  # outputs that are measured


def check_tone(tuner, rate, out_rate, freq, away, attenuation, stop, kind, channel=None):
    """Feeds a tone `away` from the channel's `freq`, and holds the output to the promises."""
    length = int(2 * tuner.delay() + (KEPT + 2) * rate / out_rate)
    y = tuner.process(as_input(station(freq + away, rate, length), kind))
    y = (y if channel is None else y[channel])[-KEPT:]
    if abs(away) >= stop:
        assert db(np.sqrt(np.mean(np.abs(y) ** 2))) < -attenuation
        # At 120 dB, single samples also show float32's rounding of a full-scale input.
        assert np.abs(y).max() < 10 ** (-attenuation / 20) + 2 * np.finfo("f4").eps
        return
    (gain,) = lines(y, away / out_rate)
    assert abs(db(gain)) < 0.05
    assert db(np.abs(y - gain * station(away, out_rate, KEPT)).max()) < -attenuation


@st.composite
def specifications(draw):
    rate, out_rate = draw(st.sampled_from(RATES))
    kind = draw(st.sampled_from("cf"))
    widest = 0.9 * out_rate if kind == "c" else min(0.9 * out_rate, rate / 4)
    narrowest = max(out_rate / 1000, rate / 20_000)
    widths = st.one_of(
        st.sampled_from([narrowest, widest]),
        st.floats(0, 1).map(lambda share: narrowest * (widest / narrowest) ** share),
    )
    first, second = draw(widths), draw(widths)
    # A real input's mirror image is a neighbour like any other, so it needs as much room.
    room = max(first, second) * (0.5 if kind == "c" else 0.75)
    zone = draw(st.integers(0, 2)) * rate / 2
    low, high = (-rate / 2, rate / 2) if kind == "c" else (zone, zone + rate / 2)
    places = st.one_of(st.sampled_from([0, 1]), st.floats(0, 1)).map(
        lambda share: low + room + share * (high - low - 2 * room)
    )
    return rate, out_rate, kind, (low, high), [(draw(places), first), (draw(places), second)]


def keeps_its_promises(spec, attenuation, channels, seed):
    (rate, out_rate, kind, (low, high), tunings), rng = spec, np.random.default_rng(seed)
    freq, bandwidth = tunings[0]
    make, origin = getattr(hilbert.kernel, f"tuner_{kind}c"), 14e6
    channels = channels if rate < 1e7 or min(width for _, width in tunings) > 1e4 else 1
    tuner = make(
        rate, [origin + freq] * channels, bandwidth, out_rate, attenuation, input_freq=origin
    )
    for freq, bandwidth in tunings:  # the second comes in mid-stream
        tuner.set_bandwidth(bandwidth)
        tuner.set_freq([origin + freq] * channels)
        tuner.process(
            as_input(np.zeros(int(tuner.delay() + max(0.02, 80 / out_rate) * rate)), kind)
        )
        stop = min(0.75 * bandwidth, out_rate / 2)
        near = [
            stop,
            -stop,
            out_rate - bandwidth / 2,
            -1.5 * out_rate,
            2 * out_rate,
            *rng.uniform(-3, 3, 2) * out_rate,
        ]
        for away in (
            bandwidth / 2,
            -bandwidth * rng.uniform(0, 0.5),
            *near,
            rng.uniform(low, high) - freq,
        ):
            circular = abs(math.remainder(away, rate))
            if low <= freq + away <= high and (abs(away) <= bandwidth / 2 or circular >= stop):
                check_tone(tuner, rate, out_rate, freq, away, attenuation, stop, kind, -1)


promises = given(
    specifications(),
    st.sampled_from([20, 60, 80, 80, 100, 120]),
    st.sampled_from([1, 1, 40]),
    st.integers(0, 99),
)


@settings(max_examples=50, phases=[Phase.explicit, Phase.generate])
@example((12001, 8000, "f", (0, 6000.5), [(2250.1875, 3000.25)]), 80, 1, 0)  # DC on the stop edge
@example((48e3, 48e3, "c", (-24e3, 24e3), [(-2400, 43200)]), 120, 1, 0)  # half the rate away
@promises
def test_the_promises_hold_before_and_after_live_changes(spec, attenuation, channels, seed):
    keeps_its_promises(spec, attenuation, channels, seed)


@pytest.mark.soak
@settings(max_examples=1000, phases=[Phase.generate])
@promises
def test_the_promises_hold_in_many_more_cases(spec, attenuation, channels, seed):
    keeps_its_promises(spec, attenuation, channels, seed)


@pytest.mark.parametrize(("rate", "out_rate"), [*RATES, (204.8e3, 4)])
def test_the_count_is_exact_however_the_stream_is_cut(rate, out_rate):
    ratio = Fraction(out_rate) / Fraction(rate).limit_denominator(10)
    tuner, x = hilbert.kernel.tuner_cc(rate, rate / 7, out_rate / 2, out_rate), noise(300_007, "c8")
    whole, pieces = tuner.process(x), []
    tuner.reset()
    cuts = np.sort(np.random.default_rng(1).integers(0, len(x), 200))
    for end, piece in zip([*cuts, len(x)], np.split(x, cuts), strict=True):
        pieces.append(tuner.process(piece))
        assert sum(map(len, pieces)) == math.floor(int(end) * ratio)
    assert np.concatenate(pieces).tobytes() == whole.tobytes()
    assert (
        run(x, hilbert.tuner_cc(rate, rate / 7, out_rate / 2, out_rate)).tobytes()
        == whole.tobytes()
    )


@pytest.mark.parametrize(
    ("rate", "out_rate"), [(2.048e6, 48e3), (12001, 8000), (99_991.5, 7919.25)]
)
def test_the_phase_is_that_of_the_delayed_input_and_never_drifts(rate, out_rate):
    freq, away, length = rate / 9, out_rate / 7, 2_000_000
    tuner = hilbert.kernel.tuner_cc(rate, freq, out_rate / 2, out_rate)
    y = tuner.process(station(freq + away, rate, length))
    expected = np.exp(2j * np.pi * away * (np.arange(len(y)) / out_rate - tuner.delay() / rate))
    assert np.abs(np.angle(y / expected)[1000:]).max() < 2e-4
    assert tuner.delay() * out_rate / rate == pytest.approx(round(tuner.delay() * out_rate / rate))
    assert tuner.plan().delay == pytest.approx(tuner.delay())


@pytest.mark.parametrize(("rate", "out_rate"), [(12001, 8000), (99_991.5, 7919.25)])
def test_awkward_ratios_match_the_reference(rate, out_rate, instruction_set):
    x, args = noise(30_000, "c8"), (rate, -1234.5, 3000, out_rate)
    np.testing.assert_allclose(
        run(x, hilbert.tuner_cc(*args)), reference.tuner(x, design.tuner(*args)), atol=3e-6
    )


def test_a_transition_width_holds_for_every_bandwidth():
    tuner = hilbert.kernel.tuner_cc(240e3, 5e4, 20e3, 48e3, transition_width=200)
    for bandwidth in (20e3, 3e3):
        tuner.set_bandwidth(bandwidth)
        tuner.process(np.zeros(5000, "c8"))
        for away in (bandwidth / 2, bandwidth / 2 + 200):
            check_tone(tuner, 240e3, 48e3, 5e4, away, 80, bandwidth / 2 + 200, "c")


def test_tags_follow_at_an_awkward_ratio_on_every_port():
    tuner = hilbert.tuner_cc(12001, [7e6 + 100, 7e6 - 900], 2000, 8000, input_freq=7e6)
    tags = [tag(0, "rx_freq", 7e6), tag(0, "rx_rate", 12001.0), tag(777, "rx_time", (5, 0.5))]
    send(tuner, freq=7e6 + 50, channel=1, offset=3000)
    first, second = run_sinks(noise(9000, "c8"), tuner, tags=tags, ports=2, chunk=17)

    def place(n):
        return math.floor((n + tuner.delay()) * 8000 / 12001 + 0.5)

    assert tags_of(first, "rx_freq") == [(place(0), 7e6 + 100)]
    assert tags_of(second, "rx_freq") == [(place(0), 7e6 - 900), (place(3000), 7e6 + 50)]
    assert (tags_of(first, "freq"), tags_of(second, "freq")) == ([], [(place(3000), 7e6 + 50)])
    assert tags_of(second, "rx_rate") == [(place(0), 8000)]
    ((at, (_, fraction)),) = tags_of(first, "rx_time")
    assert (at, fraction) == (
        place(777),
        pytest.approx(0.5 + at / 8000 - (777 + tuner.delay()) / 12001, abs=1e-9),
    )


@pytest.mark.parametrize("channels", [1, 40])
@pytest.mark.parametrize("bandwidth", [500, 20_000])
def test_a_new_bandwidth_makes_no_click_and_ends_as_a_new_tuner_would(bandwidth, channels):
    x = station(30_100, 240e3, 120_000) + station(36_000, 240e3, 120_000)
    tuner, fresh = (
        hilbert.kernel.tuner_cc(240e3, [30e3] * channels, b, 48e3) for b in (3000, bandwidth)
    )
    before = tuner.process(x[:50_001])[0]
    tuner.set_bandwidth(bandwidth)
    y = np.concatenate([before, tuner.process(x[50_001:])[0]])
    assert len(y) == 24_000
    assert db(splatter(y[2000:], 48e3, 9000)) < -80
    assert y[-9000:].tobytes() == fresh.process(x)[0, -9000:].tobytes()
    assert tuner.delay() == fresh.delay()


def test_a_click_in_a_spectrum_retunes_and_the_change_is_published():
    tuner, log, top = (
        hilbert.tuner_cc(48e3, [1e6, 1e6], 1000, 8000, input_freq=1e6),
        blocks.message_debug(),
        gr.top_block(),
    )
    for _ in range(2):  # no echo for a frequency that it already has
        send(tuner, pmt.cons(pmt.intern("freq"), pmt.from_double(1.005e6)))
    send(tuner, freq=1.001e6, channel=1)
    sink = blocks.vector_sink_c()
    top.connect(source(station(5000, 48e3, 9000), 8), tuner, sink)
    top.connect((tuner, 1), blocks.null_sink(8))
    top.msg_connect(tuner, "freq", log, "store")
    top.run()
    assert abs(data(sink)[-1]) == pytest.approx(1, abs=0.006)
    assert [pmt.to_python(log.get_message(i)) for i in range(log.num_messages())] == [
        ("freq", 1.005e6),
        {"freq": 1.001e6, "channel": 1},
    ]


@pytest.mark.parametrize("keys", [("freq", "input_freq"), ("input_freq", "freq")])
def test_outside_the_input_it_is_silent_with_one_warning_until_it_is_back(keys, capfd):
    tuner = hilbert.tuner_cc(48e3, 7e6, 2000, 8000, input_freq=7e6)
    for offset, key, value in (
        (6000, keys[0], 14e6),
        (9000, keys[0], 14.1e6),
        (12_000, keys[1], 14.1e6),
    ):
        send(tuner, offset=offset, **{key: value})
    y = run(station(100, 48e3, 18_000), tuner)
    assert not y[1100:2000].any()
    np.testing.assert_allclose(np.abs(y[[900, -1]]), 1, atol=0.006)
    assert db(splatter(y[300:], 8000, 2000)) < -70
    assert "".join(capfd.readouterr()).count("silent") == 1


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"freq": 7.1e6}, r"freq is 7100000 Hz.*input_freq of 0 Hz, give -23500 to 23500 Hz"),
        ({"freq": [0, -23501]}, r"freq\[1\] is -23501"),
        ({"freq": []}, "give 1 to 1024"),
        ({"freq": range(10**9)}, "give 1 to 1024"),
        ({"freq": "7M"}, "finite number"),
        ({"input_freq": np.nan}, "input_freq is nan"),
        ({"bandwidth": 7201}, "give 8 to 7200 Hz"),
        ({"bandwidth": 7}, "give 8 to 7200 Hz"),
        ({"out_rate": 48001}, "to 48000 S/s"),
        ({"out_rate": 0}, "above 0"),
        ({"transition_width": 1}, "give 1.6 Hz or more"),
        ({"attenuation_db": 121}, "give 20 to 120"),
    ],
)
def test_a_bad_setting_says_what_would_work(change, said):
    with pytest.raises(ValueError, match=said):
        hilbert.tuner_cc(
            **{"samp_rate": 48e3, "freq": 0, "bandwidth": 1000, "out_rate": 8000} | change
        )


@pytest.mark.parametrize("freq", [-1000, 499, 23_600])
def test_a_real_channel_must_lie_in_one_zone(freq):
    with pytest.raises(ValueError, match="Nyquist zone.*give 500 to 23500 Hz"):
        hilbert.tuner_sc(48e3, freq, 1000, 8000)


@pytest.mark.parametrize("module", [hilbert, hilbert.kernel])
def test_a_refused_setter_changes_nothing(module):
    tuner = module.tuner_cc(48e3, [0, 100], 1000, 8000)
    for attempt, said in (
        (lambda: tuner.set_bandwidth(8000), "give 8 to 7200"),
        (lambda: tuner.set_freq(5, channel=2), "from 0 to 1"),
        (lambda: tuner.set_freq([1, 2, 3]), "give 2, one for each output"),
        (lambda: tuner.set_freq(np.inf), "finite"),
    ):
        with pytest.raises(ValueError, match=said):
            attempt()
    assert (tuner.bandwidth(), tuner.freq(), tuner.freq(1)) == (1000, 0, 100)


def test_the_plan_shows_the_stages_and_the_present_bandwidth():
    tuner = hilbert.tuner_cc(2.048e6, 1e5, 1e4, 48e3)
    tuner.set_bandwidth(3000)
    printed = str(tuner.plan())
    assert printed.startswith("3000 Hz at 100000 Hz")
    assert all(word in printed for word in ("mixer", "resampler", "channel filter", "48000"))
    assert tuner.plan().delay == pytest.approx(tuner.delay())
