# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's own model of a flowgraph, without its window."""

import functools

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from . import ROOT


@functools.cache
def platform():
    made = Platform(
        name="tests",
        prefs=gr.prefs(),
        version=gr.version(),
        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
    )
    ours = str(ROOT / "grc")
    others = [path for path in made.config.block_paths if path != ours]
    made.build_library([*others, ours])  # ours last, over any installed copy
    return made


BLOCK_IDS = sorted(
    path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml")
)


def add(graph, key, name, **fields):
    block = graph.new_block(key)
    for field, value in {"id": name, **fields}.items():
        block.params[field].set_value(str(value))
    graph.rewrite()
    return block


def errors_of(graph):
    graph.rewrite()
    graph.validate()
    return [message for _, message in graph.iter_error_messages()]
