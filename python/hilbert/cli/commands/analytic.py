# SPDX-License-Identifier: GPL-3.0-or-later
from argparse import Namespace
from typing import Any

from ... import analytic_fir_fc, analytic_iir_fc, design
from .. import console, options
from ..pipeline import Pipeline
from ..writing import check_output


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "analytic",
        run,
        "write the analytic signal of a real one",
        "speech.wav speech.cf32 --low-edge 100",
        "speech.wav iq.wav --method iir",
    )
    options.add_files(parser)
    options.add_transformer(parser)


def run(given: Namespace) -> None:
    check_output(given.output, is_complex=True)
    pipeline = Pipeline(options.open_input(given, real=True))
    rate = pipeline.rate
    edge = options.low_edge(given, rate)
    if given.method == "fir":
        pipeline.add_in_even_calls(analytic_fir_fc(design.fir(rate, edge, given.attenuation)))
    else:
        pipeline.add(analytic_iir_fc(design.iir(rate, edge, given.attenuation)))
    pipeline.write(given.output, shift=0)
    console.note(
        f"the image is {given.attenuation:g} dB down from {edge:.10g} to {rate / 2 - edge:.10g} Hz"
    )
