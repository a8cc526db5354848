# SPDX-License-Identifier: GPL-3.0-or-later
import cmath
import math
from argparse import Namespace
from typing import Any

from gnuradio import blocks

from ... import shifter_ff
from .. import console, options, stages
from ..pipeline import Pipeline
from ..writing import check_output


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "shift",
        run,
        "shift every frequency, or every phase, of a signal",
        "voice.wav lower.wav --freq -150",
        "tone.wav quadrature.wav --phase 1.5708",
    )
    options.add_files(parser)
    parser.add_argument(
        "--freq", type=options.number, default=0.0, metavar="F", help="the shift in Hz (default 0)"
    )
    parser.add_argument(
        "--phase",
        type=options.number,
        default=0.0,
        metavar="RAD",
        help="the shift in radians (default 0)",
    )
    options.add_transformer(parser)


def run(given: Namespace) -> None:
    recording = options.open_input(given)
    check_output(given.output, recording.is_complex)
    pipeline, rate = Pipeline(recording), recording.rate
    if recording.is_complex:
        if abs(given.freq) > rate / 2:
            console.note(
                "--freq is beyond half of the rate, so it wraps round to "
                f"{math.remainder(given.freq, rate) + 0:.10g} Hz"
            )
        stages.mix(pipeline, given.freq)
        pipeline.add_in_whole_vectors(blocks.multiply_const_cc(cmath.exp(1j * given.phase)))
    else:
        edge = options.low_edge(given, rate)
        shifter = pipeline.add_in_even_calls(
            shifter_ff(
                rate, edge, given.freq, method=given.method, attenuation_db=given.attenuation
            )
        )
        # Time starts at the first sample written, which is not the block's first.
        shifter.set_phase(given.phase - 2 * math.pi * (given.freq / rate % 1) * shifter.delay())
    pipeline.write(given.output, shift=-given.freq)
