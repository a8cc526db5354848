# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr_hilbert radio` opens, what it refuses, and how it ends."""

import os
import signal
import sys

import numpy as np
import pytest
from support.command import call, refusal, save
from support.devices import Devices
from support.flow import wait_until
from support.screen import User, display
from support.signals import cosine, lines, phasor, rms

AM = 0.1 * (1 + 0.8 * cosine(1000 / 48000, 48000))


@pytest.fixture(scope="module")
def screen():
    with display() as variables:
        yield variables


def radio(screen, folder, *words, devices=None, **how):
    return User(screen, folder, devices or Devices(folder), "gr_hilbert", "radio", *words, **how)


def test_the_built_in_band_runs_without_a_sound_card_and_takes_qts_options(screen, tmp_path):
    devices = Devices(tmp_path)
    (tmp_path / "alsa.conf").write_text("")
    words = ["-style", "windows", "--geometry=900x500"]
    with radio(screen, tmp_path, *words, devices=devices) as user:
        assert user.ask("window.style().objectName(), window.width()") == ["windows", 900]
        assert user.ask("rx.freq(), rx.mode()") == [7.1e6, "am"]
        user.click(user.at(7e6, 0.04))  # its mark
        assert user.ask("rx.freq(), rx.mode()") == [7e6, "wfm"]
        user.enter("8M")
        assert "outside the band, which is 6.908 MHz to 7.292 MHz" in user.ask(
            "window.status.text()"
        )
        user.program.send_signal(signal.SIGINT)
        assert user.program.wait(60) == 0
        assert user.said() == "no sound card could be opened; going on without sound\n"


def test_a_recording_loops_and_plays_on_while_python_is_frozen(screen, tmp_path):
    path = save(
        tmp_path / "SDRSharp_20240101_120000Z_7100000Hz_IQ.wav", AM * phasor(0.25, 48000), 48000
    )
    with radio(screen, tmp_path, path) as user:
        user.wait_for("plots._spectrum.frames >= 4")
        user.click(user.at(7_110_000))
        assert user.ask("rx.freq()") == 7_112_000
        first = user.ask("rx.nitems_written(0)") + 24_000
        assert user.freeze_until_heard(first + 120_000)  # more than a Recording Source's buffer
        heard = user.devices.heard()[first : first + 120_000]
        assert abs(lines(heard, 1000 / 48000)[0]) == pytest.approx(rms(heard) * 2**0.5, rel=0.01)
        user.choose("wfm")
        assert "needs an input 180 kHz wide" in user.ask("window.status.text()")
        user.ask("QtCore.QTimer.singleShot(0, window.close)")
        assert user.program.wait(60) == 0
        assert user.said().count("\n") == user.said().count("centre 7.1 MHz") == 1


def test_a_slow_recording_comes_in_pieces_shorter_than_the_windows_frames(screen, tmp_path):
    with radio(screen, tmp_path, save(tmp_path / "a.wav", AM[:8000], 8000)) as user:
        counts = set()
        wait_until(lambda: counts.add(user.ask("panel._ring.count()")) or len(counts) > 10)
        assert np.diff(sorted(counts)).min() <= 0.06 * 8000


def test_without_qt_a_line_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyqtgraph", None)
    status, said = call("radio")
    assert (status, said.count("\n")) == (1, 1)
    assert "needs pyqtgraph" in said


def test_a_real_signal_from_a_pipe_that_stalls(screen, tmp_path):
    reader, writer = os.pipe()
    os.write(writer, np.rint(32767 * AM * cosine(0.25, 48000))[:30_000].astype("i2").tobytes())
    words = ["-", "--format", "S16", "--rate", "48k", "--rf", "12k"]
    with open(writer), open(reader), radio(screen, tmp_path, *words, stdin=reader) as user:
        assert user.ask("plots.view, window.readout.text()") == [[0, 24000], "12.000 kHz"]
        wait_until(lambda: np.abs(user.devices.heard()).max(initial=0) > 0.1)
        user.wait_for("window.status.text() == 'No samples are coming'")
        user.program.terminate()
        assert user.program.wait(60) == 0


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("--device driver=airspy", "no radio could be opened with --device driver=airspy"),
        ("--device rtlsdr --rf 7M", "7 MHz is beyond the radio, which tunes from 24 MHz to"),
        ("--device rtlsdr --rate 5M", "the radio's nearest is 3200000 S/s"),
        ("--device rtlsdr --gain 80dB", "--gain is 80 dB; the radio has 0 to 49.6 dB"),
        ("--device hackrf --gain AUTO", "the radio has no automatic gain"),
        ("--device hackrf --antenna RX2", "the radio has TX/RX"),
        ("--device hackrf --antenna tx/rx", "no display"),
    ],
)
def test_what_a_radio_cannot_do_is_one_line(words, reason, tmp_path):
    env = os.environ | Devices(tmp_path).environment() | {"DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    assert reason in refusal("radio", *words.split(), env=env)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("missing.wav", "missing.wav: No such file"),
        ("a.wav --device rtlsdr", "not both"),
        ("--gain 20", "--gain is for a radio"),
        ("--channel 0", "--channel is for a recording"),
        ("--rate 1M", "--rate is for a recording or a radio"),
        ("a.wav --rf 98.5M --input-freq 7M --iq", "--rf is 98500000 Hz"),
        ("a.wav --mode WFM", "mode 'wfm' needs an input 180 kHz wide"),
        ("a.wav --volume 6", "--volume is 6 dB; give -60 to 0 dB"),
        ("a.wav --squelch-snr -50", "--squelch-snr is -50 dB; give 0 to 40 dB"),
        ("a.wav --deemphasis 50", "--deemphasis is 50 s"),
    ],
)
def test_a_mistake_is_one_line(words, reason, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.wav", AM + 0j, 48000)
    status, said = call("radio", *words.split())
    assert (status, said.count("\n")) == (1, 1)
    assert reason in said
