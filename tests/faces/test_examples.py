# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples of single blocks, and the first release's. Files stand in for sound cards."""

import os
import subprocess
import sys

import numpy as np
import pytest
import yaml
from support import ROOT
from support.companion import ALL_IDS, errors_of, platform
from support.devices import Devices
from support.examples import (
    EXAMPLES,
    NAMES,
    assert_tones,
    compiled,
    free_address,
    grcc,
    probe,
    saved,
)
from support.signals import cosine, db, lines, spectrum

RELEASED = ROOT / "tests/faces/released"  # saved flowgraphs, which must go on loading


def with_files(name, folder, sources):
    """Compiles it again: named sources read these arrays, and other devices become file sinks."""
    graph = saved(name)
    for block in graph["blocks"]:
        path = str(folder / block["name"])
        if block["name"] in sources:
            samples = sources[block["name"]]
            samples.tofile(path)
            kind = {"f": "float", "c": "complex", "i": "short"}[samples.dtype.kind]
            block.update(
                id="blocks_file_source", parameters={"type": kind, "file": path, "repeat": "True"}
            )
        elif block["id"] == "audio_sink":
            block.update(id="blocks_file_sink", parameters={"type": "float", "file": os.devnull})
    (folder / f"{name}.grc").write_text(yaml.safe_dump(graph))
    grcc(folder, folder / f"{name}.grc")
    return folder


# For each block that is probed: frequencies in cycles per 48000 samples, and their amplitudes.
SIMULATED = {
    "analytic_signal": {"analytic": {1000: 1, -1000: 0}},
    "am_pm_fm": {"restored": {300: 0.5}, "phase": {300: 0.5}, "scaled": {300: 0.5}},
    "downconverter": {"down": {3750: 0.01, 4500: 0}},
    "ssb": {
        f"{method}_{role}": tones
        for method in ("fir", "iir", "weaver")
        for role, tones in (
            ("modulator", {10700: 0.4, 11900: 0.4, 9300: 0}),
            ("demodulator", {700: 0.4, 1900: 0.4}),
        )
    },
    "shifter": {"shifted": {1500: 1, 500: 0}},
    "pll": {"loop": {5050: 1}},
    "fir_and_iir": {name: {3000: 16 * np.pi**0.5 / 512, -3000: 0} for name in ("fir", "iir")},
}

AUDIO = (0.5 * cosine(1000 / 48000, 4800)).astype("f4")
# The devices' signals, the variables to set, and the same.
HARDWARE = {
    "ssb_transceiver": (
        {"microphone": AUDIO, "from_radio": (0.5 * cosine(12700 / 48000, 4800)).astype("f4")},
        ["transmit=1"],
        {"keyed": {13000: 0.5, 11000: 0}, "demodulator": {700: 0.5}, "muted": {700: 0}},
    ),
}


def test_between_them_the_examples_use_every_block_and_all_compile():
    assert {block["id"] for name in NAMES for block in saved(name)["blocks"]} >= set(ALL_IDS)
    assert sorted(path.stem for path in compiled().glob("*.py")) == NAMES


@pytest.mark.parametrize("name", SIMULATED)
def test_an_example_without_hardware_shows_what_it_should(name):
    assert_tones(
        probe(compiled(), name, *SIMULATED[name]),
        SIMULATED[name],
        5120 if name == "fir_and_iir" else None,
    )


def test_the_balance_example_removes_the_images_that_its_mixer_makes():
    outputs = probe(compiled(), "iq_balance", "mixer", "balance", count=40_000)
    assert db(lines(outputs["mixer"], -6000 / 48000)) > -40
    assert_tones(outputs, {"balance": {-6000: 0, 15000: 0}})
    assert db(lines(outputs["balance"], 6000 / 48000)) == pytest.approx(-6, abs=1)


def test_the_blanker_example_takes_its_impulses_down_to_the_noise():
    outputs = probe(compiled(), "blanker", "throttle", "repaired", count=40_000)
    before, after = (db(np.median(spectrum(outputs[name])[1])) for name in ("throttle", "repaired"))
    assert before - after > 20  # the impulses have 27 dB more power than the noise


@pytest.mark.parametrize("name", HARDWARE)
def test_a_hardware_example_works_on_files(name, tmp_path):
    sources, settings, expected = HARDWARE[name]
    assert_tones(probe(with_files(name, tmp_path, sources), name, *expected, *settings), expected)


@pytest.mark.parametrize(("sideband", "sign"), [("usb", 1), ("lsb", -1)])
def test_the_soapy_transmitter_sends_one_sideband_on_a_hackrf(sideband, sign, tmp_path):
    """The microphone also picks up a whistle above the speech band."""
    sound = 0.4 * (cosine(1000 / 48000, 480_000) + cosine(5000 / 48000, 480_000))
    devices = Devices(tmp_path, microphone=sound)
    settings = ["drive=1", f"sideband={sideband}"]
    probe(compiled(), "soapy_transmitter", "driven", *settings, count=30_000, devices=devices)
    (rate,), (tuned,) = devices.logged("rate"), devices.logged("freq")
    freqs, levels = spectrum(devices.sent()[-(2**18) :])
    wanted = np.abs(tuned + freqs * rate - (144.3e6 + sign * 1000)) < 200
    assert levels[wanted].max() == pytest.approx(0.4, rel=0.02)
    assert db(levels[~wanted].max() / 0.4) < -79


def compile_released(name, folder):
    graph = platform().make_flow_graph(str(RELEASED / f"{name}.grc"))
    assert errors_of(graph) == []
    platform().Generator(graph, str(folder)).write()
    return folder


@pytest.mark.parametrize("name", sorted(path.stem for path in RELEASED.glob("*.grc")))
def test_an_example_of_the_first_release_still_loads_and_compiles(name, tmp_path):
    program = (compile_released(name, tmp_path) / f"{name}.py").read_text()
    compile(program, name, "exec")
    for block in yaml.safe_load((RELEASED / f"{name}.grc").read_text())["blocks"]:
        assert f"self.{block['name']} = " in program
        if method := block["parameters"].get("method"):
            assert f"method='{method}'" in program


@pytest.mark.parametrize(
    ("name", "refusal"),
    [("soapy_receiver", "automatic DC removal"), ("soapy_transmitter", "Unsupported sample rate")],
)
def test_the_stand_in_refuses_what_the_radio_would(name, refusal, tmp_path):
    """The first release's Soapy examples asked too much of their radios."""
    with pytest.raises(AssertionError, match=refusal):
        probe(compile_released(name, tmp_path), name, devices=Devices(tmp_path))


def test_two_processes_share_a_channel_over_zeromq_with_its_tags(tmp_path):
    compile_released("zeromq_sender", tmp_path)
    compile_released("zeromq_receiver", tmp_path)
    address = free_address()
    receive = [
        sys.executable,
        tmp_path / "zeromq_receiver.py",
        "--address",
        address,
        "--seconds",
        "0.5",
        "--output",
        tmp_path / "audio",
    ]
    with subprocess.Popen(
        [sys.executable, tmp_path / "zeromq_sender.py", "--address", address]
    ) as sender:
        try:
            printed = subprocess.run(
                receive, capture_output=True, text=True, timeout=60, check=True
            ).stdout
        finally:
            sender.kill()
    audio = np.fromfile(tmp_path / "audio", "f4")
    assert len(audio) == 24_000
    assert abs(lines(audio[2000:], 1000 / 48000)[0]) == pytest.approx(1, abs=0.01)
    assert printed.count("Key: rx_freq") >= 4
    assert "7.1e+06" in printed


def test_the_python_top_block_hears_one_station_and_then_the_other():
    printed = subprocess.check_output([sys.executable, EXAMPLES / "top_block.py"], text=True)
    assert [float(line.split()[-2]) for line in printed.splitlines()[-2:]] == pytest.approx(
        [600, 1500], abs=2
    )
