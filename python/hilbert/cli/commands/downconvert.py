# SPDX-License-Identifier: GPL-3.0-or-later
from argparse import Namespace
from typing import Any

from ...recordings.writers import Signal
from .. import console, frequencies, options, splitting, stages
from ..balance import Balance
from ..outputs import Outputs
from ..pipeline import Pipeline
from ..writing import Files, Staging

_MANY = 8  # channels, from which a tuner's shared work saves time


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "downconvert",
        run,
        "cut one channel out of a signal, as I/Q at a lower rate",
        "if.wav channel.cf32 --center 12k --bandwidth 8k --decimation 4",
        "g001_433.92M_250k.cu8 key.cs16 --rf 433.95M --bandwidth 20k --decimation 8",
        "40m.wav dial_{freq}.cf32 --rf 7.074M --rf 7.0386M --bandwidth 6k --out-rate 12k",
        "adc.raw band.sigmf-meta --rate 64M --format s16 --center 7.1M --bandwidth 1.6M "
        "--out-rate 2.048M",
    )
    options.add_files(parser)
    options.add_channels(parser, "the channel's middle", is_complex=True)
    parser.set_defaults(usage_error=parser.error)
    parser.add_argument(
        "--bandwidth",
        type=options.positive,
        required=True,
        metavar="B",
        help="the channel's whole width",
    )
    rate = parser.add_mutually_exclusive_group()
    rate.add_argument("--decimation", type=int, metavar="D", help="default 2")
    rate.add_argument(
        "--out-rate",
        type=options.positive,
        metavar="R",
        help="any rate above the bandwidth, reached exactly",
    )
    parser.add_argument("--invert", action="store_true", help="mirror the spectrum")
    parser.add_argument(
        "--transition-width",
        type=options.positive,
        metavar="W",
        help="remove all that is further than this outside the channel",
    )
    options.add_balance(parser)
    options.add_attenuation(parser)
    parser.add_argument("--plan", action="store_true", help="print the stages and their cost")


def _build(
    given: Namespace, pipeline: Pipeline, centers: stages.Dials, shared: bool
) -> list[Pipeline]:
    cutter = stages.Cutter(
        given.bandwidth, given.transition_width, given.attenuation, given.invert, given.threads
    )
    if given.out_rate and given.out_rate <= given.bandwidth:
        raise ValueError(
            f"--out-rate is {given.out_rate:.10g} S/s; give more than the bandwidth, "
            f"{given.bandwidth:.10g} Hz"
        )
    decimation = 2 if given.decimation is None else given.decimation
    rate = given.out_rate or pipeline.rate / max(decimation, 1)
    stages.check_out_rate(pipeline.rate, rate)
    if shared and decimation > 0 and cutter.can_tune(pipeline, centers, rate):
        chains = cutter.tuned(pipeline, centers, rate)
    elif given.out_rate:
        chains = cutter.at_rate(pipeline, centers, rate)
    else:
        chains = cutter.decimated(pipeline, centers, decimation)
    if given.plan:
        for block in cutter.used:
            console.note(str(block.plan()))
    return chains


def run(given: Namespace) -> None:
    if not given.requests:
        given.usage_error("one of the arguments --center --rf is required")
    outputs = Outputs.checked(given, is_complex=True)
    recording = options.open_input(given)
    recording.keep_integers()
    half = given.bandwidth / 2
    centers = dict(enumerate(frequencies.to_offsets(recording, given.requests, (-half, half))))
    pipeline = Pipeline(recording)
    if given.balance:
        Balance(recording).add_to(pipeline)
    shared = len(centers) >= (2 if outputs.is_split else _MANY)
    chains = _build(given, pipeline, centers, shared)
    freqs = [request.freq for request in given.requests]
    if outputs.is_split:
        splitting.record(pipeline, chains, outputs, freqs)
        return
    with Staging(recording.sources) as staging:
        ends = []
        for chain in chains:
            writers = {}
            for channel in chain.channels:
                center, name = centers[channel], outputs.name(channel, freqs[channel], recording)
                band, mirror = (center - half, center + half), center if given.invert else None
                signal = Signal(chain.rate, True, center, band=band, mirror=mirror)
                writers[name] = outputs.open(name, signal, recording, staging)
            ends.append((chain, Files(writers, signal)))
        pipeline.run(ends)
