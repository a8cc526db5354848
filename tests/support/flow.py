# SPDX-License-Identifier: GPL-3.0-or-later
"""Running blocks in real flowgraphs."""

import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio.hilbert import hilbert_python

_SUFFIX = {1: "b", 2: "s", 4: "f", 8: "c"}


def source(x, item_size, tags=(), repeat=False):
    values = np.asarray(x)
    values = values.view(np.uint8) if item_size == 1 else values
    return getattr(blocks, f"vector_source_{_SUFFIX[item_size]}")(
        values.tolist(), repeat, 1, list(tags)
    )


def sink_for(block, port=0):
    return getattr(
        blocks, f"vector_sink_{_SUFFIX[block.output_signature().sizeof_stream_item(port)]}"
    )()


def buffers(*started):
    """The size of each block's output buffer, in items."""
    return [hilbert_python._buffer_items(block) for block in started]


def data(sink):
    return np.array(sink.data(), "c8" if isinstance(sink, blocks.vector_sink_c) else "f4")


def input_size(block):
    return block.input_signature().sizeof_stream_item(0)


def run_sinks(x, *chain, chunk=None, tags=(), ports=1):
    top = gr.top_block()
    sinks = [sink_for(chain[-1], port) for port in range(ports)]
    top.connect(source(x, input_size(chain[0]), tags), *chain)
    for port, sink in enumerate(sinks):
        top.connect((chain[-1], port), sink)
    for block in chain if chunk else ():
        block.set_max_noutput_items(chunk)
    top.run()
    return sinks


def finish(top):
    """As top.run(), but a stall fails the test."""
    top.start()
    waiting = threading.Thread(target=top.wait, daemon=True)
    waiting.start()
    waiting.join(30)
    stalled = waiting.is_alive()
    top.stop()
    assert not stalled


def run(x, *chain, **how):
    return data(run_sinks(x, *chain, **how)[0])


def tag(offset, key, value=None):
    made = gr.tag_t()
    made.offset, made.key = offset, pmt.intern(key)
    made.value = (
        value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(offset if value is None else value)
    )
    return made


def tags_of(sink, key):
    return [
        (t.offset, pmt.to_python(t.value))
        for t in sink.tags()
        if pmt.symbol_to_string(t.key) == key
    ]


def send(block, message=None, **entries):
    block.to_basic_block()._post(
        pmt.intern("cmd"), pmt.to_pmt(entries) if message is None else message
    )


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)


class Feed(gr.sync_block):
    """A source that waits to be given its samples, and tags the last of each lot."""

    def __init__(self, dtype):
        super().__init__("feed", None, [dtype])
        self._waiting = []

    def give(self, samples):
        self._waiting = samples

    def work(self, _, outputs):
        count = min(len(self._waiting), len(outputs[0]))
        if count == 0:
            time.sleep(0.001)
            return 0
        outputs[0][:count], self._waiting = self._waiting[:count], self._waiting[count:]
        if len(self._waiting) == 0:
            self.add_item_tag(0, self.nitems_written(0) + count - 1, pmt.intern("last"), pmt.PMT_T)
        return count


class Live:
    """A block on an endless, repeating input. `take()` returns its output from now on."""

    def __init__(self, block, period):
        self.block, self.top, self._sink = block, gr.top_block(), sink_for(block)
        size = input_size(block)
        self.top.connect(
            source(period, size, repeat=True), blocks.throttle(size, 2e6), block, self._sink
        )

    def __enter__(self):
        self.top.start()
        wait_until(lambda: self.block.nitems_written(0) > 0)
        return self

    def __exit__(self, *_):
        self.top.stop()
        self.top.wait()

    def take(self, count=20_000):
        first = self.block.nitems_written(0) + 8192  # beyond a call that is under way
        wait_until(lambda: self._sink.nitems_read(0) >= first + count)
        return data(self._sink)[first : first + count]

    def everything(self):
        return data(self._sink)
