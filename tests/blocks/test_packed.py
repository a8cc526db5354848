# SPDX-License-Identifier: GPL-3.0-or-later
"""All channels on one port, worker threads, and channels that sleep."""

import os
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, hilbert
from support.flow import data, finish, run_sinks, send, source, tag, tags_of
from support.radio import modulated, station
from support.signals import cosine, noise

RATE, AUDIO = 960_000, 8000


def dials(count):
    return [-450e3 + 900e3 / count * n for n in range(count)]


def band(count, seconds=0.5):
    """Every third channel has FM from 0.2 to 0.4 s."""
    n = int(seconds * RATE)
    over = modulated("fm", cosine(500 / RATE, n), RATE, 2000) * (
        np.abs(np.arange(n) / RATE - 0.3) < 0.1
    )
    z = sum(over * station(dial, RATE, n, 0.02) for dial in dials(count)[::3])
    return (z + 0.002 * noise(n, "c8")).astype("c8")


def make(module, what, count, **more):
    if what == "tuner":
        return module.tuner_cc(RATE, dials(count), 6000, AUDIO, **more)
    return module.receiver_cf(RATE, dials(count), what, AUDIO, squelch_snr_db=6, **more)


def run_packed(z, block, count, tags=()):
    size = block.output_signature().sizeof_stream_item(0) // count
    top, sink = gr.top_block(), (blocks.vector_sink_c if size == 8 else blocks.vector_sink_f)(count)
    top.connect(source(z, 8, tags), block, sink)
    finish(top)
    return sink


@pytest.mark.parametrize("count", [1, 3, 21])
@pytest.mark.parametrize("what", ["tuner", "usb", "nfm"])
def test_a_packed_port_has_the_separate_ports_values_bit_for_bit(what, count):
    z = band(count)
    apart = np.array([data(each) for each in run_sinks(z, make(hilbert, what, count), ports=count)])
    assert apart.any()
    packed = data(run_packed(z, make(hilbert, what, count, packed=True), count))
    assert packed.tobytes() == apart.T.tobytes()
    assert make(hilbert.kernel, what, count, packed=True).process(z).tobytes() == packed.tobytes()


def test_vector_to_streams_takes_it_apart():
    z, top = band(5, 0.1), gr.top_block()
    split, sinks = blocks.vector_to_streams(8, 5), [blocks.vector_sink_c() for _ in range(5)]
    top.connect(source(z, 8), make(hilbert, "tuner", 5, packed=True), split)
    for port, sink in enumerate(sinks):
        top.connect((split, port), sink)
    finish(top)
    expected = make(hilbert.kernel, "tuner", 5).process(z)
    assert np.array([data(sink) for sink in sinks]).tobytes() == expected.tobytes()


def test_a_channels_tags_say_which_and_the_streams_tags_come_once():
    z, count = band(12), 12
    apart = run_sinks(z, make(hilbert, "nfm", count), ports=count)
    packed = run_packed(z, make(hilbert, "nfm", count, packed=True), count, [tag(9, "mark")])
    for key in ("squelch_sob", "squelch_eob"):
        expected = sorted((at, n) for n, sink in enumerate(apart) for at, _ in tags_of(sink, key))
        assert [n for _, n in sorted(expected, key=lambda each: each[1])] == [0, 3, 6, 9]
        assert sorted((at, value[0]) for at, value in tags_of(packed, f"channel_{key}")) == expected
        assert not tags_of(packed, key)
    assert len(tags_of(packed, "mark")) == 1


def test_a_retuning_is_tagged_with_its_channel_and_never_as_the_whole_streams():
    tuner = make(hilbert, "tuner", 12, packed=True)
    send(tuner, freq=1234.0, channel=5, offset=48_000)
    sink = run_packed(band(12, 0.1), tuner, 12, [tag(0, "rx_freq", pmt.from_double(0))])
    assert tags_of(sink, "channel_rx_freq")[-1][1] == (5, 1234)
    assert not tags_of(sink, "rx_freq")


@pytest.mark.parametrize("what", ["tuner", "usb", "sam", "nfm"])
def test_any_number_of_threads_gives_the_same_bits(what, instruction_set):
    z, outputs = band(43), set()
    for threads in (1, 2, 5, 0):
        radio = make(hilbert.kernel, what, 43, threads=threads)
        before = radio.process(z[:250_001])
        radio.set_freq(dials(43)[3] + 50, channel=3)
        radio.set_bandwidth(3000)
        outputs.add(np.hstack([before, radio.process(z[250_001:])]).tobytes())
    assert len(outputs) == 1


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="needs /proc")
def test_idle_workers_sleep_and_end_with_their_kernel():
    before = set(os.listdir("/proc/self/task"))
    radio = make(hilbert.kernel, "tuner", 64, threads=3)
    radio.process(band(64, 0.05))
    workers = set(os.listdir("/proc/self/task")) - before
    assert len(workers) == 2
    time.sleep(0.2)
    for worker in workers:
        with open(f"/proc/self/task/{worker}/stat") as stat:
            assert stat.read().rpartition(")")[2].split()[0] == "S"
    del radio
    time.sleep(0.05)
    assert not workers & set(os.listdir("/proc/self/task"))


@pytest.mark.parametrize("threads", [-1, 1.5, 10_000])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(ValueError, match="threads"):
        make(hilbert, "tuner", 2, threads=threads)


@pytest.mark.parametrize("mode", ["usb", "am", "nfm"])
def test_a_sleeping_channel_wakes_for_its_first_syllable(mode):
    n, start = RATE, 0.6
    wave = modulated(mode.removeprefix("n"), cosine(800 / RATE, n), RATE, 3000)
    z = 0.02 * wave * (np.arange(n) > start * RATE) * station(dials(40)[17], RATE, n)
    radio = make(hilbert.kernel, mode, 40)
    y = radio.process((z + 0.002 * noise(n, "c8")).astype("c8"))
    assert not np.delete(y, 17, 0).any()
    heard = np.abs(y[17, round(radio.delay() * AUDIO / RATE) :])
    assert not heard[: int((start - 0.02) * AUDIO)].any()
    assert np.flatnonzero(heard > heard[-800:].max() / 2)[0] / AUDIO < start + 0.02


def test_a_channel_that_comes_back_into_the_input_is_heard_again():
    n, radio = RATE // 4, hilbert.kernel.receiver_cf(RATE, dials(16), "usb", AUDIO)
    z = station(dials(16)[2] + 1000, RATE, n, 0.1).astype("c8")
    radio.set_input_freq(5e6)
    assert not radio.process(z)[:, 800:].any()
    radio.set_input_freq(0)
    assert np.abs(radio.process(z)[2, -400:]).max() == pytest.approx(0.5, rel=0.1)
