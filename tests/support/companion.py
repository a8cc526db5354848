# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's own model of a flowgraph, without its window."""

import functools
import inspect
import runpy

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from . import ROOT


@functools.cache
def platform():
    wants_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    made = Platform(
        name="tests",
        prefs=gr.prefs(),
        version=gr.version(),
        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()),
        **({"install_prefix": gr.prefix()} if wants_prefix else {}),
    )
    ours = str(ROOT / "grc")
    others = [path for path in made.config.block_paths if path != ours]
    made.build_library([*others, ours])  # ours last, over any installed copy
    return made


ALL_IDS = sorted(
    path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml")
)
SOURCE_IDS = ("hilbert_demo_band", "hilbert_recording_source_x")
SINK_IDS = ("hilbert_channel_sink_x",)
WINDOW_IDS = ("hilbert_tuning_panel_xf",)
BLOCK_IDS = [key for key in ALL_IDS if key not in SOURCE_IDS + SINK_IDS + WINDOW_IDS]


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


def around(key, **fields):
    """A new flowgraph at Companion's default rate, with the block between a source and a sink."""
    graph = platform().make_flow_graph()
    for field, value in {"id": "trial", "generate_options": "no_gui", "run_options": "run"}.items():
        graph.options_block.params[field].set_value(value)
    for name, value in {"samp_rate": 32000, "knob": fields.pop("knob", 0)}.items():
        add(graph, "variable", name, value=value)
    block = subject = add(graph, key, "subject", **fields)
    if subject.is_variable:
        block = add(graph, "hilbert_analytic_fir_fc", "user", design="own", taps="subject")
    kind = block.sinks[0].dtype
    source = add(
        graph,
        "blocks_vector_source_x",
        "source",
        type=kind,
        vector="[1, 0, 2, 0, 0] * 800",
        repeat=False,
    )
    graph.connect(source.sources[0], block.sinks[0])
    graph.connect(
        block.sources[0],
        add(graph, "blocks_vector_sink_x", "sink", type=block.sources[0].dtype).sinks[0],
    )
    return graph, subject


def generated(graph, folder):
    assert errors_of(graph) == []
    generator = platform().Generator(graph, str(folder))
    generator.write()
    return runpy.run_path(generator.file_path)["trial"]()
