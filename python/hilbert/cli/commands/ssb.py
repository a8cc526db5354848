# SPDX-License-Identifier: GPL-3.0-or-later
import cmath
import math
from argparse import Namespace
from typing import Any

from gnuradio import blocks

from ... import ssb_modulator_fc
from ...design.pairs import METHODS, sideband_clearance
from ...recordings.writers import IQ_SUFFIXES, REAL_SUFFIXES
from .. import options, stages
from ..pipeline import Pipeline
from ..writing import check_output


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "ssb",
        run,
        "modulate audio onto a single sideband",
        "usb speech.wav radio.wav --carrier 12k",
        "lsb speech.wav baseband.cf32 --method weaver",
        "usb speech.wav transmit.cs8 --carrier 100k --out-rate 2.4M --method weaver",
    )
    parser.add_argument("sideband", type=str.lower, choices=("usb", "lsb"))
    options.add_files(parser)
    parser.add_argument(
        "--carrier",
        type=options.number,
        default=0.0,
        metavar="F",
        help="with a carrier the output is real, without one I/Q; a raw OUT's type overrules that",
    )
    parser.add_argument(
        "--method",
        type=str.lower,
        choices=METHODS,
        default="fir",
        help="default fir; only weaver also removes audio above the band",
    )
    parser.add_argument(
        "--low-edge",
        type=options.number,
        default=300.0,
        metavar="F",
        help="of the audio (default 300)",
    )
    parser.add_argument(
        "--high-edge",
        type=options.number,
        default=3000.0,
        metavar="F",
        help="of the audio (default 3000)",
    )
    parser.add_argument(
        "--out-rate", type=options.positive, metavar="R", help="default: the input's"
    )
    options.add_attenuation(parser)


def _modulate(given: Namespace, pipeline: Pipeline, carrier: float) -> None:
    settings = (pipeline.rate, given.sideband, carrier, given.low_edge, given.high_edge)
    modulator = pipeline.add_in_even_calls(
        ssb_modulator_fc(*settings, method=given.method, attenuation_db=given.attenuation)
    )
    # The carrier's phase is to be zero at the first sample written, which is not the block's first.
    turns = carrier / pipeline.rate % 1 * modulator.delay()
    pipeline.add_in_whole_vectors(blocks.multiply_const_cc(cmath.exp(-2j * math.pi * turns)))


def _modulate_and_resample(given: Namespace, pipeline: Pipeline, real: bool) -> None:
    rate, band = given.out_rate, 2 * given.high_edge
    stages.check_out_rate(pipeline.rate, rate)
    if rate <= band:
        raise ValueError(
            f"--out-rate is {rate:.10g} S/s; give more than twice --high-edge, {band:.10g} S/s"
        )
    if not real and abs(given.carrier) > rate / 2:
        raise ValueError(
            f"--carrier is {given.carrier:.10g} Hz, and is an offset from the radio's own "
            f"frequency; give {-rate / 2:.10g} to {rate / 2:.10g} Hz"
        )
    _modulate(given, pipeline, 0)
    # Only Weaver's method ends at the high edge, and what the others pass must leave no copies.
    stages.resample(pipeline, rate, max(band, 0.9 * min(rate, pipeline.rate)), given.attenuation)
    stages.mix(pipeline, given.carrier)


def run(given: Namespace) -> None:
    name = given.output.lower()
    real = name.endswith(REAL_SUFFIXES) or (given.carrier != 0 and not name.endswith(IQ_SUFFIXES))
    check_output(given.output, not real)
    pipeline = Pipeline(options.open_input(given, real=True))
    if given.out_rate in (None, pipeline.rate):
        _modulate(given, pipeline, given.carrier)
    else:
        _modulate_and_resample(given, pipeline, real)
    if real:
        edges = (given.low_edge, given.high_edge)
        sideband_clearance(pipeline.rate, given.sideband, given.carrier, *edges)
        pipeline.add(blocks.complex_to_real())
    pipeline.write(
        given.output, shift=-given.carrier, mirror=0 if given.sideband == "lsb" else None
    )
