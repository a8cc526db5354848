# SPDX-License-Identifier: GPL-3.0-or-later
"""Packed streams for a Channel Sink, and the files that it leaves."""

import os
from collections import deque

import numpy as np
import pmt
import soundfile
from gnuradio import blocks, gr

from .flow import finish, tag, wait_until

NOON = 1_714_996_800  # 2024-05-06 12:00:00 UTC
_WAKE = pmt.intern("wake")


def sound(count, channels, seed=1):
    """Noise that 16 bits hold exactly, and its codes."""
    codes = np.random.default_rng(seed).integers(-16000, 16000, (count, channels), "i2")
    return (codes / 32767).astype("f4"), codes


def of_channel(offset, key, channel, value=None):
    return tag(offset, f"channel_{key}", pmt.make_tuple(pmt.from_long(channel), pmt.to_pmt(value)))


def transmission(channel, first, end):
    return [of_channel(first, "squelch_sob", channel), of_channel(end, "squelch_eob", channel)]


def rx_time(offset, whole, fraction=0.0):
    return tag(offset, "rx_time", pmt.make_tuple(pmt.from_uint64(whole), pmt.from_double(fraction)))


def packed_source(x, tags=()):
    make = blocks.vector_source_c if np.iscomplexobj(x) else blocks.vector_source_f
    return make(x.ravel(), False, x.shape[1], list(tags))


def record(x, *chain, tags=(), chunk=None):
    """`x` has a row for each instant."""
    top = gr.top_block()
    if chunk:
        chain[-1].set_max_noutput_items(chunk)
    top.connect(packed_source(x, tags), *chain)
    finish(top)


def names(folder):
    """Of every file, hidden or not."""
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


def codes_in(path):
    return soundfile.read(path, dtype="int16")[0]


def wavs(folder):
    return {name: codes_in(folder / name) for name in names(folder)}


def assert_files(folder, expected):
    found = wavs(folder)
    assert {name: len(x) for name, x in found.items()} == {k: len(x) for k, x in expected.items()}
    for name, codes in expected.items():
        assert np.array_equal(found[name], codes), name


def logged(capfd):
    return "".join(capfd.readouterr()).splitlines()


def reader(path):
    return os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0)


class _Tap(gr.sync_block):
    def __init__(self, item):
        super().__init__("tap", None, [item])
        self.waiting = deque()
        self.message_port_register_in(_WAKE)  # an idle source sleeps, unless a message comes
        self.set_msg_handler(_WAKE, self.wake)

    def wake(self, _):
        pass

    def work(self, _, outputs):
        if not self.waiting:
            return 0
        samples, tags = self.waiting.popleft()
        count = min(len(samples), len(outputs[0]))
        outputs[0][:count] = samples[:count]
        for offset, key, value in tags:
            if offset < count:
                self.add_item_tag(0, self.nitems_written(0) + offset, key, value)
        if count < len(samples):
            later = [(offset - count, *rest) for offset, *rest in tags if offset >= count]
            self.waiting.appendleft((samples[count:], later))
        return count


class Running:
    """A sink in a flowgraph that runs, and waits to be given its samples."""

    def __init__(self, sink, item=None):
        self.sink, self.top = sink, gr.top_block()
        self.tap = _Tap(item or next(iter(sink.in_sig())))
        self.top.connect(self.tap, sink)

    def __enter__(self):
        self.top.start()
        return self

    def __exit__(self, *_):
        self.top.stop()
        self.top.wait()

    def give(self, samples, tags=()):
        """Returns when the sink has dealt with them. The tags count from the first."""
        goal = self.sink.nitems_read(0) + len(samples)
        self.tap.waiting.append((samples, [(t.offset, t.key, t.value) for t in tags]))
        self.tap.to_basic_block()._post(_WAKE, pmt.PMT_NIL)
        wait_until(lambda: self.sink.nitems_read(0) >= goal)
