# SPDX-License-Identifier: GPL-3.0-or-later
"""The panel as a block in Python and in Companion, without its window."""

import inspect
import re
import subprocess
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, hilbert
from support.companion import add, around, errors_of, platform
from support.devices import Devices
from support.examples import probe
from support.flow import data, source, wait_until
from support.radio import as_input, station
from support.signals import lines

KEY = "hilbert_tuning_panel_xf"


def played(panel, x):
    top, sink = gr.top_block(), blocks.vector_sink_f()
    top.connect(source(x, x.itemsize), panel, sink)
    top.run()
    return data(sink)


def test_neither_the_import_nor_the_block_loads_qt():
    program = (
        "import sys; from gnuradio import hilbert; import gnuradio.hilbert.cli\n"
        "hilbert.tuning_panel_cf(48000, 0)\n"
        "print([name for name in sys.modules if 'qt' in name.lower()])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def test_a_widget_without_an_application_is_an_error_and_no_abort():
    program = "from gnuradio import hilbert; hilbert.tuning_panel_cf(48000, 0).widget()"
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert "RuntimeError: the panel's widget needs a QApplication" in said


@pytest.mark.parametrize("kind", "cfsb")
def test_each_type_plays_a_station_and_keeps_the_newest_samples(kind):
    panel = getattr(hilbert, f"tuning_panel_{kind}f")(8000, 500, "USB", agc="off", volume_db=-20)
    x = as_input(station(1501, 8000, 40_000, 0.4), kind)  # more than the ring holds
    assert abs(lines(played(panel, x)[-48000:], 1001 / 48000)[0]) == pytest.approx(0.04, rel=0.02)
    panel._ring.read_into(kept := np.empty(30_000, x.dtype))
    assert np.array_equal(kept, x[-30_000:])


def test_flat_fm_that_is_mistuned_leaves_no_dc():
    panel = hilbert.tuning_panel_cf(48000, 0, "fm", volume_db=0)
    assert np.abs(played(panel, station(2000, 48000, 48000).astype("c8"))[-4800:]).max() < 1e-3


def test_samples_that_are_no_numbers_do_not_reach_the_speaker():
    x = station(1000, 48000, 96000, 0.1).astype("c8")
    x[9600:9700] = np.nan
    heard = played(hilbert.tuning_panel_cf(48000, 0, "usb", agc="off", volume_db=0), x)
    assert np.abs(heard).max() <= 0.5
    assert abs(lines(heard[-4800:], 1000 / 48000)[0]) == pytest.approx(0.1, rel=0.02)


def test_the_ports_are_the_receivers():
    top, panel, log = gr.top_block(), hilbert.tuning_panel_cf(48000, 0), blocks.message_debug()
    top.connect(blocks.null_source(8), blocks.throttle(8, 48000), panel, blocks.null_sink(4))
    top.msg_connect(blocks.message_strobe(pmt.to_pmt({"freq": 5e3}), 10), "strobe", panel, "cmd")
    top.msg_connect(panel, "freq", log, "store")
    top.start()
    wait_until(log.num_messages)
    top.stop()
    top.wait()
    assert pmt.to_python(log.get_message(0)) == ("freq", 5000)


def test_the_dial_stays_in_a_band_that_moves(capfd):
    panel = hilbert.tuning_panel_cf(48000, 7.1e6, "usb", input_freq=7.1e6)
    panel.set_input_freq(14.2e6)
    assert panel.receiver.freq() == 14.2e6 - 24000
    assert capfd.readouterr() == ("", "")


def test_a_narrow_input_cuts_the_passband_without_a_warning(capfd):
    assert hilbert.tuning_panel_ff(8000, 2000, "am").receiver.bandwidth() == 4000
    assert capfd.readouterr() == ("", "")


def test_only_broadcasts_get_the_deemphasis():
    panel = hilbert.tuning_panel_cf(384000, 0, "wfm", deemphasis=50e-6)
    assert panel.receiver.deemphasis() == 50e-6
    panel.set_mode("NFM")
    assert panel.receiver.deemphasis() == 750e-6


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"freq": [0, 1000]}, "freq is .*; give a finite number"),
        ({"freq": 1e6}, "freq is 1000000 Hz"),
        ({"mode": "ssb"}, "mode is 'ssb'"),
        ({"volume_db": 10}, "volume_db is 10 dB; give -60 to 0"),
        ({"radio": "rtlsdr"}, "give a Soapy source"),
        ({"stations": [7e6]}, "give a dict"),
        ({"stations": {7e6: "dmr"}}, "'dmr'"),
    ],
)
def test_a_bad_argument_is_named(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        hilbert.tuning_panel_cf(48000, **{"freq": 0} | arguments)


def test_its_help_explains_each_argument_and_it_offers_every_mode():
    made = hilbert.tuning_panel_cf
    explained = ", ".join(re.findall(r"^([\w, ]+): ", inspect.getdoc(made.__init__), re.MULTILINE))
    assert set(explained.split(", ")) == set(inspect.signature(made).parameters)
    (field,) = (f for f in platform().blocks[KEY].parameters_data if f["id"] == "mode")
    assert (
        set(field["options"]) == set(hilbert.panel.modes.MODES) == set(hilbert.hilbert_python.MODES)
    )


def windowed(**fields):
    graph, _ = around(KEY, **fields)
    graph.options_block.params["generate_options"].set_value("qt_gui")
    return graph


@pytest.mark.parametrize(
    ("fields", "start"),
    [
        ({"freq": 7.1e6}, "Dial is 7100000 Hz"),
        ({"mode": "wfm", "freq": 0}, "Mode 'wfm' needs"),
        ({"volume_db": 3}, "Volume is 3 dB"),
        ({"radio": "rtl"}, "Soapy Source ID is 'rtl'"),
    ],
)
def test_a_bad_field_turns_the_block_red(fields, start):
    (message,) = errors_of(windowed(**fields))
    assert message.startswith(start)


def test_variables_reach_the_running_block(tmp_path):
    names = {"freq": 1000, "mode": "'AM'", "agc": "'slow'", "squelch_snr_db": 0, "volume_db": -6}
    graph = windowed(input_freq="knob", **{name: f"my_{name}" for name in names})
    for name, value in names.items():
        add(graph, "variable", f"my_{name}", value=value)
    assert errors_of(graph) == []
    platform().Generator(graph, str(tmp_path)).write()
    words = ["knob=500", "my_freq=2000", "my_mode=CW", "my_agc=Off", "my_squelch_snr_db=9"]
    getters = ("input_freq", "freq", "mode", "agc", "squelch_snr_db")
    asked = [f"?top.subject.receiver.{name}()" for name in getters] + ["?top.subject.volume_db()"]
    found = probe(tmp_path, "trial", *words, "my_volume_db=-20", *asked, devices=Devices(tmp_path))
    assert [found[each[1:]] for each in asked] == [500, 2000, "cw", "off", 9, -20]
