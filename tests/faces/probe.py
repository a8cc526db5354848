# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled example without a screen, and saves what some of its blocks put out.

usage: probe.py EXAMPLE.py SAMPLES OUT.npz WORD...

A word is BLOCK[:PORT] to record, [BLOCK.]VARIABLE=VALUE to set, --PARAMETER=TEXT to start with, or
?EXPRESSION to evaluate at the end.
"""

import functools
import os
import runpy
import sys
from pathlib import Path

import numpy as np
from gnuradio import blocks
from PyQt5 import Qt
from support.flow import data, sink_for, wait_until

if __name__ == "__main__":
    script, count, out, *words = sys.argv[1:]
    application = Qt.QApplication([])
    program = runpy.run_path(script)
    parameters = dict(word[2:].split("=") for word in words if word.startswith("--"))
    top = program[Path(script).stem](**parameters)
    program.get("snippets_main_after_init", id)(top)
    sinks = {}
    for word in words:
        name, _, value = word.partition("=")
        if word.startswith(("--", "?")):
            continue
        if value:
            *path, name = name.split(".")
            setter = getattr(functools.reduce(getattr, path, top), f"set_{name}")
            number = int if value.isdigit() else float
            setter(value if value.isalpha() else number(value))
        else:
            name, _, port = word.partition(":")
            block, port = getattr(top, name), int(port or 0)
            sinks[word] = sink_for(block, port)
            head = blocks.head(block.output_signature().sizeof_stream_item(port), int(count))
            top.connect((block, port), head, sinks[word])
    top.start()
    top.show()
    wait_until(
        lambda: application.processEvents()
        or all(sink.nitems_read(0) >= int(count) for sink in sinks.values())
    )
    answers = {word[1:]: eval(word[1:], {"top": top}) for word in words if word.startswith("?")}
    np.savez(out, **answers, **{name: data(sink) for name, sink in sinks.items()})
    os._exit(0)
