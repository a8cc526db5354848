# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, hilbert
from gnuradio.hilbert import reference
from scipy import signal
from support.flow import data, run, run_sinks, source, tag, tags_of
from support.signals import cosine, error_db, noise, phasor, rms

RATE, CENTRE = 48000, 9000
levels = pytest.mark.parametrize("level", [0.001, 0.03, 1])


def follow(phase, level=1, bandwidth=100, max_offset=500, damping=0.707):
    """The oscillator's phase for a carrier with this phase, both less the carrier's own."""
    block = hilbert.pll_fc(RATE, CENTRE, bandwidth, max_offset, damping)
    carrier = phasor(CENTRE / RATE, len(phase))
    y = run(np.pad((level * carrier * np.exp(1j * phase)).real, (0, block.delay())), block)
    return np.unwrap(np.angle(y[block.delay() :] / carrier))


@levels
@pytest.mark.parametrize(
    ("bandwidth", "damping"), [(20, 0.707), (100, 0.4), (100, 2), (500, 0.707)]
)
def test_step_response_and_noise_bandwidth_follow_theory(level, bandwidth, damping):
    length = 40 * RATE // bandwidth
    step = (
        follow(np.repeat([0, 0.5], length), level, bandwidth, 2000, damping)[length - 100 : -200]
        / 0.5
    )
    natural = 2 * bandwidth / (damping + 1 / (4 * damping))
    _, theory = signal.step(
        ([2 * damping * natural, natural**2], [1, 2 * damping * natural, natural**2]),
        T=np.arange(length - 200) / RATE,
    )
    assert np.abs(step[100:] - theory).max() < 0.05
    assert RATE / 2 * np.sum(np.diff(step) ** 2) == pytest.approx(bandwidth, rel=0.1)


@levels
def test_phase_jitter_in_noise_is_what_the_bandwidth_allows(level):
    sigma, length = 0.1, 600_000
    x = level * (
        cosine(CENTRE / RATE, length) + sigma * np.random.default_rng(2).standard_normal(length)
    )
    kernel = hilbert.kernel.pll_fc(RATE, CENTRE, 200, 500)
    jitter = np.angle(
        kernel.process(x)[kernel.delay() :] / phasor(CENTRE / RATE, length - kernel.delay())
    )
    assert np.var(jitter[5000:]) == pytest.approx(sigma**2 / (RATE / 2) * 200 / 0.5, rel=0.1)


def test_a_frequency_offset_leaves_no_phase_error_and_no_ripple():
    x = cosine((CENTRE + 150) / RATE, 48000, 2.0)
    block = hilbert.pll_fc(RATE, CENTRE, 100, 200)
    oscillator, error, freq = (data(sink)[-5000:] for sink in run_sinks(x, block, ports=3))
    np.testing.assert_allclose(
        oscillator.real, x[-5000 - block.delay() : -block.delay()], atol=1e-5
    )
    assert np.abs(error).max() < 1.1e-4  # the Hilbert transformer's image
    np.testing.assert_allclose(freq, CENTRE + 150, atol=0.01)


def test_all_three_ports_match_the_reference_and_carry_tags():
    x = cosine(9030 / RATE, 6000) + 0.05 * noise(6000)
    block = hilbert.pll_fc(RATE, CENTRE, 200, 300)
    sinks = run_sinks(x, block, ports=3, tags=[tag(9, "mark")])
    for sink, expected, tolerance in zip(
        sinks, reference.pll(x, RATE, CENTRE, 200, 300), (2e-5, 2e-4, 2e-3), strict=True
    ):
        np.testing.assert_allclose(data(sink), expected, atol=tolerance)
        assert tags_of(sink, "mark") == [(9 + block.delay(), 9)]


@pytest.mark.parametrize("offset", [105, -300])
def test_the_oscillator_stays_within_max_offset(offset):
    hertz = (
        np.diff(follow(2 * np.pi * offset / RATE * np.arange(30_000), max_offset=100))
        * RATE
        / (2 * np.pi)
    )
    assert np.abs(hertz).max() == pytest.approx(100, abs=0.02)


@pytest.mark.parametrize(
    "gap",
    [np.zeros(20_000), noise(20_000), cosine(11000 / RATE, 20_000)],
    ids=["silence", "noise", "elsewhere"],
)
def test_it_reports_a_lost_lock_and_locks_again(gap):
    x = np.concatenate([cosine(9040 / RATE, 20_000), gap, 0.01 * cosine(8950 / RATE, 60_000, 3.0)])
    top, block, log = gr.top_block(), hilbert.pll_fc(RATE, CENTRE, 100, 100), blocks.message_debug()
    top.connect(source(x, 4), block, blocks.null_sink(8))
    top.msg_connect(block, "lock", log, "store")
    top.run()
    assert [pmt.to_bool(log.get_message(i)) for i in range(log.num_messages())] == [
        True,
        False,
        True,
    ]
    assert block.locked()


def test_a_restart_reports_the_lock_that_it_undoes():
    top, block, log = gr.top_block(), hilbert.pll_fc(RATE, CENTRE, 100, 100), blocks.message_debug()
    feed = blocks.vector_source_f(cosine(9040 / RATE, 20_000).tolist())
    top.connect(feed, block, blocks.null_sink(8))
    top.msg_connect(block, "lock", log, "store")
    top.run()
    feed.set_data([0.0] * 20_000)
    top.run()
    assert not block.locked()
    assert [pmt.to_bool(log.get_message(i)) for i in range(log.num_messages())] == [True, False]


def test_in_silence_the_oscillator_runs_on():
    y = run(
        np.pad(cosine(9040 / RATE, 20_000), (0, 20_000)), hilbert.pll_fc(RATE, CENTRE, 100, 100)
    )[25_000:]
    np.testing.assert_allclose(np.abs(y), 1, atol=1e-6)
    np.testing.assert_allclose(np.angle(y[1:] / y[:-1]) * RATE / (2 * np.pi), 9040, atol=1)


def test_synchronous_am_beats_the_envelope_when_overmodulated():
    message = 1 + 1.8 * cosine(400 / RATE, 48000)
    x = message * cosine(9012 / RATE, 48000, 1.0)
    loop = hilbert.pll_fc(RATE, CENTRE, 30, 100)
    oscillator = run(np.pad(x, (0, loop.delay())), loop)[loop.delay() :]
    z, kept = hilbert.analytic(x, RATE, 300), slice(30_000, -500)
    assert error_db((z * oscillator.conj()).real[kept], message[kept]) < -60
    assert error_db(np.abs(z)[kept], message[kept]) > -10
    assert rms(message[kept]) > 1
