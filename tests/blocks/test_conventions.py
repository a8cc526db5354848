# SPDX-License-Identifier: GPL-3.0-or-later
"""What holds for every block, whatever it computes."""

import numpy as np
import pytest
from gnuradio import hilbert
from support.catalog import CATALOG, delay_of, each
from support.flow import run, run_sinks, tag, tags_of


def assert_same(entry, actual, expected):
    if entry.exact:
        assert actual.tobytes() == expected.tobytes()
    else:
        np.testing.assert_allclose(actual, expected, atol=1e-5, rtol=0)


def in_pieces(kernel, x, seed, longest):
    """Cuts at random, which also leaves most pieces unaligned, and some empty."""
    sizes = np.random.default_rng(seed).integers(0, longest + 1, 4 * len(x) // longest)
    return np.concatenate([kernel.process(piece) for piece in np.split(x, np.cumsum(sizes))])


def test_the_catalog_has_every_block():
    assert {entry.name for entry in CATALOG} == {
        name for name in hilbert.__all__ if name[-3] == "_" and "panel" not in name
    }


@each()
def test_a_block_matches_its_reference_and_loses_no_tail(entry, instruction_set):
    x = entry.signal(20_011)
    entry.assert_matches_model(run(x, entry.block()), x)


@each()
def test_the_schedulers_chunks_do_not_matter(entry, instruction_set):
    x = entry.signal(700 + 3 * entry.decimation)
    whole = entry.kernel().process(x)
    for chunk in (1, 7, 64):
        assert_same(entry, run(x, entry.block(), chunk=chunk * entry.interpolation), whole)


@each()
@pytest.mark.parametrize("longest", [3, 200, 9000])
def test_random_and_unaligned_chunks_do_not_matter(entry, longest, instruction_set):
    x = entry.signal(min(700 * longest, 40_000))
    assert_same(entry, in_pieces(entry.kernel(), x, longest, longest), entry.kernel().process(x))


@each()
@pytest.mark.parametrize("length", [0, 1, 5])
def test_a_stream_shorter_than_the_filter_comes_out_whole(entry, length):
    x = entry.signal(3000)
    assert_same(
        entry, run(x[:length], entry.block()), entry.kernel().process(x)[: entry.outputs(length)]
    )


@each()
@pytest.mark.parametrize("chunk", [None, 3])
def test_each_tag_stays_on_its_sample_once(entry, chunk):
    block, offsets = entry.block(), [0, 1, 2, 2, 333, 1000, 1001]
    delay = delay_of(block)
    x = entry.signal(1100 + delay + 2 * entry.decimation)
    (sink,) = run_sinks(
        x,
        block,
        tags=[tag(n, "mark") for n in offsets],
        chunk=chunk and chunk * entry.interpolation,
    )
    assert tags_of(sink, "mark") == [
        (int((n + delay) * entry.interpolation / entry.decimation + 0.5), n) for n in offsets
    ]


@each(lambda entry: entry.silent)
def test_silence_gives_zeros_at_first_and_again_after_a_signal(entry, instruction_set):
    kernel, quiet = entry.kernel(), np.zeros(9000, entry.dtype)
    assert not kernel.process(quiet).any()
    kernel.process(entry.signal(3000))
    kernel.process(np.zeros(2 * kernel.delay() + 20_000 + 10 * entry.memory, entry.dtype))
    assert not kernel.process(quiet).any()


@each(lambda entry: entry.dtype.kind != "i")
def test_denormals_count_as_zero_and_the_callers_mode_is_restored(entry, instruction_set):
    tiny = entry.signal(3000) * np.float32(1e-39)
    np.testing.assert_allclose(
        entry.kernel().process(tiny), entry.kernel().process(0 * tiny), atol=2e-38, rtol=0
    )
    assert tiny.any()
    assert np.float32(1e-39) * np.float32(0.5) > 0


@each(lambda entry: entry.dtype.kind != "i" and "unwrapped" not in entry.label)
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_bad_sample_passes_and_oscillators_run_on(entry, bad, instruction_set):
    kernel = entry.kernel()
    finite_from = 1001 + 2 * kernel.delay() + 8192
    x = entry.signal(finite_from + entry.memory + 2000)
    clean = entry.kernel().process(x)
    x[1000] = bad
    y = kernel.process(x)
    assert np.isfinite(y[entry.outputs(finite_from) :]).all()
    np.testing.assert_allclose(
        y[-entry.outputs(1500) :], clean[-entry.outputs(1500) :], atol=10 * entry.tolerance, rtol=0
    )


@each()
def test_reset_forgets_everything(entry):
    kernel, x = entry.kernel(), entry.signal(5003)
    first = kernel.process(x)
    if entry.dtype.kind != "i":
        kernel.process(np.full(77, np.nan, entry.dtype))
    kernel.reset()
    assert kernel.process(x).tobytes() == first.tobytes()
