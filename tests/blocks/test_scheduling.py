# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks and the scheduler: inherited setters, the size of buffers, and long calls."""

import numpy as np
import pytest
from gnuradio import blocks, gr, hilbert
from support.catalog import each
from support.flow import (
    Feed,
    buffers,
    data,
    finish,
    input_size,
    run,
    sink_for,
    source,
    tag,
    tags_of,
    wait_until,
)
from support.signals import noise

REFUSED = {
    "declare_sample_delay": (5,),
    "set_alignment": (977,),
    "set_decimation": (977,),
    "set_detail": (None,),
    "set_history": (9,),
    "set_interpolation": (977,),
    "set_inverse_relative_rate": (977,),
    "set_is_unaligned": (True,),
    "set_relative_rate": (977, 1),
    "set_tag_propagation_policy": (gr.TPP_ALL_TO_ALL,),
    "set_unaligned": (3,),
}
BOUNDED = {"set_min_noutput_items", "set_output_multiple"}
SIZES = {"set_max_noutput_items", "set_max_output_buffer", "set_min_output_buffer"}
HARMLESS = {
    "set_blkd_input_timer_value",
    "set_block_alias",
    "set_log_level",
    "set_processor_affinity",
    "set_thread_priority",
}


def through(x, block):
    top, sink = gr.top_block(), sink_for(block)
    top.connect(source(x, input_size(block)), block, sink)
    finish(top)
    return data(sink)


def test_every_inherited_setter_has_been_considered():
    names = dir(gr.gr_python.sync_decimator) + dir(gr.gr_python.sync_interpolator)
    inherited = {name for name in names if name.startswith(("set_", "declare_"))}
    assert "set_decimation" in inherited
    assert inherited <= {*REFUSED, *BOUNDED, *SIZES, *HARMLESS}


@each()
def test_setters_that_a_kernel_cannot_follow_are_refused_and_change_nothing(entry):
    block, x = entry.block(), entry.signal(3000 + entry.settles)
    for name, given in REFUSED.items():
        if hasattr(block, name):
            with pytest.raises(ValueError, match=rf"{name}\(\) is refused.* make a new block"):
                getattr(block, name)(*given)
    entry.assert_matches_model(run(x, block), x)


def test_the_present_value_may_be_set_again():
    down, up = hilbert.downconverter_fc(1, 0.2, 0.1, 4), hilbert.upconverter_cf(1, 0.2, 0.1, 4)
    down.set_decimation(4)
    down.set_history(1)
    up.set_interpolation(4)
    assert len(run(noise(100), down, up)) == 100


@pytest.mark.parametrize(
    "bypass",
    [
        lambda block: gr.gr_python.block.set_history(block, 9),
        lambda block: gr.gr_python.block.declare_sample_delay(block, 9),
        lambda block: gr.gr_python.block.set_output_multiple(block, 3),
    ],
)
def test_a_setter_called_on_the_base_class_as_cpp_can_stops_the_start(bypass):
    block = hilbert.upconverter_cc(1, 0.2, 0.1, 4)
    bypass(block)
    with pytest.raises(ValueError, match="keeps its own rate, delay and tags"):
        run(np.ones(100), block)


@each()
def test_no_size_that_is_accepted_stalls_or_changes_the_stream(entry):
    x = entry.signal(6000)
    expected = entry.kernel().process(x)
    for sizes in (
        {"set_max_output_buffer": 1},
        {"set_min_noutput_items": 2048},
        {"set_min_noutput_items": 2048, "set_max_output_buffer": 512},
        {"set_min_output_buffer": 1 << 20, "set_max_noutput_items": 2**31 - 1},
    ):
        block = entry.block()
        for name, size in sizes.items():
            getattr(block, name)(size)
        np.testing.assert_allclose(through(x, block), expected, atol=3 * entry.tolerance, rtol=0)


def test_sizes_that_could_stall_are_refused():
    block = hilbert.upconverter_cc(1, 0.2, 0.1, 4)
    with pytest.raises(ValueError, match="multiple is 6; give a multiple of 4"):
        block.set_output_multiple(6)
    with pytest.raises(ValueError, match="min_noutput_items is 100000; give 0 to 2048"):
        block.set_min_noutput_items(100_000)
    block.set_output_multiple(40)
    assert len(through(np.ones(100), block)) == 400
    for setter in (block.set_output_multiple, block.set_min_noutput_items):
        with pytest.raises(ValueError, match="before the flowgraph starts"):
            setter(2000)


@pytest.mark.parametrize("name", ["downconverter_fc", "downconverter_bc", "downconverter_cc"])
@pytest.mark.parametrize("decimation", [32768, 65536])
@pytest.mark.parametrize("room", [1 << 16, 1 << 17, 1 << 22])
def test_no_output_buffer_overflows_a_decimators_count(name, decimation, room, capfd):
    """Half of the room, times the decimation, is 2**30 and more."""
    settings = (1, 0.2, 0.3 / decimation, decimation)
    block, kernel = getattr(hilbert, name)(*settings), getattr(hilbert.kernel, name)(*settings)
    block.set_min_output_buffer(0, room)
    x = noise(3 * decimation + 5, {"f": "f4", "b": "i1", "c": "c8"}[name[-2]])
    assert through(x, block).tolist() == kernel.process(x).tolist()
    assert "sched" not in "".join(capfd.readouterr())


def test_the_largest_output_multiple_does_not_overflow_the_input_buffer():
    block, top = hilbert.downconverter_bc(1, 0.2, 1e-6, 65536), gr.top_block()
    with pytest.raises(ValueError, match="from 1 to 256"):
        block.set_output_multiple(32768)
    block.set_output_multiple(256)
    sink = sink_for(block)
    top.connect(blocks.null_source(1), blocks.head(1, 512 * 65536), block, sink)
    finish(top)
    assert len(data(sink)) == 512


@pytest.mark.parametrize("name", ["upconverter_cf", "upconverter_cc"])
@pytest.mark.parametrize("size", [("set_min_output_buffer", 1 << 22), ("set_max_output_buffer", 9)])
def test_no_input_buffer_overflows_an_interpolators_count(name, size):
    """The input that waits, times the interpolation, is 2**32 and more."""
    settings, top = (1, 0.2, 1e-6, 65536), gr.top_block()
    block, x = getattr(hilbert, name)(*settings), noise(1 << 17, "c8")
    getattr(block, size[0])(size[1])
    feed, sink = source(x, 8), sink_for(block)
    feed.set_min_output_buffer(0, 1 << 19)
    size_out = block.output_signature().sizeof_stream_item(0)
    top.connect(feed, block, blocks.head(size_out, 5 * 65536), sink)
    finish(top)
    assert np.array_equal(data(sink), getattr(hilbert.kernel, name)(*settings).process(x[:5]))


FAST = {
    "downconverter_sc": lambda rate: (rate, rate / 7, rate / 2000, 1350),
    "downconverter_cc": lambda rate: (rate, rate / 7, rate / 4, 2),
    "upconverter_cc": lambda rate: (rate, rate / 7, rate / 4, 2),
    "detector_cf": lambda rate: ("am", rate),
    "shifter_ff": lambda rate: (rate, rate / 20, rate / 9),
    "ssb_modulator_fc": lambda rate: (rate, "usb", 0, rate / 20, rate / 5),
    "pll_cc": lambda rate: (rate, 0, rate / 100, rate / 100),
}
EACH_FAST = pytest.mark.parametrize("name", FAST)
ADC_RATE = 64.8e6


def made(name, rate, home=hilbert):
    return getattr(home, name)(*FAST[name](rate))


def signal_for(name, length):
    return noise(length, {"f": "f4", "s": "i2", "c": "c8"}[name[-2]])


@EACH_FAST
def test_a_high_rate_gets_long_calls_and_loses_no_tail_at_each_start(name, capfd):
    block, top, x = made(name, ADC_RATE), gr.top_block(), signal_for(name, 200_003)
    ratio, expected = block.relative_rate(), made(name, ADC_RATE, hilbert.kernel).process(x)
    feed, sink = source(x, input_size(block), [tag(2700, "mark")]), sink_for(block)
    stock = blocks.copy(x.itemsize)  # a source with tags would enlarge its own buffer
    top.connect(feed, stock, block, sink)
    sizes = []
    for _ in range(2):
        feed.rewind()
        sink.reset()
        finish(top)
        assert np.array_equal(data(sink), expected)
        assert tags_of(sink, "mark") == [(round((2700 + block.delay()) * ratio), 2700)]
        assert block.relative_rate() == ratio
        sizes.append(buffers(stock, block))
    assert sizes[0] == sizes[1]
    before, behind = sizes[0]
    assert 1 << 18 < before * input_size(block) < 1 << 21  # far above 64 KiB, but in the cache
    assert behind >= 0.9 * before * ratio
    assert "buffer" not in "".join(capfd.readouterr())


@EACH_FAST
def test_an_audio_rate_keeps_the_usual_buffers(name):
    block, top = made(name, 48000), gr.top_block()
    feed = source(signal_for(name, 100), input_size(block))
    top.connect(feed, block, sink_for(block))
    finish(top)
    before, behind = buffers(feed, block)
    assert before * input_size(block) == 65536
    assert behind <= 16384


def test_a_limit_that_the_user_puts_on_the_output_buffer_holds_at_each_start():
    block = made("shifter_ff", ADC_RATE)
    block.set_max_output_buffer(2048)
    for _ in range(2):
        through(noise(100), block)
        assert buffers(block) == [2048]


@EACH_FAST
def test_long_calls_hold_nothing_back_and_outlast_lock_and_unlock(name):
    block, kernel, top = made(name, ADC_RATE), made(name, ADC_RATE, hilbert.kernel), gr.top_block()
    x, ratio = signal_for(name, 4 * 1350), block.relative_rate()
    feed, sink, expected = Feed(x.dtype), sink_for(block), []
    stock = blocks.copy(x.itemsize)
    top.connect(feed, stock, block, sink)
    top.start()
    try:
        for part in np.split(x, 4):
            feed.give(part)
            expected.append(kernel.process(part))
            wait_until(lambda: sink.nitems_read(0) == len(expected[-1]), 10)
            top.lock()
            top.unlock()
            assert buffers(stock)[0] * x.itemsize > 1 << 18
            assert block.relative_rate() == ratio
    finally:
        top.stop()
        top.wait()
    assert np.array_equal(data(sink), np.concatenate(expected))
