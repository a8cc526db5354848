# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's model of a block, which knows the fields' labels and the block's errors.

A definition reaches it through an argument of its templates. All that relies on Companion's
insides is here.
"""

import re
from typing import Any

_ADDED_BY_COMPANION = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}


def block_of(argument: Any) -> Any:
    """The block to which an argument of a template belongs."""
    return argument._param.parent_block


def own(block: Any) -> list[Any]:
    """The fields that the block's definition declares."""
    return [field for key, field in block.params.items() if key not in _ADDED_BY_COMPANION]


def key_of(block: Any, name: str) -> str:
    """What kind of block has this ID in the same flowgraph, or "" if none has."""
    others = block.parent_flowgraph.get_enabled_blocks()
    return next((other.key for other in others if other.name == name), "")


def label(field: Any) -> str:
    """Its label, without the unit."""
    return re.sub(r" \(.*\)$", "", field.name)


def fixed(block: Any) -> list[Any]:
    """The fields that can hold a variable, and that no callback passes on."""
    substituted = re.findall(r"\$\{(.*?)\}", " ".join(block.templates["callbacks"]))
    live = set(re.findall(r"\w+", " ".join(substituted)))
    return [field for field in own(block) if not field.is_enum() and field.key not in live]


def uses_a_variable(field: Any) -> bool:
    graph = field.parent_flowgraph
    names = {variable.name for variable in graph.get_variables() + graph.get_parameters()}
    return not names.isdisjoint(re.findall(r"\w+", field.to_code()))
