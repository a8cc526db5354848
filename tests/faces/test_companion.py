# SPDX-License-Identifier: GPL-3.0-or-later
"""The block definitions, through Companion's own loader, checker and generator."""

import re

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert.design import exchange, lowpass
from support.companion import ALL_IDS, BLOCK_IDS, add, around, errors_of, generated, platform
from support.flow import data
from support.signals import cosine, db, lines, phasor


def choices():
    for key in BLOCK_IDS:
        yield key, {}
        for field in platform().blocks[key].parameters_data:
            for option in field.get("options", []):
                needs = {"design": "window"} if field["id"] == "window" else {}
                needs |= {"carrier": 5000} if field["id"] == "sideband" and "ssb" in key else {}
                needs |= {"freq": 0} if option == "wfm" else {}  # it fills the whole input
                yield key, {field["id"]: option} | needs


@pytest.mark.parametrize("key", ALL_IDS)
def test_a_block_is_filed_under_hilbert_and_documented(key):
    block = platform().blocks[key]
    assert block.category == ["Hilbert"]
    assert len(block.documentation[""]) > 100


@pytest.mark.parametrize("key", ALL_IDS)
def test_a_block_just_dropped_lacks_only_its_connections(key):
    graph = platform().make_flow_graph()
    add(graph, "variable", "samp_rate", value=32000)
    block = add(graph, key, "dropped")
    graph.validate()
    assert {message for _, message in block.iter_error_messages()} <= {"Port is not connected."}


@pytest.mark.parametrize(("key", "fields"), list(choices()), ids=str)
def test_a_block_runs_with_its_defaults_and_with_each_choice(key, fields, tmp_path):
    top = generated(around(key, **fields)[0], tmp_path)
    top.run()
    y = np.array(top.sink.data())
    assert len(y) == {
        "hilbert_downconverter_xc": 2000,
        "hilbert_upconverter_cf": 8000,
        "hilbert_tuner_xc": 1500,
        "hilbert_receiver_xf": 6000,
    }.get(key, 4000)
    assert np.isfinite(y).all()
    assert y.any() or key == "hilbert_detector_cf"  # a positive real signal has no phase


@pytest.mark.parametrize(
    ("key", "fields", "shown"),
    [
        ("hilbert_analytic_fir_fc", {}, "design samp_rate low_edge attenuation_db"),
        ("hilbert_analytic_fir_fc", {"design": "window"}, "design ntaps window"),
        ("hilbert_analytic_fir_fc", {"design": "own"}, "design taps"),
        ("hilbert_analytic_iir_fc", {"design": "count"}, "design samp_rate low_edge ncoefs"),
        ("hilbert_detector_cf", {}, "mode"),
        ("hilbert_detector_cf", {"mode": "pm"}, "mode samp_rate center_freq unwrap"),
        (
            "hilbert_detector_ff",
            {"mode": "fm", "design": "own"},
            "mode center_freq design samp_rate taps",
        ),
    ],
)
def test_only_the_fields_that_apply_are_shown(key, fields, shown):
    _, block = around(key, **fields)
    ours = [
        field["id"]
        for field in block.parameters_data
        if "category" not in field and field["id"] != "id"
    ]
    assert [name for name in ours if block.params[name].hide != "all"] == shown.split()


@pytest.mark.parametrize(
    ("key", "field", "first", "then", "read", "expected"),
    [
        ("hilbert_analytic_fir_fc", "low_edge", 300, 1600, lambda top: len(top.subject.taps()), 47),
        ("variable_hilbert_taps", "low_edge", 300, 1600, lambda top: len(top.user.taps()), 47),
        ("hilbert_analytic_iir_fc", "low_edge", 300, 200, lambda top: len(top.subject.coefs()), 9),
        (
            "hilbert_ssb_modulator_fx",
            "sideband",
            "'usb'",
            "lsb",
            lambda top: top.subject.sideband(),
            "lsb",
        ),
        *(
            (key, field, first, then, lambda top, field=field: getattr(top.subject, field)(), then)
            for key, field, first, then in [
                ("hilbert_detector_cf", "center_freq", 0, 50),
                ("hilbert_detector_ff", "center_freq", 0, 50),
                ("hilbert_dc_restorer_ff", "pole", 0.5, 0.9),
                ("hilbert_blanker_cc", "threshold_db", 14, 20),
                ("hilbert_downconverter_xc", "center_freq", 7000, 9000),
                ("hilbert_upconverter_cf", "center_freq", 7000, 9000),
                ("hilbert_shifter_ff", "freq", 0, 5),
                ("hilbert_shifter_ff", "phase", 0, 1),
                ("hilbert_ssb_demodulator_xf", "carrier", 0, 5),
                ("hilbert_pll_xc", "center_freq", 1000, 2000),
                ("hilbert_pll_xc", "loop_bandwidth", 10, 20),
                ("hilbert_pll_xc", "max_offset", 10, 20),
                ("hilbert_pll_xc", "damping", 1, 2),
                ("hilbert_tuner_xc", "freq", 7000, 9000),
                ("hilbert_tuner_xc", "input_freq", 0, 500),
                ("hilbert_tuner_xc", "bandwidth", 8000, 500),
                ("hilbert_receiver_xf", "freq", 7000, 9000),
                ("hilbert_receiver_xf", "input_freq", 0, 500),
                ("hilbert_receiver_xf", "mode", "'usb'", "sam"),
                ("hilbert_receiver_xf", "agc", "'slow'", "off"),
                ("hilbert_receiver_xf", "bandwidth", 0, 1800),
                ("hilbert_receiver_xf", "squelch_db", None, -60),
                ("hilbert_receiver_xf", "squelch_db", -60, None),
                ("hilbert_receiver_xf", "pitch", 700, 500),
                ("hilbert_receiver_xf", "deviation", 0, 2500),
                ("hilbert_receiver_xf", "deemphasis", 0, 75e-6),
            ]
        ),
    ],
)
def test_a_variable_reaches_the_running_block(key, field, first, then, read, expected, tmp_path):
    top = generated(around(key, knob=first, **{field: "knob"})[0], tmp_path)
    top.set_knob(then)
    assert read(top) == expected


@pytest.mark.parametrize(
    ("key", "fields", "reason"),
    [
        ("hilbert_analytic_fir_fc", {"low_edge": 9000}, "less than samp_rate/4 = 8000 Hz"),
        ("hilbert_analytic_fir_fc", {"low_edge": 0.01}, "more than 65535 taps"),
        ("hilbert_analytic_fir_fc", {"design": "own", "taps": [1, 0, -1]}, "opposite sign"),
        ("hilbert_analytic_fir_fc", {"design": "window", "ntaps": 64}, "give an odd number"),
        ("variable_hilbert_taps", {"attenuation_db": 200}, "give 20 to 120 dB"),
        ("hilbert_analytic_iir_fc", {"design": "own", "coefs": [0.5, 1.5]}, "unstable"),
        ("hilbert_detector_cf", {"mode": "fm", "samp_rate": 0}, "above 0"),
        ("hilbert_detector_ff", {"attenuation_db": 5}, "give 20 to 120 dB"),
        ("hilbert_dc_restorer_ff", {"pole": 1}, "below 1"),
        ("hilbert_blanker_cc", {"threshold_db": 0}, "above 0"),
        ("hilbert_downconverter_xc", {"center_freq": 15000}, "Nyquist zone"),
        ("hilbert_upconverter_cf", {"interpolation": 8}, "interpolation 3 or less"),
        ("hilbert_shifter_ff", {"low_edge": 0}, "more than 0"),
        (
            "hilbert_ssb_modulator_fx",
            {"type": "ff", "sideband": "lsb"},
            "give a carrier above 3000",
        ),
        ("hilbert_ssb_demodulator_xf", {"sideband": "both"}, "'usb', 'lsb'"),
        ("hilbert_pll_xc", {"loop_bandwidth": 9000}, "stable loop"),
    ],
)
def test_a_bad_value_turns_the_block_red_with_its_reason(key, fields, reason):
    graph, block = around(key, **fields)
    assert any(reason in message for message in errors_of(graph))
    assert not block.is_valid()


@pytest.mark.parametrize(
    ("key", "fields"),
    [
        *(
            (key, {"low_edge": 3, "attenuation_db": 100})
            for key in BLOCK_IDS
            if key.endswith(("fir_fc", "taps", "detector_ff", "shifter_ff", "_fx", "ator_xf"))
        ),
        ("hilbert_downconverter_xc", {"center_freq": 4003}),
        ("hilbert_upconverter_cf", {"bandwidth": 15990}),
        ("hilbert_pll_xc", {"max_offset": 997}),
        ("hilbert_tuner_xc", {"samp_rate": 129.6e6, "out_rate": 44100}),
        ("hilbert_receiver_xf", {"samp_rate": 129.6e6, "audio_rate": 44100}),
    ],
)
def test_a_hard_specification_is_not_designed_in_the_editor(key, fields, monkeypatch):
    designs = []
    monkeypatch.setattr(lowpass, "_design", designs.append)
    monkeypatch.setattr(exchange, "_taps", lambda *what: designs.append(what))
    assert errors_of(around(key, **fields)[0]) == []
    assert designs == []


@pytest.mark.parametrize(
    ("key", "fields", "start"),
    [
        (
            "hilbert_analytic_fir_fc",
            {"attenuation_db": 200},
            "Rejection is 200; give 20 to 120 dB.",
        ),
        ("variable_hilbert_taps", {"design": "length", "ntaps": 64}, "Number of Taps is 64; "),
        ("hilbert_analytic_iir_fc", {"design": "count", "ncoefs": 2.5}, "Number of Coefficients "),
        ("hilbert_dc_restorer_ff", {"pole": 1}, "Pole is 1"),
        ("hilbert_downconverter_xc", {"samp_rate": -1}, "Input Rate is -1; "),
        ("hilbert_downconverter_xc", {"decimation": "samp_rate / 12800"}, "Decimation is 2.5; "),
        ("hilbert_downconverter_xc", {"tuning_range": (1, 2)}, "An end of Tuning Range is 1 Hz"),
        ("hilbert_upconverter_cf", {"interpolation": 8}, "Bandwidth is 8000 Hz; "),
        (
            "hilbert_ssb_modulator_fx",
            {"samp_rate": 8000, "high_edge": 200},
            "High Edge is 200 Hz; give more than Low Edge (300 Hz) and less than Sample Rate/2 ",
        ),
        ("hilbert_pll_xc", {"loop_bandwidth": 9000}, "Loop Bandwidth is 9000"),
        ("hilbert_tuner_xc", {"out_rate": 48000}, "Output Rate is 48000 S/s; "),
        ("hilbert_tuner_xc", {"bandwidth": 12000}, "Bandwidth is 12000 Hz; "),
        ("hilbert_tuner_xc", {"freq": "[]"}, "Frequency has 0 values; "),
        ("hilbert_tuner_xc", {"freq": "[0] * 1025"}, "Frequency has 1025 values; "),
        ("hilbert_receiver_xf", {"freq": 7.1e6}, "Dial is 7100000 Hz, "),
        ("hilbert_receiver_xf", {"type": "sf", "freq": 15000}, "Dial is 15000 Hz, "),
        ("hilbert_receiver_xf", {"mode": "ssb"}, "Mode is "),
        ("hilbert_receiver_xf", {"agc": "medium"}, "AGC is "),
        ("hilbert_receiver_xf", {"squelch_db": "'low'"}, "Squelch is "),
        ("hilbert_receiver_xf", {"bandwidth": 9e3, "max_bandwidth": 3e3}, "Bandwidth is 9000 Hz"),
    ],
)
def test_a_bad_value_gives_one_sentence_in_the_fields_labels(key, fields, start):
    graph, block = around(key, **fields)
    (message,) = errors_of(graph)
    assert block.get_error_messages() == [message]  # as the dialog shows it
    assert message.startswith(start)
    assert re.fullmatch(r"[^_\n]+\.", message.replace("samp_rate/", ""))


def test_a_field_that_cannot_be_evaluated_is_left_to_companion():
    graph, block = around("hilbert_shifter_ff", freq="no_such_name")
    graph.validate()
    assert {element for element, _ in graph.iter_error_messages()} == {block.params["freq"]}


def test_an_optional_field_may_be_left_empty(tmp_path):
    graph, _ = around("hilbert_downconverter_xc", transition_width="", tuning_range="")
    plain = hilbert.downconverter_fc(32000, 8000, 8000)
    assert str(generated(graph, tmp_path).subject.plan()) == str(plain.plan())


def test_outside_companion_a_check_raises():
    with pytest.raises(ValueError, match="pole is 2"):
        hilbert.companion.check("dc_restorer", {"pole": 2})


@pytest.mark.parametrize(
    ("key", "design", "field", "read"),
    [
        ("hilbert_downconverter_xc", None, "decimation", lambda top: top.subject.decimation()),
        ("hilbert_upconverter_cf", None, "interpolation", lambda top: top.subject.interpolation()),
        ("hilbert_analytic_fir_fc", "length", "ntaps", lambda top: len(top.subject.taps())),
        ("hilbert_analytic_fir_fc", "window", "ntaps", lambda top: len(top.subject.taps())),
        ("hilbert_analytic_iir_fc", "count", "ncoefs", lambda top: len(top.subject.coefs())),
        ("hilbert_detector_ff", "length", "ntaps", lambda top: 2 * top.subject.delay() + 1),
        ("variable_hilbert_taps", "window", "ntaps", lambda top: len(top.subject)),
    ],
)
def test_a_count_may_be_a_quotient(key, design, field, read, tmp_path):
    fields = {field: "3 * samp_rate / 32000"} | ({"design": design} if design else {})
    assert read(generated(around(key, **fields)[0], tmp_path)) == 3


@pytest.mark.parametrize("key", BLOCK_IDS)
def test_no_field_has_the_type_that_refuses_a_quotient(key):
    ours = [field for field in platform().blocks[key].parameters_data if "label" in field]
    assert [field["id"] for field in ours if field["dtype"] == "int"] == []


@pytest.mark.parametrize("key", [key for key in BLOCK_IDS if not key.startswith("variable")])
def test_a_length_tag_key_reaches_the_block(key, tmp_path):
    top = generated(around(key, length_tag_key="burst")[0], tmp_path)
    assert top.subject.length_tag_key() == "burst"


def test_an_ssb_modulator_just_dropped_does_not_splatter(tmp_path):
    top = generated(around("hilbert_ssb_modulator_fx")[0], tmp_path)
    top.source.set_data(cosine(1000 / 32000, 16000) + cosine(5000 / 32000, 16000))
    top.run()
    inside, beyond = np.abs(lines(data(top.sink)[8000:], 1000 / 32000, 5000 / 32000))
    assert inside == pytest.approx(1, abs=0.012)  # 0.1 dB
    assert db(beyond) < -79


RADIOS = ["hilbert_tuner_xc", "hilbert_receiver_xf"]


@pytest.mark.parametrize("key", RADIOS)
def test_the_ports_follow_a_list_of_frequencies(key, tmp_path):
    graph, block = around(key, knob=0, freq="[knob + f for f in (-9000, 0, 9000)]")
    assert [port.domain for port in block.sources] == ["stream"] * 3 + ["message"]
    for port in block.sources[1:3]:
        sink = add(graph, "blocks_null_sink", f"sink{port.key}", type=port.dtype)
        graph.connect(port, sink.sinks[0])
    top = generated(graph, tmp_path)
    top.set_knob(100)
    top.run()
    assert [top.subject.freq(channel) for channel in range(3)] == [-8900, 100, 9100]

    block.params["freq"].set_value("9000")
    assert errors_of(graph) == ["Port is not connected."] * 2  # of the two sinks
    assert [port.domain for port in block.sources] == ["stream", "message"]


@pytest.mark.parametrize("key", RADIOS)
@pytest.mark.parametrize("order", [1, -1])
def test_the_radio_and_the_dial_may_move_in_either_order(key, order, tmp_path):
    graph, _ = around(key, knob=7e6, input_freq="knob", freq="dial")
    add(graph, "variable", "dial", value=7.005e6)
    top = generated(graph, tmp_path)
    for move, freq in [(top.set_knob, 14e6), (top.set_dial, 14.005e6)][::order]:
        move(freq)
    top.source.set_data(phasor(6000 / 32000, 32000))
    top.run()
    assert np.abs(data(top.sink)[-1000:]).max() > 0.35  # the AGC's 0.5, within 3 dB


@pytest.mark.parametrize(
    ("key", "face"),
    [
        ("hilbert_tuner_xc", "Input Rate, Output Rate, Input Frequency, Frequency, Bandwidth"),
        ("hilbert_receiver_xf", "Input Rate, Audio Rate, Input Frequency, Dial, Mode, AGC"),
    ],
)
def test_a_radios_face_shows_its_rates_and_its_tuning(key, face):
    shown = [field for field in around(key)[1].params.values() if field.hide == "none"]
    assert [field.name.removesuffix(" (Hz)") for field in shown] == face.split(", ")
