# SPDX-License-Identifier: GPL-3.0-or-later
"""The Recording Source in Companion: a file is chosen, and the rest of the flowgraph follows."""

import os

import numpy as np
import pytest
from gnuradio.hilbert.recordings.encodings import RAW_FORMATS
from support.companion import add, errors_of, generated, platform
from support.examples import EXAMPLES, compiled, probe
from support.flow import data
from support.recordings import CF32, CS16, RATE, Z, chunk, core, kiwi, pairs, put, riff, sigmf_pair
from support.signals import lines, phasor, rms

KEY = "hilbert_recording_source_x"
TONE = 0.25 * phasor(1500 / RATE, 2 * RATE)


def flowgraph(**fields):
    graph = platform().make_flow_graph()
    for field, value in {"id": "trial", "generate_options": "no_gui", "run_options": "run"}.items():
        graph.options_block.params[field].set_value(value)
    return graph, add(graph, KEY, "recording", **fields)


def receiving():
    """Its variables are named as the source's keywords are, and as a folder will be."""
    graph, source = flowgraph()
    add(graph, "variable", "rate", value="recording.samp_rate()")
    add(graph, "variable", "input_freq", value="recording.input_freq()")
    add(graph, "variable", "dial", value="input_freq + 500")
    settings = {"samp_rate": "rate", "input_freq": "input_freq", "freq": "dial", "agc": "off"}
    receiver = add(graph, "hilbert_receiver_xf", "rx", **settings)
    graph.connect(source.sources[0], receiver.sinks[0])
    graph.connect(
        receiver.sources[0], add(graph, "blocks_vector_sink_x", "sink", type="float").sinks[0]
    )
    return graph, source


def edit(block, **fields):
    """As the dialog's OK does. Each rewrite carries a change through one more variable."""
    for field, value in fields.items():
        block.params[field].set_value(str(value))
    for _ in range(3):
        block.parent_flowgraph.rewrite()


def test_choosing_another_file_needs_no_other_edit(tmp_path):
    (folder := tmp_path / "dial" / "Jo's files").mkdir(parents=True)
    cs16, cf32 = pairs("<i2", 32768, z=TONE), TONE.astype("c8").tobytes()
    wav = riff(chunk(b"data", cs16))
    files = {
        put(folder / "SDRSharp_20240506_070809Z_7074000Hz_IQ.wav", wav): 7.074e6,
        put(folder / "gqrx_20240506_070809_144800000_8000_fc.raw", cf32): 144.8e6,
        put(folder / "20240506T070809Z_60000_home_iq.wav", kiwi(cs16)): 60e3,
        sigmf_pair(folder, cf32, [core(sample_start=0, frequency=1.2e9)]): 1.2e9,
        put(folder / "no centre.wav", kiwi(cs16)): 0,
    }
    graph, source = receiving()
    for path, centre in files.items():
        edit(source, path=path)
        top = generated(graph, tmp_path)
        top.run()
        assert graph.evaluate("dial") == top.rx.freq() == centre + 500
        sound = data(top.sink)[-48_000:]
        assert abs(lines(sound, 1000 / 48_000)[0]) == pytest.approx(0.25, rel=0.02)


def test_a_folder_that_is_named_as_a_variable_is_does_not_upset_the_editor(tmp_path):
    graph, source = receiving()
    edit(source, path="str(1)")  # an expression, and then a plain name
    (tmp_path / "dial").mkdir()
    edit(source, path=put(tmp_path / "dial" / "a.wav", kiwi()))
    assert errors_of(graph) == []


@pytest.mark.parametrize(
    ("name", "content", "fields", "sentence"),
    [
        ("a.wav", None, {}, "a.wav: No such file or directory."),
        ("a.wav", b"", {}, "a.wav is empty."),
        ("a.cu8", CS16, {}, "a.cu8 does not state its sample rate; give Sample Rate."),
        ("a.cu8", CS16, {"rate": -1}, "Sample Rate is -1; give a number above 0."),
        ("a.wav", kiwi(), {"start": 60}, "lasts 0.256 s."),
        ("a.wav", riff(chunk(b"data", CS16)), {}, "give I/Q Pair if it has two channels"),
    ],
    ids=["missing", "empty", "no rate", "bad rate", "late start", "real"],
)
def test_a_bad_file_turns_only_the_source_red(name, content, fields, sentence, tmp_path, caplog):
    graph, source = receiving()
    if content is not None:
        put(tmp_path / name, content)
    edit(source, path=tmp_path / name, **fields)
    (message,) = errors_of(graph)
    assert sentence in message.splitlines()[-1]
    assert not source.is_valid()
    assert caplog.records == []


def test_a_file_that_is_mended_or_rewritten_is_looked_at_again(tmp_path):
    graph, source = receiving()
    edit(source, path=put(tmp_path / "K.C16", CS16))
    assert errors_of(graph)
    for rate in (48_000, 96_000):
        os.utime(put(tmp_path / "K.TXT", b"sample_rate=%d" % rate), (rate, rate))
        edit(source)
        assert (errors_of(graph), graph.evaluate("rate")) == ([], rate)


def test_the_editor_leaves_a_pipe_alone(tmp_path):
    graph, source = receiving()
    os.mkfifo(tmp_path / "pipe")  # with no writer, so that opening it would never end
    edit(source, path=tmp_path / "pipe", rate=250e3, input_freq=7e6)
    assert (errors_of(graph), graph.evaluate("(rate, dial)")) == ([], (250e3, 7_000_500))


@pytest.mark.parametrize(
    ("content", "fields", "expected"),
    [
        (CF32, {"format": "cf32", "rate": 10, "start": 1, "duration": 2}, Z[10:30]),
        (riff(chunk(b"data", CS16)), {"iq": True, "duration": "", "channel": ""}, Z),
        (kiwi(), {"type": "f", "channel": 0}, Z.real),
    ],
    ids=["raw", "pair", "real"],
)
def test_each_field_reaches_the_block(content, fields, expected, tmp_path):
    graph, source = flowgraph(path=put(tmp_path / "in", content), **fields)
    sink = add(graph, "blocks_vector_sink_x", "sink", type=source.sources[0].dtype)
    graph.connect(source.sources[0], sink.sinks[0])
    top = generated(graph, tmp_path)
    top.run()
    assert np.array_equal(data(top.sink), expected)


def test_a_field_that_cannot_be_evaluated_is_left_to_companion(tmp_path):
    graph, source = receiving()
    edit(source, path=put(tmp_path / "a.wav", kiwi()), start="no_such_name")
    graph.validate()
    assert {element for element, _ in graph.iter_error_messages()} == {source.params["start"]}


def test_the_example_follows_a_narrow_file_on_another_band(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    graph = platform().make_flow_graph(str(EXAMPLES / "recording_receiver.grc"))
    content = kiwi()[:24] + (12_001).to_bytes(4, "little") + kiwi()[28:]
    edit(
        graph.get_block("recording"), path=put(tmp_path / "20240506T070809Z_60000_iq.wav", content)
    )
    assert (errors_of(graph), graph.get_block("panel").params["freq"].get_evaluated()) == ([], 60e3)


def test_every_raw_format_is_offered():
    assert set(flowgraph()[1].params["format"].options) == {"auto", *RAW_FORMATS}


def test_the_example_plays_music_from_a_file_that_it_makes():
    dial = "top.panel.receiver.freq()"
    words = ["panel.volume_db=0", "panel", f"?{dial}"]
    found = probe(compiled(), "recording_receiver", *words, count=48_000)
    assert found[dial] == 7.1e6
    assert rms(found["panel"]) > 0.05
