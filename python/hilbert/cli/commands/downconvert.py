# SPDX-License-Identifier: GPL-3.0-or-later
from argparse import Namespace
from typing import Any

from .. import console, options, resampling
from ..files import check_output
from ..pipeline import Pipeline


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "downconvert",
        run,
        "cut one channel out of a signal, as I/Q at a lower rate",
        "if.wav channel.cf32 --center 12k --bandwidth 8k --decimation 4",
        "adc.raw band.sigmf-meta --rate 64M --format s16 --center 7.1M --bandwidth 1.6M "
        "--out-rate 2.048M",
    )
    options.add_files(parser)
    parser.add_argument(
        "--center",
        type=options.number,
        required=True,
        metavar="F",
        help="above rate/2, a higher Nyquist zone",
    )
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
        help="ends with a resampler if the ratio is not whole",
    )
    parser.add_argument("--invert", action="store_true", help="mirror the spectrum")
    parser.add_argument(
        "--transition-width",
        type=options.positive,
        metavar="W",
        help="remove all that is further than this outside the channel",
    )
    options.add_attenuation(parser)
    parser.add_argument("--plan", action="store_true", help="print the stages and their cost")


def run(given: Namespace) -> None:
    check_output(given.output, is_complex=True)
    recording = options.open_input(given)
    recording.keep_integers()
    decimation = 2 if given.decimation is None else given.decimation
    if given.out_rate:
        if given.out_rate <= given.bandwidth:
            raise ValueError(
                f"--out-rate is {given.out_rate:.10g} S/s; give more than the bandwidth, "
                f"{given.bandwidth:.10g} Hz"
            )
        decimation = resampling.decimation_for(recording.rate, given.out_rate, given.out_rate)

    pipeline = Pipeline(recording)
    converter = pipeline.downconvert(
        given.center,
        given.bandwidth,
        decimation,
        given.attenuation,
        transition_width=given.transition_width,
        invert=given.invert,
    )
    if given.out_rate:
        pipeline.resample(given.out_rate, given.bandwidth / 2, given.attenuation)
    if given.plan:
        console.note(str(converter.plan()))
    pipeline.write(given.output, shift=given.center)
