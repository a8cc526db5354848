# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink's definition, through Companion's own loader, checker and generator."""

from itertools import pairwise

import pytest
from support.band import NOON, logged, names
from support.companion import add, errors_of, generated, platform


def behind(radio="hilbert_receiver_xf", knob=0, **fields):
    """A second of a carrier at 1 kHz, a radio with two dials, and the sink."""
    graph = platform().make_flow_graph()
    for field, value in {"id": "trial", "generate_options": "no_gui", "run_options": "run"}.items():
        graph.options_block.params[field].set_value(value)
    variables = {"samp_rate": 32000, "dials": [0, 8000], "freq": 5, "knob": knob}
    for name, value in variables.items():
        add(graph, "variable", name, value=value)
    own = {"audio_rate": 8000, "squelch_db": -40} if "receiver" in radio else {"out_rate": 12000}
    fields = {"samp_rate": next(iter(own.values())), "freqs": "dials", "start_time": NOON} | fields
    carrier = "[1j ** (n / 8) for n in range(32)] * 1000"
    chain = [
        add(graph, "blocks_vector_source_x", "source", vector=carrier, repeat=False),
        add(graph, radio, "radio", freq="dials", packed=True, **own),
        add(graph, "hilbert_channel_sink_x", "subject", **fields),
    ]
    for before, after in pairwise(chain):
        graph.connect(before.sources[0], after.sinks[0])
    return graph, chain[-1]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")
    return tmp_path / "out"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, ["0_20240506T120000Z.wav", "8000_20240506T120000Z.wav"]),
        ({"files": "transmission", "pattern": "{freq}.s16", "start_time": ""}, ["0.s16"]),
        (
            {"files": "period", "split": 0.4, "min_duration": 0.3, "pattern": "{channel}.npy"},
            ["0-1.npy", "0.npy", "1-1.npy", "1.npy"],
        ),
        (
            {"radio": "hilbert_tuner_xc", "type": "c", "pattern": "{freq}.cu8"},
            ["0.cu8", "8000.cu8"],
        ),
    ],
)
def test_it_runs_behind_a_packed_radio_with_each_choice(fields, expected, folder):
    generated(behind(**fields)[0], folder.parent).run()
    assert names(folder) == expected


def test_its_vector_length_follows_the_frequencies():
    graph, block = behind(freqs=[1, 2, 3])
    assert "IO size" in errors_of(graph)[0]
    assert block.sinks[0].vlen == 3


@pytest.mark.parametrize(
    ("fields", "start"),
    [
        ({"pattern": "a.wav"}, "Pattern is 'a.wav'; channels 0 and 1 would get one name"),
        ({"pattern": "{freq}.cu8"}, "Pattern is '{freq}.cu8': the output is real"),
        ({"pattern": "{dial}.wav"}, "Pattern is '{dial}.wav'; its fields"),
        ({"samp_rate": 0}, "Sample Rate is 0; "),
        ({"freqs": "[]"}, "Frequencies has 0 values; "),
        ({"files": "period", "split": 0}, "Period is 0; "),
        ({"min_duration": -1}, "Min Duration is -1; "),
        ({"start_time": 1e15}, "Start Time is 1e+15; "),
    ],
)
def test_a_bad_value_turns_it_red_with_the_reason(fields, start):
    graph, block = behind(**fields)
    errors_of(graph)
    (message,) = block.get_error_messages()
    assert message.startswith(start)


def test_a_dial_that_moves_reaches_it_by_tag_and_a_fixed_field_warns(folder, capfd):
    graph, _ = behind(pattern="{freq}.wav", min_duration="knob", knob=0.5)
    top = generated(graph, folder.parent)
    top.set_dials([0, 9000])
    top.set_freq(6)  # which only shares its name with a field of the pattern
    assert logged(capfd) == []
    top.set_knob(2)
    assert "Min Duration cannot change while running" in logged(capfd)[0]
    top.run()
    assert names(folder) == ["0.wav", "9000.wav"]
