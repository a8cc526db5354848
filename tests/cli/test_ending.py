# SPDX-License-Identifier: GPL-3.0-or-later
"""A signal ends a recording from a pipe as the pipe's own end would, and abandons other work."""

import contextlib
import fcntl
import json
import os
import pty
import signal
import subprocess
import sys
import termios

import numpy as np
import pytest
import soundfile
from support.command import PROGRAM, run
from support.flow import wait_until
from support.recordings import streamed_flac
from support.signals import cosine

RAW = ("--rate", "8k", "--format", "f32")
SAMPLES = ((0.4 + 0.2 * cosine(0.02, 20_000)) * cosine(0.25, 20_000)).astype("f4")  # 2.5 s of AM
AM = SAMPLES.tobytes()
TUNED = ("--center", "2k", "--bandwidth", "1k")


@contextlib.contextmanager
def started(*words, **how):
    how = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE} | how
    with subprocess.Popen([*PROGRAM, *map(str, words)], **how) as process:
        try:
            yield process
        finally:
            process.kill()


def give(pipe, data=AM):
    """Returns once all is read. The pipe stays open, as a radio's does."""
    pipe.write(data)
    pipe.flush()
    wait_until(lambda: fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)) == bytes(4))


def stop(process, number=signal.SIGINT):
    """Returns what it said."""
    process.send_signal(number)
    assert process.wait(60) == 130
    return process.stderr.read().decode()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("command", "name", "more"),
    [
        (("shift",), "out.npy", ("--freq", 50)),
        (("ssb", "usb"), "out.cs16", ()),
        (("downconvert",), "out_{freq}.sigmf-meta", (*TUNED, "--center", "1k")),
        (("demod", "am"), "out_{freq}.wav", (*TUNED, "--center", "1k")),
        (("demod", "am"), "out.wav", ()),  # which is still listening for its carrier
    ],
    ids=["shift", "ssb", "downconvert", "demod", "untuned"],
)
def test_what_is_kept_is_what_a_file_of_those_samples_gives(command, name, more, tmp_path):
    for folder in ("live", "file"):
        (tmp_path / folder).mkdir()
    with started(*command, "-", tmp_path / "live" / name, *RAW, *more) as process:
        give(process.stdin)
        said = stop(process, signal.SIGTERM)
    (tmp_path / "in").write_bytes(AM)
    run(*command, tmp_path / "in", tmp_path / "file" / name, *RAW, *more)
    assert contents(tmp_path / "live") == contents(tmp_path / "file")
    assert all(kept in said.splitlines()[-1] for kept in contents(tmp_path / "live"))


def test_a_named_pipe_with_a_plot_and_older_files(tmp_path):
    older = dict.fromkeys(["out.sigmf-meta", "out-1.sigmf-data", "out.png"], b"precious")
    for name, data in older.items():
        (tmp_path / name).write_bytes(data)
    os.mkfifo(tmp_path / "in")
    words = ("demod", "am", "in", "out.sigmf-data", *RAW, "--plot", "out.png", "--quiet")
    with started(*words, cwd=tmp_path) as process, open(tmp_path / "in", "wb") as pipe:
        give(pipe)
        (line,) = stop(process).splitlines()
    (tmp_path / "in").unlink()
    found, new = contents(tmp_path), ["out-1.png", "out-2.sigmf-data", "out-2.sigmf-meta"]
    assert found == older | {name: found[name] for name in new}
    assert all(name in line for name in new)
    assert found["out-1.png"].endswith(b"IEND\xaeB`\x82")
    assert len(found["out-2.sigmf-data"]) == len(AM)


def test_scan_lists_what_it_has_heard():
    with started("scan", "-", *RAW, "--json", stdout=subprocess.PIPE) as process:
        give(process.stdin)
        stop(process)
        assert json.load(process.stdout)[0]["freq"] == pytest.approx(2000, abs=5)


@pytest.mark.parametrize("states_its_length", [False, True])
def test_a_flac_that_is_still_being_stored_is_kept(states_its_length, tmp_path):
    data = bytearray(streamed_flac(SAMPLES)[:-50])
    data[22] = states_its_length  # far more than has come
    with started("analytic", "-", tmp_path / "out.wav") as process:
        give(process.stdin, data)
        stop(process)
    assert soundfile.info(tmp_path / "out.wav").frames == 16_384  # its whole blocks


def test_one_ctrl_c_may_end_the_producer_the_player_and_the_log_too(tmp_path):
    (tmp_path / "in").write_bytes(AM * 2)
    line = 'cat in - | "$@" 2> >(cat >/dev/null) | cat >heard'
    words = ("demod", "am", "-", "-", *RAW, *TUNED, "--plot", "out.png")
    with subprocess.Popen(
        ["bash", "-c", line, "bash", *PROGRAM, *words],
        cwd=tmp_path,
        stdin=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as shell:
        wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("heard")))
        os.killpg(shell.pid, signal.SIGINT)
        wait_until((tmp_path / "out.png").exists)
    assert (tmp_path / "out.png").read_bytes().endswith(b"IEND\xaeB`\x82")


def test_a_terminal_that_hangs_up_and_signals_twice_loses_nothing(tmp_path):
    ours, theirs = pty.openpty()
    with started("demod", "am", "-", tmp_path / "out.wav", *RAW, stderr=theirs) as process:
        give(process.stdin)
        os.close(ours)
        os.close(theirs)
        wait_until(lambda: process.send_signal(signal.SIGHUP) or process.poll() is not None)
    assert process.returncode == 130
    assert soundfile.info(tmp_path / "out.wav").frames == len(SAMPLES)


def test_a_producer_that_never_pauses_is_left_in_mid_sample(tmp_path):
    endless = "import os\nwhile True: os.write(1, bytes(999))"
    with (
        subprocess.Popen(
            [sys.executable, "-c", endless], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as producer,
        started("analytic", "-", tmp_path / "out.npy", *RAW, stdin=producer.stdout) as process,
    ):
        wait_until(lambda: any(path.stat().st_size > 10_000 for path in tmp_path.iterdir()))
        stop(process)
    assert np.load(tmp_path / "out.npy").nbytes == (tmp_path / "out.npy").stat().st_size - 128


def test_with_nothing_heard_nothing_is_left(tmp_path):
    with started("analytic", "-", tmp_path / "out.wav", *RAW) as process:
        give(process.stdin, b"\1")
        assert stop(process) == "gr_hilbert: interrupted; standard input holds no samples\n"
    assert contents(tmp_path) == {}


def test_a_stalled_reader_of_the_output_does_not_hold_it_up():
    with started("analytic", "-", "-", *RAW, stdout=subprocess.PIPE) as process:
        give(process.stdin)
        assert stop(process) == "gr_hilbert: interrupted\n"


@pytest.mark.parametrize("source", ["in", "-"])
def test_with_a_file_as_input_nothing_is_left(source, tmp_path):
    (folder := tmp_path / "out").mkdir()
    (folder / "out.wav").write_bytes(b"precious")
    with open(tmp_path / "in", "wb+") as file:
        file.truncate(1 << 36)  # sparse
        words = ("downconvert", source, folder / "out.wav", *RAW, "--center", "2k")
        words += ("--bandwidth", 4, "--decimation", 1000)
        with started(*words, stdin=file, cwd=tmp_path) as process:
            wait_until(lambda: len(list(folder.iterdir())) > 1)
            assert stop(process).endswith("gr_hilbert: interrupted\n")
    assert contents(folder) == {"out.wav": b"precious"}
