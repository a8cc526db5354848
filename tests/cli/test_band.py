# SPDX-License-Identifier: GPL-3.0-or-later
"""Ranges of dials, and a file for each transmission or period."""

import os
import resource
import signal
import subprocess
import threading
import time

import numpy as np
import pytest
import soundfile
from support.command import PROGRAM, call, load, run, save, succeed
from support.signals import cosine, phasor
from support.stations import frequency_modulated, hiss

RATE, AUDIO = 200_000, 8000
NAME = "SDRSharp_20260102_030405Z_446100000Hz_IQ.wav"
CALLS = [(-25e3, 1.0, 2.0, 600), (12.5e3, 0.7, 3.0, 1000), (-25e3, 3.0, 3.2, 1400)]
GRID = ("--rf", "446.05M:446.15M:12.5k", "--out-rate", AUDIO)
SCANNER = (*GRID, "--squelch-snr", 8, "--split", "squelch")


def pitch(y):
    return np.abs(np.fft.rfft(y, 10 * AUDIO)).argmax() / 10


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    """Four seconds of noise, with the CALLS: offset, start, end and tone."""
    t = np.arange(4 * RATE) / RATE
    z = 0.003 * hiss(np.random.default_rng(1), len(t))
    for offset, start, end, tone in CALLS:
        wave = frequency_modulated(offset + 2000 * cosine(tone / RATE, len(t)), RATE)
        z += 0.1 * wave * ((start <= t) & (t < end))
    return save(tmp_path_factory.mktemp("band") / NAME, z, RATE)


def names(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


def test_a_scanner_writes_each_transmission_under_its_time_and_frequency(band, tmp_path):
    run("demod", "nfm", band, tmp_path / "{freq}/{time:%H%M%S.%f}.wav", *SCANNER)
    assert len(names(tmp_path)) == len(CALLS)
    for name, (offset, start, end, tone) in zip(names(tmp_path), sorted(CALLS), strict=True):
        freq, when = name.removesuffix(".wav").split("/")
        y = load(tmp_path / name)
        assert int(freq) == 446.1e6 + offset
        assert float(when) - 30405 == pytest.approx(start, abs=0.05)
        assert len(y) / AUDIO == pytest.approx(end - start, abs=0.08)
        assert pitch(y) == pytest.approx(tone, abs=3)
        assert soundfile.info(tmp_path / name).subtype == "PCM_16"


def test_short_transmissions_are_dropped_or_joined_by_the_hang(band, tmp_path):
    run("demod", "nfm", band, tmp_path / "a/{freq}_{time}.wav", *SCANNER, "--min-duration", 0.5)
    run("demod", "nfm", band, tmp_path / "b/{freq}_{time}.wav", *SCANNER, "--hang", 1.1)
    first, joined = (load(tmp_path / f / names(tmp_path / f)[0]) for f in "ab")
    assert len(names(tmp_path)) == 4
    assert len(first) < 1.1 * AUDIO < 2.9 * AUDIO < len(joined)


def test_a_band_with_no_transmission_says_so(band, tmp_path):
    quiet = ("--rf", "446.15M", "--squelch-snr", 8, "--split", "squelch")
    assert "never opened" in run("demod", "nfm", band, tmp_path / "{time}.wav", *quiet)
    assert names(tmp_path) == []


@pytest.mark.parametrize("command", [("demod", "usb"), ("downconvert", "--bandwidth", "3k")])
def test_periods_begin_at_multiples_of_utc_and_lose_no_sample(command, band, tmp_path):
    dials = ("--center", "-26k:-24k:2k", "--out-rate", AUDIO, "--split", 2)
    run(*command, band, tmp_path / "{channel}_{time:%M%S}.wav", *dials)
    assert names(tmp_path) == [f"{n}_040{second}.wav" for n in (0, 1) for second in (5, 6, 8)]
    assert [len(load(tmp_path / name)) / AUDIO for name in names(tmp_path)] == [1, 2, 1] * 2


def test_a_range_is_its_dials_one_by_one_with_any_number_of_threads(band, tmp_path):
    dials = [word for n in range(9) for word in ("--rf", 446.05e6 + 12.5e3 * n)]
    run("demod", "nfm", band, tmp_path / "a/{freq}.wav", *GRID, "--threads", 0)
    run("demod", "nfm", band, tmp_path / "b/{freq}.wav", *dials, "--out-rate", AUDIO)
    assert names(tmp_path / "a") == names(tmp_path / "b")
    assert len(names(tmp_path)) == 18
    for name in names(tmp_path / "a"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    assert pitch(load(tmp_path / "a/446112500.wav")[AUDIO : 3 * AUDIO]) == 1000


@pytest.mark.parametrize("split", [(), ("--split", 15)])
def test_1024_channels_need_no_more_than_1024_open_files(split, tmp_path):
    source = save(tmp_path / "in.wav", 0.5 * phasor(1000 / RATE, RATE // 4), RATE)
    dials = ("--iq", "--center", "-51.2k:51.1k:100", "--out-rate", AUDIO, *split)
    succeed(
        *("demod", "usb", source, tmp_path / "out/{freq}.wav", *dials),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (1024, 1024)),
    )
    assert len(names(tmp_path / "out")) == 1024
    assert pitch(load(tmp_path / "out/-500.wav")) == pytest.approx(1500, abs=1)


def test_a_named_pipe_gets_its_channel_beside_the_others_files(band, tmp_path):
    os.mkfifo(pipe := tmp_path / "446112500.s16")
    heard = []
    reader = threading.Thread(target=lambda: heard.append(pipe.read_bytes()), daemon=True)
    reader.start()
    succeed("demod", "nfm", band, tmp_path / "{freq}.s16", *GRID)
    reader.join(10)
    assert pipe.is_fifo()
    assert len(names(tmp_path)) == 8
    assert len(heard[0]) == (tmp_path / "446100000.s16").stat().st_size == 2 * 4 * AUDIO
    assert pitch(np.frombuffer(heard[0], "<i2")[AUDIO : 3 * AUDIO]) == 1000


def test_ctrl_c_in_mid_transmission_completes_its_file(band, tmp_path):
    given = ("--format", "cf32", "--rate", RATE, "--input-freq", "446.1M", *SCANNER)
    words = [*PROGRAM, *map(str, ("demod", "nfm", "-", tmp_path / "{freq}.wav", *given))]
    with subprocess.Popen(words, stdin=subprocess.PIPE) as child:
        child.stdin.write(load(band)[: int(2.5 * RATE)].astype("c8").tobytes())
        child.stdin.flush()
        for _ in range(600):
            if (tmp_path / "446075000.wav").exists():
                break
            time.sleep(0.05)
        assert not (tmp_path / "446112500.wav").exists()
        child.send_signal(signal.SIGINT)
        assert child.wait(30) == 130
    assert names(tmp_path) == ["446075000.wav", "446112500.wav"]
    assert len(load(tmp_path / "446112500.wav")) / AUDIO == pytest.approx(1.8, abs=0.05)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("{freq}.wav", ("--rf", "446.15M:446.05M:25k"), "FIRST"),
        ("{freq}.wav", ("--rf", "446.05M:446.15M:0"), "STEP"),
        ("{freq}.wav", ("--rf", "446.05M:446.15M"), "not a range"),
        ("{freq}.wav", ("--rf", "446.05M:446.15M:1"), "1024"),
        ("{freq}.wav", ("--rf", "446M:447M:100k"), "446.2"),
        ("{time}.wav", GRID, "{freq}"),
        ("{freq}.wav", (*GRID, "--split", "squelch"), "needs a squelch"),
        ("{freq}.wav", (*GRID, "--hang", 1), "needs a squelch"),
        ("{freq}.wav", (*GRID, "--split", 0), "split"),
        ("{freq}.wav", (*GRID, "--split", "often"), "squelch"),
        ("{freq}.wav", (*GRID, "--threads", -1), "threads"),
        ("{freq}.wav", (*GRID, "--out-format", "s16"), "--out-format"),
        ("{freq}.wav", (*GRID, "--split", 15, "--plot", "{freq}.png"), "--plot"),
    ],
)
def test_a_mistake_is_one_line_that_names_it(name, options, cause, band, tmp_path):
    status, said = call("demod", "nfm", band, tmp_path / name, *options)
    assert status in (1, 2)
    assert cause in said.splitlines()[-1]
    assert names(tmp_path) == []
