# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs of `demod`: a receiver for sound, and a bare detector for `--measure`."""

import math
from typing import Any

from gnuradio import blocks

from .. import blanker_cc, detector_cf, kernel, pll_cc, receiver_cf
from ..design.limits import rounded_up
from . import stages
from .job import PITCH, SIDEBANDS, Job
from .pipeline import Pipeline
from .stages import Dials
from .tuning import SSB_LOW_EDGE, Tuning

_AUDIO_BAND = 0.84  # of the audio rate, both sides together
_DETECTOR_ROOM = 32  # bandwidths; a detector's output is wider than its input
_PROMPT_SKIRT = 300.0  # Hz; the steepest with which a pipe holds back less than 20 ms


def dc_pole(rate: float) -> float:
    """A corner at 10 Hz."""
    return math.exp(-2 * math.pi * min(10 / rate, 1 / 800))


def _check_width(rate: float, bandwidth: float) -> None:
    """A filter rings for some 20/bandwidth seconds, which must all be run through."""
    least = rounded_up(max(min(0.01, rate / 1e6), rate / 1e8))
    if bandwidth < least:
        raise ValueError(
            f"--bandwidth is {bandwidth:.10g} Hz; at {rate:.10g} S/s give at least {least:g} Hz"
        )


def _open_receiver(make: Any, rate: float, **settings: Any) -> Any:
    """For I/Q that is already filtered: a CW receiver as wide, and so as quick, as can be."""
    more = {"bandwidth": rate / 1.25, "max_bandwidth": rate / 1.25, "attenuation_db": 54}
    return make(rate, 0, "cw", rate, **more, **settings)


def _resample(job: Job, chain: Pipeline, rate: float, share: float) -> None:
    stages.resample(chain, rate, share * min(rate, chain.rate), job.attenuation_db)


def _unpacked(chains: list[Pipeline]) -> list[Pipeline]:
    return [one for chain in chains for one in chain.unpacked()]


def _receive(
    job: Job, pipeline: Pipeline, dials: Dials, shape: Tuning, rate: float
) -> list[Pipeline]:
    """At `rate`, or the nearest to it that a receiver reaches with a channel of that shape."""
    width = shape.bandwidth
    least = max(1000 if job.mode in SIDEBANDS else 10, width / 1000)
    most = min(64 * pipeline.rate, 5000 * width)
    if rate > most:
        rate /= 2 * stages.power_of_two(rate / most)
    rate = max(rate, least)

    def make(source: Pipeline, freqs: list[float]) -> Any:
        return stages.block_for(source, "receiver", "f")(
            source.rate,
            freqs,
            job.mode,
            rate,
            bandwidth=width,
            max_bandwidth=width,
            agc=job.agc,
            attenuation_db=job.attenuation_db,
            invert=job.invert,
            packed=True,
            threads=job.threads,
            **job.settings,
        )

    return stages.fan_out(pipeline, dials, shape.edges, rate, make)


def _prompt_cw(job: Job, pipeline: Pipeline, dials: Dials, width: float) -> list[Pipeline]:
    """With gentler skirts than a receiver's own. There are none if the channel cannot bear that."""
    rate, pitch = min(job.out_rate, pipeline.rate, 48000), job.settings.get("pitch", PITCH)
    fits = 1.5 <= width / _PROMPT_SKIRT <= 4 and 2 * (pitch + width) <= _AUDIO_BAND * rate
    if not fits or "squelch_snr_db" in job.settings:  # which must know the channel's width
        return []
    cutter = stages.Cutter(width, _PROMPT_SKIRT, job.attenuation_db, job.invert)
    (chain,) = cutter.tuned(pipeline, dials, rate)
    chain.add(_open_receiver(receiver_cf, rate, agc=job.agc, **job.settings))
    return [chain]


def _sound(job: Job, pipeline: Pipeline, dials: Dials, shape: Tuning) -> list[Pipeline]:
    is_prompt = job.is_live and job.mode == "cw"
    chains = _prompt_cw(job, pipeline, dials, shape.bandwidth) if is_prompt else []
    chains = chains or _receive(job, pipeline, dials, shape, job.out_rate)
    rate = chains[0].rate
    for chain in chains:
        if job.mode == "fm":  # off tune, it has DC
            chain.add_to_each(lambda: kernel.dc_restorer_ff(dc_pole(rate)))
        if job.peak_agc != "off":  # with no beat, a CW receiver passes audio as it is
            chain.add_to_each(
                lambda: _open_receiver(kernel.receiver_cf, rate, agc=job.peak_agc, pitch=1e-30)
            )
    if rate != job.out_rate:
        for chain in (chains := _unpacked(chains)):
            _resample(job, chain, job.out_rate, _AUDIO_BAND)
    return chains


def _measurement(job: Job, pipeline: Pipeline, dials: Dials, shape: Tuning) -> list[Pipeline]:
    """At the input's rate. A narrow channel is filtered at a lower one, and raised again."""
    rate, width = pipeline.rate, shape.bandwidth
    if job.mode in (*SIDEBANDS, "cw"):
        pitch = job.settings.get("pitch", PITCH)
        top = pitch + width / 2 if job.mode == "cw" else SSB_LOW_EDGE + width
        slow = rate / stages.power_of_two(rate / (16 * top))
        if job.mode in SIDEBANDS and 2 * top > _AUDIO_BAND * slow:
            slow *= 2
        for chain in (chains := _unpacked(_receive(job, pipeline, dials, shape, slow))):
            _resample(job, chain, rate, min(max(4 * top / chain.rate, 0.5), 0.9))
        return chains

    decimation = stages.power_of_two(rate / (_DETECTOR_ROOM * width))
    cutter = stages.Cutter(width, width / 4, job.attenuation_db, job.invert, job.threads)
    if decimation == 1:
        chains = cutter.decimated(pipeline, dials, 1)
    else:
        chains = _unpacked(cutter.tuned(pipeline, dials, rate / decimation))
    for chain in chains:
        _detect(job, chain, width, decimation)
    return chains


def _detect(job: Job, chain: Pipeline, width: float, decimation: int) -> None:
    rate = job.recording.rate
    if job.mode == "sam":  # a receiver would take the carrier's level out
        carrier = chain.branch()
        carrier.add(pll_cc(chain.rate, 0, min(30, width / 20), min(500, width / 4)))
        chain.add_in_whole_vectors(blocks.multiply_conjugate_cc(), carrier)
        _resample(job, chain, rate, 0.5)
        chain.add(blocks.complex_to_real())
    elif job.mode in ("am", "pm"):
        _resample(job, chain, rate, 0.5)
        chain.add(detector_cf(job.mode, rate, 0, unwrap=True))
    else:
        # At the high rate, a sample's step of phase would be lost in rounding.
        chain.add(detector_cf("fm", chain.rate))
        _resample(job, chain, rate, 0.5)
        chain.advance(decimation // 2)  # a step belongs midway between its two samples


def _blank(pipeline: Pipeline) -> None:
    if is_real := not pipeline.is_complex:
        pipeline.add(blocks.float_to_complex())
    pipeline.add(blanker_cc(pipeline.rate))
    if is_real:
        pipeline.add(blocks.complex_to_real())


def build(job: Job) -> tuple[Pipeline, list[Pipeline]]:
    """The flowgraph's stem, and its branches. Channels of one bandwidth share their blocks."""
    if not job.blank:
        job.recording.keep_integers()
    pipeline, chains = Pipeline(job.recording), []
    if job.blank:
        _blank(pipeline)
    if job.balance:
        job.balance.add_to(pipeline)
    if not job.measure:
        stages.check_out_rate(pipeline.rate, job.out_rate)
    alike: dict[Tuning, Dials] = {}
    for number, channel in enumerate(job.channels):
        alike.setdefault(Tuning(0, channel.bandwidth, channel.offset), {})[number] = channel.carrier
    for shape, dials in alike.items():
        _check_width(pipeline.rate, shape.bandwidth)
        chains += (_measurement if job.measure else _sound)(job, pipeline, dials, shape)
    return pipeline, chains
