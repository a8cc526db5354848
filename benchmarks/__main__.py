# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import re
import sys
from pathlib import Path

from gnuradio import gr, hilbert

from . import (
    adc,
    arrays,
    balance,
    band,
    blanker,
    channels,
    files,
    flowgraphs,
    methods,
    panel,
    planner,
    receivers,
    reception,
    sink,
)
from .checks import WrongOutput

SECTIONS = {
    "adc": adc.flowgraph_cpu,
    "receivers": receivers.modes,
    "fm": receivers.fm_flowgraph_cpu,
    "reception": reception.figures,
    "panel": panel.window_cpu,
    "band": band.flowgraph_cpu,
    "channels": channels.many,
    "threads": channels.threads,
    "setters": channels.setters,
    "sink": sink.sink_cpu,
    "blocks": flowgraphs.blocks,
    "decimations": flowgraphs.decimations,
    "avx2": flowgraphs.avx2,
    "small": flowgraphs.small_calls,
    "crossover": flowgraphs.crossover,
    "planner": planner.cost_model,
    "balance": balance.balance,
    "blanker": blanker.blanker,
    "methods": methods.ssb,
    "liquid": arrays.liquid,
    "scipy": arrays.scipy_hilbert,
    "files": files.downconvert,
    "dials": files.demod,
    "source": files.source_cpu,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="./run bench", description="Every row's output is checked before it is timed."
    )
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"any of {', '.join(SECTIONS)}; by default all",
    )
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="only the rows whose name has this"
    )
    parser.add_argument(
        "--runs", type=int, default=5, help="alternating runs to take the median of"
    )
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")

    described = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", described.read_text()) if described.exists() else None
    print(
        f"{model[1] if model else 'Unnamed processor'}, {hilbert.kernel.instruction_set()}, "
        f"GNU Radio {gr.version()}"
    )
    print(
        f"Rates are millions of input samples a second; medians of {options.runs} alternating runs."
    )
    try:
        for name in options.sections or SECTIONS:
            SECTIONS[name](options)
    except WrongOutput as error:
        sys.exit(f"wrong output: {error}")


main()
