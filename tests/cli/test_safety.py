# SPDX-License-Identifier: GPL-3.0-or-later
"""Interruptions, full disks, absurd requests and long files."""

import os
import pty
import resource
import signal
import struct
import subprocess

import numpy as np
import pytest
from support.command import PROGRAM, measured, refusal, save, succeed
from support.flow import wait_until
from support.recordings import kiwi, npy, read, sigmf_meta, tar
from support.signals import cosine

RAW = ("--rate", "48k", "--format", "f32")
TONE = cosine(0.2, 100_000).astype("f4").tobytes()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("name", ["out.wav", "out.sigmf-meta"])
def test_an_interruption_keeps_what_was_heard_and_harms_nothing(number, name, tmp_path):
    (tmp_path / name).write_bytes(b"precious")
    with subprocess.Popen(
        [*PROGRAM, "analytic", "-", tmp_path / name, *RAW],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdin.write(TONE)  # and then the pipe stalls
        process.stdin.flush()
        wait_until(lambda: sum(path.stat().st_size for path in tmp_path.iterdir()) > 100_000)
        process.send_signal(number)
        assert process.wait(10) == 130
        line = process.stderr.read().decode().splitlines()[-1]
    kept = tmp_path / name.replace("out", "out-1")
    assert line.startswith("gr_hilbert: interrupted; ")
    assert str(kept) in line
    assert len(read(kept).samples) == len(TONE) // 4
    assert {key: data for key, data in contents(tmp_path).items() if "out-1." not in key} == {
        name: b"precious"
    }


@pytest.mark.parametrize(
    "words", [("analytic",), ("demod", "am", "--center", "9600", "--bandwidth", "4k")]
)
@pytest.mark.parametrize("name", ["out.wav", "out.sigmf-data"])
def test_a_write_that_fails_leaves_nothing_and_harms_nothing(words, name, tmp_path):
    """A limit on file size stands in for a full disk. It is high enough for GNU Radio's buffers."""
    (tmp_path / name).write_bytes(b"precious")
    line = refusal(
        *words,
        "-",
        tmp_path / name,
        *RAW,
        input=TONE * 30,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5_000_000,) * 2),
    )
    assert line == f"gr_hilbert: {tmp_path / name}: File too large"
    assert contents(tmp_path) == {name: b"precious"}


def test_a_full_device_is_named():
    with open("/dev/full", "wb") as full:
        result = subprocess.run(
            [*PROGRAM, "analytic", "-", "-", *RAW],
            input=TONE,
            stdout=full,
            stderr=subprocess.PIPE,
            check=False,
        )
    assert (result.returncode, result.stderr) == (
        1,
        b"gr_hilbert: standard output: No space left on device\n",
    )


def test_a_reader_that_leaves_ends_it_quietly(tmp_path):
    (tmp_path / "in.f32").write_bytes(TONE * 10)
    with subprocess.Popen(
        [*PROGRAM, "analytic", tmp_path / "in.f32", "-", *RAW],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.read(8)
        process.stdout.close()
        assert (process.wait(10), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_the_input_is_known_under_another_name(link, tmp_path):
    link(save(tmp_path / "in.wav", cosine(0.1, 100), 8000), tmp_path / "out.wav")
    assert "is the input file" in refusal("analytic", tmp_path / "in.wav", tmp_path / "out.wav")


def test_long_work_shows_progress_on_a_terminal_only(tmp_path):
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*PROGRAM, "analytic", "-", tmp_path / "out.cf32", *RAW],
        stdin=subprocess.PIPE,
        stderr=theirs,
    ) as process:
        os.close(theirs)
        process.stdin.write(TONE)
        process.stdin.flush()
        assert b"working: " in os.read(ours, 100)
    os.close(ours)
    assert b"\r" not in succeed("analytic", "-", tmp_path / "out.cf32", *RAW, input=TONE).stderr


# Processor seconds and peak memory, measured by a small parent, since a child's peak starts
# at its parent's. The address space is capped, so that a runaway fails and takes no machine down.
def header(channels=1, rate=8000, format_size=16):
    form = struct.pack("<HHIIHH", 1, channels, rate, 0, 2 * channels % 65536, 16)
    return (
        b"RIFF\xff\xff\xff\xffWAVEfmt "
        + struct.pack("<I", format_size)
        + form
        + b"data\xff\xff\xff\xff"
        + bytes(4000)
    )


ABSURD = {
    "65535 channels": ("in.wav", header(channels=65535), ("analytic",)),
    "a 4 GiB format chunk": ("in.wav", header(format_size=0xFFFFFFF0), ("analytic",)),
    "endless empty chunks": ("in.wav", header()[:36] + b"JUNK\0\0\0\0" * 2_000_000, ("analytic",)),
    "a rate of 4e9": ("in.wav", header(rate=0xFFFFFFFF), ("ssb", "usb")),
    "1e12 channels": (
        "in.sigmf-meta",
        b'{"global": {"core:datatype": "ri8", "core:num_channels": 1e12}}',
        ("analytic",),
    ),
    "deep nesting": ("in.sigmf-meta", b"[" * 1_000_000, ("analytic",)),
    "too many taps": ("in.wav", header(), ("analytic", "--low-edge", "1e-6")),
    "too much decimation": (
        "in.wav",
        header(),
        ("downconvert", "--center", "1k", "--bandwidth", "1e-9", "--decimation", "1000000000"),
    ),
    "too sharp": (
        "in.wav",
        header(),
        ("demod", "am", "--center", "1k", "--bandwidth", "0.001", "--measure"),
    ),
    "too fast": (
        "in.wav",
        header(),
        ("downconvert", "--center", "1k", "--bandwidth", "1k", "--out-rate", "1e15"),
    ),
}


@pytest.mark.parametrize("case", ABSURD)
def test_the_absurd_is_refused_before_any_work(case, tmp_path):
    name, data, words = ABSURD[case]
    (tmp_path / name).write_bytes(data)
    _, starting, _, _ = measured("--version")
    status, seconds, mebibytes, said = measured(*words, tmp_path / name, tmp_path / "out.wav")
    assert (status, len(said.splitlines())) == (1, 1), said
    assert seconds - starting < 1  # of processor time, which a busy machine does not stretch
    assert mebibytes < 150


COMMANDS = [
    ("analytic",),
    ("demod", "fm"),
    ("downconvert", "--center", "100k", "--bandwidth", "20k", "--out-rate", "48k"),
    ("shift", "--freq", "1k"),
    ("ssb", "usb", "--method", "iir"),
]


@pytest.mark.parametrize("words", COMMANDS, ids=lambda words: words[0])
@pytest.mark.parametrize("millions", [2, pytest.param(20, marks=pytest.mark.soak)])
def test_memory_does_not_grow_with_the_file(words, millions, tmp_path):
    piece, peaks = np.rint(9000 * cosine(0.1, 1_000_000)).astype("<i2").tobytes(), []
    for pieces in (millions, 10 * millions):
        (tmp_path / "in.s16").write_bytes(piece * pieces)
        status, _, mebibytes, said = measured(
            *words, tmp_path / "in.s16", tmp_path / "out.wav", "--rate", "1M"
        )
        assert status == 0, said
        peaks.append(mebibytes)
    for path in tmp_path.iterdir():
        path.unlink()
    assert peaks[1] < min(1.15 * peaks[0], 300)


LONG = {
    "kiwi.wav": kiwi,
    "planes.npy": lambda data: npy(np.frombuffer(data, "<i2").reshape(2, -1)),
    "in.sigmf": lambda data: tar(
        {"a.sigmf-data": data, "a.sigmf-meta": sigmf_meta(datatype="ci16_le")}
    ),
}


@pytest.mark.parametrize("name", LONG)
def test_memory_does_not_grow_with_a_file_of_many_parts(name, tmp_path):
    peaks = []
    for size in (4_000_000, 40_000_000):
        (tmp_path / name).write_bytes(LONG[name](bytes(size)))
        channel = ("--rate", "1M", "--center", "100k", "--bandwidth", "20k", "--decimation", 16)
        status, _, mebibytes, said = measured(
            "downconvert", tmp_path / name, tmp_path / "out.npy", *channel
        )
        assert status == 0, said
        peaks.append(mebibytes)
    assert peaks[1] < 1.15 * peaks[0]
