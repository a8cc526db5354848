# SPDX-License-Identifier: GPL-3.0-or-later
"""The writers need no recording, and no command."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
from gnuradio.hilbert import recordings
from gnuradio.hilbert.recordings import writers
from gnuradio.hilbert.recordings.metadata import Capture, Metadata
from gnuradio.hilbert.recordings.staging import Staging
from support.recordings import RATE, Z, put


def write(path, samples, *source, **more):
    signal, notes = writers.Signal(RATE, np.iscomplexobj(samples), **more), []
    with Staging() as staging:
        writer = writers.Writer(str(path), signal, staging.create, notes.append, *source)
        writer.write(samples)
        writer.finish()
    return notes


@pytest.mark.parametrize("suffix", [".wav", ".npy", ".sigmf-meta", ".cs16"])
def test_what_is_written_in_any_thread_reads_back(suffix, tmp_path):
    with ThreadPoolExecutor() as pool:
        assert pool.submit(write, tmp_path / f"a{suffix}", Z.astype("c8")).result() == []
    with recordings.open(tmp_path / f"a{suffix}", rate=RATE, iq=True) as recording:
        assert np.array_equal(recording.read(), Z)


def test_sigmf_states_the_frequency_and_time_that_it_is_given(tmp_path):
    source = Metadata((Capture(freq=7e6, time="2024-05-06T07:08:09Z"),))
    write(tmp_path / "a.sigmf-data", Z.astype("c8"), source, shift=500)
    with recordings.open(tmp_path / "a.sigmf-meta") as recording:
        assert (recording.input_freq, recording.start_time.minute) == (7_000_500, 8)


def test_a_16_bit_wav_is_limited_and_never_wrapped(tmp_path):
    (note,) = write(tmp_path / "a.wav", np.array([1, -1, 1.2, -1.2], "f4"), audio=True)
    codes, _ = soundfile.read(tmp_path / "a.wav", dtype="i2")
    assert codes.tolist() == [32767, -32767, 32767, -32768]
    assert "2 of its samples had to be clipped" in note


@pytest.mark.parametrize("suffix", [".wav", ".npy", ".s16"])
def test_a_header_and_encoded_samples_make_a_file(suffix, tmp_path):
    signal = writers.Signal(RATE, False, audio=True)
    codes, _ = writers.encoding(suffix, signal).encode(Z.real[:, None])
    path = put(tmp_path / f"a{suffix}", writers.header(suffix, signal, len(Z)) + codes.tobytes())
    with recordings.open(path, rate=RATE) as recording:
        np.testing.assert_allclose(recording.read(), Z.real, atol=2**-15)
    assert recording.notes == []
