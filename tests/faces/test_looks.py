# SPDX-License-Identifier: GPL-3.0-or-later
"""Each example explains itself, and is seen whole on a screen of 1366 by 768."""

import json
import shutil
import subprocess
import sys

import pytest
from support import ROOT
from support.devices import Devices
from support.examples import EXAMPLES, NAMES, compiled, environment, free_address, probe, saved
from support.screen import display

NEED_A_DEVICE = {"audio_source", "blocks_file_source", "soapy_custom_source", "soapy_custom_sink"}
WINDOWED = [n for n in NAMES if saved(n)["options"]["parameters"]["generate_options"] == "qt_gui"]


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    if not shutil.which("Xvfb"):
        pytest.skip("needs Xvfb")
    folder = tmp_path_factory.mktemp("canvas")
    untidy = shutil.copy(ROOT / "tests/faces/released/ssb.grc", folder / "untidy.grc")
    paths = [*EXAMPLES.glob("*.grc"), untidy]
    with display() as screen:
        printed = subprocess.check_output(
            [sys.executable, ROOT / "tests/faces/canvas.py", folder, *paths],
            env=environment(folder) | screen,
            timeout=120,
        )
    return json.loads(printed.splitlines()[-1])


@pytest.mark.parametrize("name", NAMES)
def test_a_diagram_fits_and_no_wire_or_block_is_hidden(name, faults):
    assert faults[name] == []


def test_a_diagram_of_the_first_release_would_fail(faults):
    assert "waves is off the screen" in faults["untidy"]
    assert any(" is behind " in fault for fault in faults["untidy"])


@pytest.mark.parametrize("name", NAMES)
def test_a_note_says_what_to_try_and_what_to_attach(name):
    blocks = saved(name)["blocks"]
    (advice,) = (block["parameters"]["comment"] for block in blocks if block["id"] == "note")
    assert advice.startswith("Attach") == any(block["id"] in NEED_A_DEVICE for block in blocks)
    assert f"`{name}`" in (ROOT / "docs/hardware.md").read_text()


@pytest.mark.parametrize("name", WINDOWED)
def test_a_window_opens_without_scroll_bars(name, tmp_path):
    (tmp_path / "adc").write_bytes(bytes(1000))
    parameters = {
        "real_adc_receiver": [f"--pipe={tmp_path / 'adc'}"],
        "skimmer_listener": [f"--address={free_address()}", f"--output={tmp_path}/{{freq}}.wav"],
    }.get(name, [])
    sizes = [
        f"[{each}.width(), {each}.height()]"
        for each in ("top", "top.top_scroll.viewport()", "top.top_widget")
    ]
    words = [*parameters, *(f"?{size}" for size in sizes)]
    found = probe(compiled(), name, *words, devices=Devices(tmp_path))
    window, visible, content = (found[size] for size in sizes)
    assert (window <= (1366, 700)).all()  # the rest is for a title and a panel
    assert (content <= visible).all()
