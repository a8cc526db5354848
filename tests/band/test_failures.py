# SPDX-License-Identifier: GPL-3.0-or-later
"""The Channel Sink on a disk that fails it, and at the limit on open files."""

import contextlib
import errno
import os
import resource
import shutil
import subprocess

import numpy as np
import pytest
from gnuradio import hilbert
from gnuradio.hilbert.recordings.channels.recorder import Recorder
from support.band import (
    NOON,
    Running,
    assert_files,
    logged,
    names,
    of_channel,
    reader,
    record,
    sound,
    transmission,
    wavs,
)

RATE = 8000
X, CODES = sound(6 * RATE, 1)
A = CODES[:, 0]


def sink(folder, **how):
    return hilbert.channel_sink_f(folder / "{time:%S}.wav", RATE, [0], start_time=NOON, **how)


@contextlib.contextmanager
def limited(kind, value):
    before = resource.getrlimit(kind)
    resource.setrlimit(kind, (value, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(kind, before)


@pytest.fixture
def small_disk(tmp_path):
    command = ["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", tmp_path]
    if not shutil.which("mount") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("needs the right to mount a tmpfs")
    yield tmp_path
    subprocess.run(["umount", tmp_path], check=True)


def test_a_full_disk_loses_no_finished_file_and_recording_goes_on_when_it_is_freed(
    small_disk, capfd
):
    with Running(sink(small_disk, split=2)) as running:
        running.give(X[: 3 * RATE])
        with pytest.raises(OSError, match="No space"):
            (small_disk / "other").write_bytes(bytes(1 << 20))
        running.give(X[3 * RATE :])
        running.give(X[:RATE])
        (small_disk / "other").unlink()
        running.give(X[: 3 * RATE])
    cut = len(wavs(small_disk)["02.wav.partial"])
    assert RATE <= cut < 2 * RATE
    expected = {"00.wav": A[: 2 * RATE], "02.wav.partial": A[2 * RATE :][:cut]}
    expected |= {"07.wav.partial": A[:RATE], "08.wav": A[RATE : 3 * RATE]}
    assert_files(small_disk, expected)
    first, last = logged(capfd)
    assert ":error: " in first
    assert "02.wav: No space left on device" in first
    assert "failed 4 times" in last


def test_a_file_at_the_size_limit_keeps_its_whole_samples_and_another_follows(tmp_path):
    with limited(resource.RLIMIT_FSIZE, 80 + 2 * 20_000 + 1):
        record(X[: 5 * RATE], sink(tmp_path))
    assert_files(tmp_path, {"00.wav.partial": A[:20_000], "03.wav": A[3 * RATE : 5 * RATE]})
    assert (tmp_path / "00.wav.partial").stat().st_size == 80 + 2 * 20_000


def test_a_transmission_after_a_failed_one_is_whole(tmp_path):
    tags = [*transmission(0, 0, 2 * RATE), *transmission(0, 3 * RATE, 3 * RATE + 500)]
    with limited(resource.RLIMIT_FSIZE, 80 + 2 * 1000):
        record(X, sink(tmp_path, split="squelch"), tags=tags)
    expected = {"00.wav.partial": A[:1000], "01.wav.partial": A[RATE:][:1000]}
    assert_files(tmp_path, expected | {"03.wav": A[3 * RATE :][:500]})


@pytest.mark.parametrize("is_freed", [True, False])
def test_a_file_whose_folder_has_no_room_for_its_name_is_kept(is_freed, tmp_path, capfd):
    def refuse(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch, Running(sink(tmp_path, split=1)) as running:
        patch.setattr(os, "link", refuse)
        patch.setattr(os, "rename", refuse)
        running.give(X[:RATE])
        (hidden,) = names(tmp_path)
        if is_freed:
            patch.undo()
    assert_files(tmp_path, {"00.wav" if is_freed else hidden: A[:RATE]})
    assert (hidden in "".join(logged(capfd))) != is_freed


def test_a_folder_that_cannot_be_made_is_refused_at_once(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(NotADirectoryError, match="file"):
        sink(tmp_path / "file/more")


def test_a_folder_that_cannot_be_written_to_is_refused_at_once(small_disk):
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    with pytest.raises(PermissionError, match="cannot be written to"):
        sink(small_disk / "new")


def test_one_channels_bad_folder_costs_the_others_nothing(tmp_path):
    recorder = Recorder(tmp_path / "{channel}/a.wav", RATE, [7, 14])
    (tmp_path / "0").touch()
    errors = recorder.write(np.tile(X[: RATE + 5], 2)).errors + recorder.close().errors
    assert [error.filename for error in errors] == [str(tmp_path / "0/a.wav")] * 2
    assert_files(tmp_path / "1", {"a.wav": A[: RATE + 5]})


def test_a_folder_that_is_removed_is_made_again(tmp_path, capfd):
    with Running(sink(tmp_path / "new")) as running:
        running.give(X[:RATE])
        shutil.rmtree(tmp_path / "new")
        running.give(X[RATE:])
    assert_files(tmp_path, {"new/02.wav": A[2 * RATE :]})
    assert "00.wav: No such file" in logged(capfd)[0]


def test_1024_files_grow_under_a_limit_of_1024_open_files(tmp_path, capfd):
    x, codes = sound(250, 1024)
    with limited(resource.RLIMIT_NOFILE, 1024):
        record(x, hilbert.channel_sink_f(tmp_path / "{channel}.s16", 100, range(1024)))
    found = [np.fromfile(tmp_path / f"{channel}.s16", "i2") for channel in range(1024)]
    assert np.abs(np.transpose(found) - codes).max() <= 1  # its full scale is 32768
    assert logged(capfd) == []


def test_1024_pipes_with_few_readers_work_under_that_limit(tmp_path, capfd):
    x, _ = sound(250, 1024)
    for channel in range(1024):
        os.mkfifo(tmp_path / f"{channel}.f32")
    with reader(tmp_path / "0.f32") as first, reader(tmp_path / "1023.f32") as last:
        with limited(resource.RLIMIT_NOFILE, 1024):
            record(x, hilbert.channel_sink_f(tmp_path / "{channel}.f32", 100, range(1024)))
        assert (first.read(), last.read()) == (x[:, 0].tobytes(), x[:, 1023].tobytes())
    assert (names(tmp_path), logged(capfd)) == ([], [])


def test_readers_beyond_the_limit_leave_room_for_files(tmp_path, capfd):
    """Another process reads, for its pipes would count against the limit here."""
    count, x = 299, sound(250, 300)[0]
    for channel in range(count):
        os.mkfifo(tmp_path / f"{channel}.f32")
    script = f"for ((n = 0; n < {count}; n++)); do exec {{fd}}<>$n.f32; done; echo; read"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(["bash", "-c", script], cwd=tmp_path, **pipes) as readers:
        readers.stdout.readline()
        made = hilbert.channel_sink_f(tmp_path / "{channel}.f32", 100, range(300), split="squelch")
        with limited(resource.RLIMIT_NOFILE, 304):
            record(x, made, tags=[of_channel(0, "squelch_sob", count)])
    assert (tmp_path / f"{count}.f32").read_bytes() == x[:, count].tobytes()
    (line,) = logged(capfd)
    assert "the limit on open files allows only 266 pipes" in line
