# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever is wired around them, blocks give what their kernels give, and never get stuck."""

import gc
import subprocess
import sys
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, hilbert
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from support.flow import Feed, buffers, data, finish, sink_for, source, wait_until
from support.signals import noise

RATE = 2.4e6


def stages(home, name):
    """A chain from I/Q at RATE back to the same, so that it can be joined with its input."""
    kind, size = name
    up = lambda factor: home.upconverter_cc(RATE, 0, RATE / factor / 4, factor)  # noqa: E731
    dials = [5e4 * i for i in range(size)]
    return {
        "balance": lambda: [home.iq_balance_cc(RATE)],
        "converters": lambda: [home.downconverter_cc(RATE, 1e5, RATE / size / 4, size), up(size)],
        "tuner": lambda: [home.tuner_cc(RATE, dials, 2e4, 48e3), up(50)],
        "receiver": lambda: [
            home.receiver_cf(RATE, dials, "am"),
            home.analytic_iir_fc([0.2, 0.7]),
            up(50),
        ],
    }[kind]()


def predicted(name, x):
    for kernel in stages(hilbert.kernel, name):
        x = np.atleast_2d(kernel.process(x))[0]
    return x


CHAINS = st.one_of(
    st.just(("balance", 1)),
    st.tuples(st.just("converters"), st.sampled_from([1, 7, 50, 1000])),
    st.tuples(st.sampled_from(["tuner", "receiver"]), st.sampled_from([1, 7, 8, 20])),
)
SIZES = st.sampled_from(
    [
        None,
        ("set_max_output_buffer", 2048),
        ("set_max_output_buffer", 4096),
        ("set_min_output_buffer", 100_000),
        ("set_max_noutput_items", 1000),
    ]
)


class Graph:
    """Chains in a row. Where one is `joined`, its own input is taken from its output."""

    def __init__(self, links):
        self.top, self.feed, self.sink = gr.top_block(), Feed(np.complex64), blocks.vector_sink_c()
        self.limited, end = [], self.feed
        for name, joined, stock_size, our_size in links:
            fork, before, ours = blocks.copy(8), blocks.copy(8), stages(hilbert, name)
            self.top.connect(end, fork, before, *ours)
            for port in range(1, ours[0].output_signature().min_streams()):
                self.top.connect((ours[0], port), sink_for(ours[0]))
            for block, size in (before, stock_size), (ours[-1], our_size):
                if size:
                    getattr(block, size[0])(*[0] * ("buffer" in size[0]), size[1])
                    self.limited += [(block, size[1])] * (size[0] == "set_max_output_buffer")
            end = ours[-1]
            if joined:
                end = blocks.sub_cc()
                end.set_alignment(1)
                self.top.connect(fork, end)
                self.top.connect(ours[-1], (end, 1))
        self.top.connect(end, self.sink)


def expected(links, x):
    for name, joined, _, _ in links:
        y = predicted(name, x)
        x = x[: len(y)] - y if joined else y
    return x


@settings(max_examples=25, phases=[Phase.explicit, Phase.generate])
@example([(("tuner", 8), True, None, None)], [(7, "lock"), (3, "restart")])
@given(
    st.lists(st.tuples(CHAINS, st.booleans(), SIZES, SIZES), min_size=1, max_size=3),
    st.lists(
        st.tuples(st.integers(1, 12), st.sampled_from(["lock", "restart", "nothing"])), max_size=4
    ),
)
def test_a_random_flowgraph_gives_what_its_kernels_give(links, steps):
    """A stock join loses what waits in it at unlock(), so each lot is whole outputs of all."""
    graph, since_start = Graph(links), np.zeros(0, "c8")
    graph.top.start()
    try:
        for seed, (lots, then) in enumerate([*steps, (5, "nothing")]):
            x = noise(7000 * lots, "c8", seed)
            graph.feed.give(x)
            since_start = np.concatenate([since_start, x])
            wait_until(lambda: len(graph.sink.data()) >= len(since_start), 30)  # noqa: B023
            assert data(graph.sink).tobytes() == expected(links, since_start).tobytes()
            assert all(block.max_output_buffer(0) <= limit for block, limit in graph.limited)
            if then == "lock":
                graph.top.lock()
                graph.top.unlock()
            elif then == "restart":
                graph.top.stop()
                graph.top.wait()
                graph.sink.reset()
                since_start = since_start[:0]
                graph.top.start()
    finally:
        graph.top.stop()
        graph.top.wait()


@pytest.mark.parametrize("name", [("converters", 1000), ("tuner", 8), ("receiver", 20)])
def test_unlock_loses_nothing_in_the_middle_of_an_output(name):
    top, feed, block = gr.top_block(), Feed(np.complex64), stages(hilbert, name)[0]
    sinks = [sink_for(block) for _ in range(block.output_signature().min_streams())]
    top.connect(feed, block)
    for port, sink in enumerate(sinks):
        top.connect((block, port), sink)
    x, kernel, wanted = noise(3 * 2777, "c8"), stages(hilbert.kernel, name)[0], []
    top.start()
    for part in np.split(x, 3):
        feed.give(part)
        wanted.append(np.atleast_2d(kernel.process(part))[-1])
        wait_until(lambda: block.nitems_read(0) == 2777, 30)
        wait_until(lambda: sinks[-1].nitems_read(0) == len(wanted[-1]), 30)
        top.lock()
        top.unlock()
    top.stop()
    top.wait()
    assert data(sinks[-1]).tobytes() == np.concatenate(wanted).tobytes()


@pytest.mark.parametrize("make", [lambda: blocks.copy(8), lambda: hilbert.iq_balance_cc(RATE)])
@pytest.mark.parametrize("limit", [2048, 20_000])
def test_a_limit_on_the_block_before_holds(make, limit, capfd):
    top, before = gr.top_block(), make()
    before.set_max_output_buffer(0, limit)
    chain = (source(noise(100, "c8"), 8), before, hilbert.receiver_cf(RATE, 0), blocks.null_sink(4))
    top.connect(*chain)
    finish(top)
    assert before.max_output_buffer(0) == min(limit, 8192)  # GNU Radio's own length


@pytest.mark.parametrize(
    "make",
    [
        lambda: hilbert.ssb_modulator_fc(48000, "usb"),
        lambda: hilbert.analytic_iir_fc([0.5]),
        lambda: hilbert.pll_fc(48000, 1000, 10, 100),
    ],
)
def test_at_an_audio_rate_a_buffer_is_as_long_as_a_stock_blocks(make):
    top, ours, stock = gr.top_block(), make(), blocks.float_to_complex()
    for block in (ours, stock):
        top.connect(source(noise(100), 4), block, blocks.null_sink(8))
    finish(top)
    assert buffers(ours) == buffers(stock)


def playing(*radios):
    top = gr.top_block()
    for radio in radios:
        top.connect(blocks.null_source(8), blocks.throttle(8, 240e3), radio, blocks.null_sink(4))
    return top


def comes_to_rest(top, log, turn):
    """Returns the frequencies that were sent, once none has come for half a second."""
    top.start()
    try:
        turn()
        for _ in range(20):
            count = log.num_messages()
            time.sleep(0.5)
            if log.num_messages() == count:
                return [pmt.to_python(log.get_message(i))[1] for i in range(count)]
        raise AssertionError("the dial never came to rest")
    finally:
        top.stop()
        top.wait()


@pytest.mark.parametrize("listener", ["variable", "slow variable", "second receiver", "none"])
@pytest.mark.parametrize("turns", [[2e4, 3e4], [2e4, 3e4] * 3 + [2e4], list(range(100, 900, 100))])
def test_a_dial_that_follows_the_freq_port_comes_to_rest_where_it_was_left(listener, turns):
    receiver, other = (hilbert.receiver_cf(240e3, 1e4, "am") for _ in range(2))
    top, log = playing(receiver, other), blocks.message_debug()
    top.msg_connect(receiver, "freq", log, "store")
    if listener == "second receiver":
        top.msg_connect(receiver, "freq", other, "cmd")
        top.msg_connect(other, "freq", receiver, "cmd")
    elif listener != "none":
        pause = 0.02 * listener.startswith("slow")
        dial = blocks.msg_pair_to_var(lambda hz: (time.sleep(pause), receiver.set_freq(hz)))
        top.msg_connect(receiver, "freq", dial, "inpair")
    sent = comes_to_rest(top, log, lambda: [receiver.set_freq(hz) for hz in turns])
    assert sent[-1] == receiver.freq()
    # Echoes of a dial that went to and fro cannot be told from its own turns.
    assert receiver.freq() == turns[-1] or (len(turns) == 7 and listener != "none")


@pytest.mark.parametrize("port", ["freq", "lock"])
def test_a_block_outlives_the_listener_of_an_earlier_flowgraph(port):
    block = (
        hilbert.tuner_cc(48e3, 0, 1e3, 48e3) if port == "freq" else hilbert.pll_cc(1, 0, 0.01, 0.1)
    )

    def run_with(listener):
        top = gr.top_block()
        top.connect(source(np.ones(9000), 8), block, blocks.null_sink(8))
        top.msg_connect(block, port, listener, "store")
        top.start()
        wait_until(lambda: block.nitems_read(0) == 9000 and listener.finished(), 30)
        top.wait()

    log = blocks.message_debug()
    run_with(blocks.message_debug())
    gc.collect()
    if port == "freq":
        block.set_freq(2000)
        assert block.freq() == 2000
    run_with(log)
    assert pmt.length(block.message_subscribers(pmt.intern(port))) == 1


@pytest.mark.parametrize("dtype", ["c8", "c16"])
@pytest.mark.parametrize("call", ["kernel.process(x)", "block.level_db()"])
def test_a_program_exits_cleanly_while_a_daemon_thread_is_in_a_kernel(call, dtype):
    script = f"""
import threading, time, numpy as np
from gnuradio import hilbert
kernel, block = (home.receiver_cf(240e3, 0) for home in (hilbert.kernel, hilbert))
x = np.zeros(4800, "{dtype}")
def work():
    while True:
        {call}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
