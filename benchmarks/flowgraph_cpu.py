# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraph CPU: all that the process spends on a run, with the source and the scheduler."""

import time
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr


def cpu_seconds(path: Path, chain: list[Any], outputs: int, *sinks: Any) -> float:
    """A repeating File Source feeds the chain, and a Head on its slow side ends the run.

    There is a sink for each port of its last block. No buffer size is set.
    """
    top, last = gr.top_block(), chain[-1]
    source = blocks.file_source(chain[0].input_signature().sizeof_stream_item(0), str(path), True)
    head = blocks.head(last.output_signature().sizeof_stream_item(0), outputs)
    top.connect(source, *chain, head, sinks[0])
    for port, sink in enumerate(sinks[1:], 1):
        top.connect((last, port), sink)
    start = time.process_time()
    top.run()
    return time.process_time() - start
