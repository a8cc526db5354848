# SPDX-License-Identifier: GPL-3.0-or-later
"""From a band, through a packed Receiver or Tuner and the Channel Sink, to real decoders."""

import contextlib
import os
import shutil
import subprocess

import numpy as np
import pytest
from gnuradio import blocks, gr, hilbert
from scipy import fft
from support.band import NOON, codes_in, logged, names, reader, rx_time, wavs
from support.flow import finish, send, wait_until
from support.signals import cosine, lines, noise, phasor

RATE = 48_000


def receive(air, radio, sink, tags=()):
    top = gr.top_block()
    top.connect(blocks.vector_source_c(air.astype("c8"), False, 1, list(tags)), radio, sink)
    finish(top)


def two_way(offset, audio, first, seconds):
    """A transmission in narrow FM that begins at the second `first`, among `seconds` of silence."""
    wave = (
        0.2 * phasor(offset / RATE, len(audio)) * np.exp(2j * np.pi * 2500 * audio.cumsum() / RATE)
    )
    return np.pad(wave, (round(first * RATE), seconds * RATE))[: seconds * RATE]


def writer_once_read(path):
    """A pipe can be opened without waiting only when its reader has opened it."""
    opened = []

    def is_open():
        with contextlib.suppress(OSError):
            opened.append(os.open(path, os.O_WRONLY | os.O_NONBLOCK))
        return opened

    wait_until(is_open)
    return os.fdopen(opened[0], "wb")


def ft8(message, offset):
    printed = subprocess.check_output(["ft8code", message], text=True)
    symbols = np.array([int(digit) for digit in "".join(printed.splitlines()[-1].split())])
    assert len(symbols) == 79
    return np.exp(2j * np.pi * np.cumsum(np.repeat(offset + 6.25 * symbols, 0.16 * RATE)) / RATE)


@pytest.mark.skipif(not shutil.which("jt9"), reason="needs wsjtx")
def test_jt9_decodes_each_dials_period_of_15_s_with_no_error_in_time(tmp_path):
    """The stream starts 2.3 s before a period, and each station half a second into it."""
    calls = {7_060_000: "CQ K1ABC FN42", 7_074_000: "K1ABC W9XYZ EN37"}
    air = 0.1 * noise(18 * RATE, "c8")
    for dial, message in calls.items():
        wave = ft8(message, dial - 7_070_000 + 1200)
        air[round(2.8 * RATE) :][: len(wave)] += 0.005 * wave  # 1 dB below the noise in 2500 Hz
    radio = hilbert.receiver_cf(RATE, list(calls), "usb", 12000, input_freq=7.07e6, packed=True)
    pattern = tmp_path / "out/{freq}/{time:%y%m%d_%H%M%S}.wav"
    sink = hilbert.channel_sink_f(pattern, 12000, list(calls), split=15, min_duration=15)
    receive(air, radio, sink, [rx_time(0, NOON + 12, 0.7)])

    assert names(tmp_path / "out") == [f"{dial}/240506_120015.wav" for dial in calls]
    for dial, message in calls.items():
        path = tmp_path / f"out/{dial}/240506_120015.wav"
        command = ["jt9", "--ft8", "-L", "1100", "-H", "1300", path]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=60)
        clock, _, late, hertz, _, *words = printed.splitlines()[0].split()
        assert (clock, float(late), int(hertz), words) == ("120015", 0, 1200, message.split())


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="needs multimon-ng")
def test_multimon_reads_a_pipe_beside_one_with_a_stalled_reader_and_one_with_none(tmp_path):
    rows, columns, n = (697, 770, 852, 941), (1209, 1336, 1477), RATE // 8
    keys = [divmod("123456789*0#".index(key), 3) for key in "73#1590"]
    audio = np.concatenate(
        [np.pad(cosine(rows[r] / RATE, n) + cosine(columns[c] / RATE, n), n // 2) for r, c in keys]
    )
    dials = [-12500, 0, 12500]
    air = 0.002 * noise(3 * RATE, "c8") + sum(two_way(dial, audio / 2, 0.5, 3) for dial in dials)
    for channel in range(3):
        os.mkfifo(tmp_path / f"{channel}.s16")
    radio = hilbert.receiver_cf(RATE, dials, "fm", 22050, squelch_db=-40, packed=True)
    sink = hilbert.channel_sink_f(tmp_path / "{channel}.s16", 22050, dials, split="squelch")

    command = ["multimon-ng", "-q", "-a", "DTMF", "-t", "raw", tmp_path / "1.s16"]
    with (
        reader(tmp_path / "0.s16"),
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as decoder,
    ):
        try:
            with writer_once_read(tmp_path / "1.s16"):
                receive(air, radio, sink)
            printed = decoder.communicate(timeout=30)[0]
        finally:
            decoder.kill()
    assert "".join(printed.split()[1::2]) == "73#1590"


def test_a_scanner_records_each_transmission_with_its_time_and_nothing_else(tmp_path, capfd):
    """One is a mere blip, and the last is still on the air at the end."""
    calls = [
        (-12500, 1.05, 0.6, 700),
        (12500, 1.25, 1, 1100),
        (0, 2, 0.1, 900),
        (-12500, 3.05, 2, 1500),
    ]
    air = 0.002 * noise(4 * RATE, "c8")
    for offset, first, seconds, pitch in calls:
        air += two_way(offset, cosine(pitch / RATE, round(seconds * RATE)) / 2, first, 4)
    dials = 446e6 + np.array([-12500, 0, 12500])
    how = {"input_freq": 446e6, "squelch_snr_db": 10, "bandwidth": 10e3, "packed": True}
    radio = hilbert.receiver_cf(RATE, dials, "nfm", 8000, **how)
    pattern = tmp_path / "{time:%S.%f}_{freq}.wav"
    sink = hilbert.channel_sink_f(pattern, 8000, dials, split="squelch", min_duration=0.3)
    receive(air, radio, sink, [rx_time(0, NOON)])

    found = wavs(tmp_path)
    assert [name[10:-4] for name in found] == ["445987500", "446012500", "445987500"]
    for (name, codes), (_, first, seconds, pitch) in zip(
        found.items(), np.delete(calls, 2, 0), strict=True
    ):
        assert float(name[:9]) == pytest.approx(first, abs=0.05)  # the squelch's window is 40 ms
        assert len(codes) / 8000 == pytest.approx(min(seconds, 4 - first), abs=0.1)
        assert np.abs(fft.rfft(codes, 8000)).argmax() == pytest.approx(pitch, abs=2)
    assert logged(capfd) == []


@pytest.mark.parametrize("dials", [[-8000, 3000], [3000]], ids=["packed", "plain"])
def test_a_tuner_that_is_retuned_in_mid_file_goes_on_in_another(dials, tmp_path):
    air = 0.2 * phasor(3100 / RATE, RATE) + 0.4 * phasor(9200 / RATE, RATE)
    radio = hilbert.tuner_cc(RATE, dials, 2000, 4000, packed=len(dials) > 1)
    send(radio, freq=9000, channel=len(dials) - 1, offset=RATE // 2)
    receive(air, radio, hilbert.channel_sink_c(tmp_path / "{freq}.wav", 4000, dials))

    assert names(tmp_path) == sorted(f"{freq}.wav" for freq in [*dials, 9000])
    before, after = (codes_in(tmp_path / f"{freq}.wav") @ [1, 1j] / 32767 for freq in (3000, 9000))
    assert (len(before), len(before) + len(after)) == (2000 + radio.delay() // 12, 4000)
    assert abs(lines(before[200:-200], 100 / 4000)[0]) == pytest.approx(0.2, rel=0.01)
    assert abs(lines(after[200:], 200 / 4000)[0]) == pytest.approx(0.4, rel=0.01)
