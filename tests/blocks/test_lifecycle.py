# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that are rewired, restarted, retuned from other threads and sent nonsense."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from support.catalog import delay_of, each
from support.flow import (
    Feed,
    Live,
    data,
    input_size,
    run,
    send,
    sink_for,
    source,
    tag,
    tags_of,
    wait_until,
)

_PAIR = pmt.cons
NONSENSE = [
    pmt.PMT_NIL,
    pmt.PMT_T,
    pmt.from_double(3),
    pmt.intern("freq"),
    pmt.make_tuple(pmt.intern("freq"), pmt.from_long(1)),
    _PAIR(pmt.from_long(1), pmt.from_long(2)),
    _PAIR(pmt.PMT_NIL, pmt.make_u8vector(3, 0)),
    _PAIR(pmt.intern("volume"), pmt.from_long(11)),
    _PAIR(_PAIR(pmt.from_long(1), pmt.PMT_NIL), pmt.from_long(2)),
    *(
        pmt.to_pmt({"freq": value, "pole": value})
        for value in ("high", float("nan"), float("inf"), 1j, True, None, [1.0])
    ),
    *(
        pmt.to_pmt({"freq": 9500, "pole": 0.5, "offset": value})
        for value in (-1, 0.5, "soon", float("nan"), 1e300)
    ),
    pmt.to_pmt({"freq": "high", "pole": 2, "offset": 100}),
]


@each()
def test_a_restarted_flowgraph_gives_the_same_output(entry):
    block, top = entry.block(), gr.top_block()
    feed, sink = source(entry.signal(3001), input_size(block), [tag(5, "mark")]), sink_for(block)
    top.connect(feed, block, sink)
    top.run()
    first, first_tags = data(sink), tags_of(sink, "mark")
    sink.reset()
    feed.rewind()
    top.run()
    assert len(first) == entry.outputs(3001)
    np.testing.assert_allclose(data(sink), first, atol=1e-5, rtol=0)
    assert tags_of(sink, "mark") == first_tags


@each()
def test_lock_and_unlock_lose_no_sample_state_tag_or_command(entry):
    block, plain, top = entry.block(), entry.block(), gr.top_block()
    delay, length = delay_of(block), 1000 * entry.decimation + 3 * delay_of(block)
    x = entry.signal(4 * length)
    if not entry.name.startswith("analytic"):
        for each_block in (block, plain):
            send(
                each_block,
                **{
                    "pole" if entry.name.startswith("dc") else "freq": 0.5
                    if entry.name.startswith("dc")
                    else 9100
                },
                offset=2 * length + 7,
            )
    feed, sink = Feed(entry.dtype), sink_for(block)
    extra = blocks.null_sink(block.output_signature().sizeof_stream_item(0))
    top.connect(feed, block, sink)
    top.start()
    for part, rewire in zip(np.split(x, 4), (top.connect, top.disconnect, None, None), strict=True):
        feed.give(part)  # with a tag on its last sample, which is inside the filter at the lock
        wait_until(lambda: sink.nitems_read(0) == entry.outputs(length))
        tags = tags_of(sink, "last")
        top.lock()
        if rewire:
            rewire(block, extra)
        top.unlock()
    top.stop()
    top.wait()
    np.testing.assert_allclose(data(sink), run(x, plain), atol=1e-5, rtol=0)
    place = (
        int((delay - 1) * entry.interpolation / entry.decimation + 0.5)
        if delay
        else entry.outputs(length - 1)
    )
    assert [offset for offset, _ in tags] == [place] * (3 if delay else 4)


def race(entry, rounds):
    block = entry.block()

    def keep_changing():
        for n in range(rounds):
            for setter, values in entry.changes.items():
                getattr(block, setter)(values[n % 2])

    with Live(block, entry.signal(4800)) as live:
        threads = [threading.Thread(target=keep_changing) for _ in range(2)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        live.take(100)
    y = live.everything()
    assert np.isfinite(y).all()
    assert np.abs(y).max() <= (
        24000 if entry.label.endswith("fm") else 1e6 if "unwrapped" in entry.label else 20
    )
    for setter, values in entry.changes.items():
        assert np.array_equal(getattr(block, setter.removeprefix("set_"))(), values[1])


@each()
def test_setters_may_race_with_work(entry):
    race(entry, 40)


@pytest.mark.soak
@each()
def test_setters_may_race_with_work_for_long(entry):
    race(entry, 3000)


@each(lambda entry: not entry.name.startswith("analytic"))
def test_malformed_messages_are_ignored(entry):
    block, x = entry.block(), entry.signal(3000)
    for message in NONSENSE:
        send(block, message)
    np.testing.assert_allclose(run(x, block), entry.kernel().process(x), atol=1e-5, rtol=0)


@each(lambda entry: not entry.name.startswith(("analytic", "blanker", "dc_", "iq_")))
def test_a_timed_change_does_not_depend_on_chunks(entry):
    x, outputs = entry.signal(2500 + 2 * delay_of(entry.block())), []
    for chunk in (None, 5 * entry.interpolation):
        block = entry.block()
        send(
            block,
            freq=9100.5,
            offset=1001,
            **({"phase": 2.0} if entry.name == "shifter_ff" else {}),
        )
        outputs.append(run(x, block, chunk=chunk))
    unchanged, before = entry.kernel().process(x), entry.outputs(1001)
    np.testing.assert_allclose(outputs[0], outputs[1], atol=0 if entry.exact else 1e-5, rtol=0)
    np.testing.assert_allclose(outputs[0][:before], unchanged[:before], atol=1e-5, rtol=0)
    assert (
        entry.label.endswith("-am")
        or entry.name.startswith("pll")
        or np.abs(outputs[0] - unchanged).max() > 1e-3
    )
