# SPDX-License-Identifier: GPL-3.0-or-later
"""Very long streams: no drift, no overflow and no growth. The long forms are for ./run soak."""

import resource
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import blocks, gr, hilbert
from support.catalog import CATALOG, each
from support.flow import data, input_size, sink_for, source, tag, tags_of
from support.signals import cosine


def resident_kib():
    with open("/proc/self/statm") as status:
        return int(status.read().split()[1]) * resource.getpagesize() // 1024


@pytest.mark.parametrize("samples", [10**8, pytest.param(10**10, marks=pytest.mark.soak)])
def test_the_oscillator_is_exact_after_a_long_flowgraph_run(samples):
    freq, rate, kept = 12345.678, 48000, 1000
    block, top = hilbert.downconverter_fc(rate, freq, 8000), gr.top_block()
    period, sink = 1_000_000, sink_for(block)
    chain = [
        source(cosine(0.25, period), 4, [tag(period - 1000, "mark")], repeat=True),
        blocks.head(4, samples),
        block,
    ]
    for link in chain:
        link.set_min_output_buffer(0, 1 << 18)
    top.connect(*chain, blocks.skiphead(8, samples // 2 - kept), sink)
    top.run()
    times = [n - block.delay() for n in range(samples - 2 * kept, samples, 2)]
    exact = np.exp(
        2j
        * np.pi
        * np.array([float((Fraction(1, 4) - Fraction(freq) / rate) * n % 1) for n in times])
    )
    assert abs(np.angle(np.mean(data(sink) / exact))) < 1e-5
    assert tags_of(sink, "mark") == [(kept - 500 + block.delay() // 2, period - 1000)]


def check_endurance(entry, samples):
    """Every frequency in the catalog repeats within ten seconds, and so must the output."""
    length = 480_000 * (37 if entry.decimation % 37 == 0 else 1)
    kernel, x = entry.kernel(), np.resize(entry.signal(48_000), length)
    kernel.process(x)
    early = kernel.process(x)
    kernel.process(x)
    before = resident_kib()
    # The I/Q balancer's frames fall on the same samples only in every second length.
    for _ in range(samples // length // 2 * 2):
        kernel.process(x)
    grown = resident_kib() - before
    # A frequency such as 9123.4 is not exact in binary; that alone is 1e-6 rad after 1e10 samples.
    np.testing.assert_allclose(kernel.process(x), early, atol=1e-5 + entry.tolerance, rtol=0)
    assert grown < 1024 + 2 * early.nbytes / 1024


@each()
def test_a_kernel_neither_drifts_nor_grows(entry):
    check_endurance(entry, 5 * 10**6)


@pytest.mark.soak
@each(lambda entry: entry is next(other for other in CATALOG if other.name == entry.name))
def test_every_block_endures_ten_billion_samples(entry):
    check_endurance(entry, 10**10)


@each(lambda entry: entry.label in ("fir-short", "down-int16", "pll_cc"))
def test_tags_and_retuning_leave_no_memory_behind(entry):
    block, top = entry.block(), gr.top_block()
    size = input_size(block)
    head = blocks.head(size, 2_000_000)
    top.connect(
        source(entry.signal(100), size, [tag(0, "rx_freq", 1e6)], repeat=True),
        head,
        block,
        blocks.null_sink(8),
    )
    sizes = []
    for _ in range(6):
        head.reset()
        top.run()
        sizes.append(resident_kib())
    assert sizes[-1] - sizes[1] < 3000  # 80,000 tags kept would be 6 MiB
