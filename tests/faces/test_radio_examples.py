# SPDX-License-Identifier: GPL-3.0-or-later
"""The complete receivers, the scanner and the skimmer, as they are shipped, on stand-in devices."""

import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from support import ROOT
from support.band import NOON, names, wavs
from support.devices import Devices
from support.examples import assert_tones, compiled, environment, free_address, probe, saved
from support.flow import wait_until
from support.signals import cosine, db, lines, phasor, spectrum

# For each version, the blocks that are its source.
SOURCES = {
    "receiver": {"band", "stations"},
    "soapy_receiver": {"radio", "driver", "gain"},
    "real_adc_receiver": {"adc", "pipe"},
    "soundcard_receiver": {"card", "iq", "balanced"},
}


def beyond_the_source(name):
    graph, own = saved(name), SOURCES[name] | {"samp_rate", "center", "first_dial", "advice"}
    for block in graph["blocks"]:
        if block["id"].startswith("hilbert"):
            block["parameters"].pop("type", None)
    return (
        [block for block in graph["blocks"] if block["name"] not in own],
        [wire for wire in graph["connections"] if wire[0] not in own],
    )


@pytest.mark.parametrize("name", list(SOURCES)[1:])
def test_the_receivers_differ_only_in_their_source(name):
    assert beyond_the_source(name) == beyond_the_source("receiver")


@pytest.mark.parametrize("plot", ["spectrum", "waterfall"])
def test_a_double_click_tunes_the_receiver_and_the_dial_and_meter_follow(plot, tmp_path):
    """The FM station is 30 kHz to the right, in a view 96 kHz wide. There is no sound card."""
    devices = Devices(tmp_path)
    (tmp_path / "alsa.conf").write_text("pcm.null { type null }")
    asked = ["top.rx.freq()", "top.view.freq()", "top._dial_msgdigctl_win.getFrequency()"]
    words = [f"click={plot}@{0.5 + 30 / 96}", "mode=fm", "rx", "?top.meter.numberControl.value()"]
    words += [f"?{each}" for each in asked]
    found = probe(compiled(), "receiver", *words, count=72_000, devices=devices)
    assert [found[each] for each in asked] == pytest.approx(
        [7_130_000] * 3, abs=800
    )  # plots have margins
    assert found["top.meter.numberControl.value()"] == pytest.approx(-36, abs=1)


@pytest.mark.parametrize(("mode", "wanted"), [("usb", 1000), ("lsb", 1700)])
def test_the_rtl_sdr_hops_to_the_dial_and_the_spectrum_has_no_ghost(mode, wanted, tmp_path):
    """Each sideband has a station. So has 50 kHz above, just out of view; 0 Hz has a spike."""
    offsets = [0, 201_000, 198_300, 250_000]
    devices = Devices(tmp_path, air=sum(0.2 * phasor(f / 2_048_000, 20_480) for f in offsets))
    words = ["dial=145e6", f"mode={mode}", "agc=off", "rx", "view"]
    found = probe(compiled(), "soapy_receiver", *words, count=48_000, devices=devices)
    assert devices.logged("rate") == [2_048_000]
    assert devices.logged("freq")[-1] + 200e3 == 145e6
    assert_tones({"heard": devices.heard()[9600:]}, {"heard": {wanted: 0.2, 2700 - wanted: 0}})
    freqs, levels = spectrum(found["view"])
    assert db(levels[np.abs(freqs * 96_000) > 2500].max() / 0.2) < -79


def test_the_adc_receiver_hears_a_file_of_int16(tmp_path):
    am = 8192 * (1 + 0.5 * cosine(1 / 64_800, 64_800)) * cosine(10e6 / 64.8e6, 64_800)
    np.tile(np.rint(am).astype("i2"), 260).tofile(tmp_path / "adc")
    words = [f"--pipe={tmp_path / 'adc'}", "agc=off", "rx"]
    found = probe(compiled(), "real_adc_receiver", *words, count=9600, devices=Devices(tmp_path))
    assert_tones(found, {"rx": {1000: 0.125}})


def test_the_sound_card_receiver_takes_i_from_the_left(tmp_path):
    station = 0.3 * phasor(11_000 / 96_000, 960_000)
    devices = Devices(tmp_path, microphone=station.astype("c16").view("f8"))
    words = ["mode=usb", "agc=off", "rx"]
    found = probe(compiled(), "soundcard_receiver", *words, devices=devices)
    assert_tones(found, {"rx": {1000: 0.3}})


def test_the_tutorials_receiver_starts_on_the_music(tmp_path):
    found = probe(compiled(), "first_receiver", "rx", count=24_000, devices=Devices(tmp_path))
    freqs, levels = spectrum(found["rx"])
    assert abs(freqs[levels.argmax()]) * 48000 == pytest.approx(440 * 2 ** (7 / 12), abs=5)


def test_run_radio_says_that_it_needs_a_display():
    result = subprocess.run(
        [ROOT / "run", "radio"],
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )
    assert result.returncode == 1
    assert "no display" in result.stderr


def test_the_scanner_records_each_call_to_its_own_file(tmp_path):
    command = [sys.executable, compiled() / "scanner.py"]
    subprocess.run(command, cwd=tmp_path, env=environment(tmp_path), check=True, timeout=60)
    calls = sorted((name[-13:-4], len(x) / 8000) for name, x in wavs(tmp_path / "calls").items())
    dials, seconds = zip(*calls, strict=True)
    assert dials == ("446006250",) * 2 + ("446093750",) * 2 + ("446143750",)
    assert np.subtract(seconds, 0.3) == pytest.approx([2, 2.5, 1.2, 3, 2.5], abs=0.1)  # the hang


TONES = 500 + 250 * np.arange(10)  # above each dial
DIALS = [1840, 3573, 5357, 7074, 10136, 14074, 18100, 21074, 24915, 28074]  # kHz


def test_the_skimmer_writes_each_bands_period_to_its_own_file(tmp_path):
    """The clock stands just before a period, so that there is only one to work through."""
    program = f"import skimmer, time; time.time = lambda: {NOON - 0.1}; skimmer.main()"
    command = [sys.executable, "-c", program, "--seconds", "15.2"]
    env = os.environ | {"PYTHONPATH": f"{compiled()}{os.pathsep}{os.environ.get('PYTHONPATH', '')}"}
    subprocess.run(command, cwd=tmp_path, env=env, check=True, timeout=120)
    files = [f"ft8/{dial}000/240506_120000.wav" for dial in DIALS]
    assert names(tmp_path) == sorted(files)
    sounds, rates = zip(*(soundfile.read(tmp_path / name) for name in files), strict=True)
    assert (set(rates), np.shape(sounds)) == ({12000}, (10, 180_000))
    levels = np.abs([lines(sound[-2400:], *TONES / 12000) for sound in sounds])
    assert np.diag(levels) == pytest.approx([0.5] * 10, rel=0.2)  # the AGC's level
    assert db(levels[~np.eye(10, dtype=bool)].max()) < -40


def test_a_listener_in_another_process_picks_a_band(tmp_path):
    address = f"--address={free_address()}"
    with subprocess.Popen([sys.executable, compiled() / "skimmer_sender.py", address]) as sender:
        try:
            words = [address, f"--output={tmp_path}/{{freq}}.wav", "band=3", "one"]
            found = probe(
                compiled(), "skimmer_listener", *words, count=2400, devices=Devices(tmp_path)
            )
        finally:
            sender.kill()
    levels = np.abs(lines(found["one"], *TONES / 12000))
    assert list(levels > 0.1) == [band == 3 for band in range(10)]


def test_a_retuning_at_the_sender_reaches_the_listeners_files_by_its_tag(tmp_path):
    address = free_address()
    program = f"""
import skimmer_sender
top = skimmer_sender.skimmer_sender({address!r})
top.start()
input()
top.rx.set_freq(7_047_500, 3)
input()
"""
    listen = [sys.executable, compiled() / "skimmer_listener.py", f"--address={address}"]
    env = environment(tmp_path) | Devices(tmp_path).environment()
    send = [sys.executable, "-c", program]
    with (
        subprocess.Popen(send, cwd=compiled(), stdin=subprocess.PIPE, bufsize=0) as sender,
        subprocess.Popen(listen, cwd=tmp_path, env=env) as listener,
    ):
        try:
            wait_until((tmp_path / "ft8/7074000").exists)
            sender.stdin.write(b"\n")
            wait_until((tmp_path / "ft8/7047500").exists)
        finally:
            sender.kill()
            listener.kill()
    assert {int(path.name) / 1000 for path in (tmp_path / "ft8").iterdir()} == {*DIALS, 7047.5}
