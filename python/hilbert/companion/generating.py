# SPDX-License-Identifier: GPL-3.0-or-later
"""Lines of a generated flowgraph that are alike for all blocks. Each takes a template's `id`.

They name no field in the definition, for Companion underlines a field that a callback names,
to say that it can change while running.
"""

from typing import Any

from . import fields


def _watched(block: Any, tagged: str) -> str:
    """The source of a dict of the fixed fields that a slider could move, or "" for none."""
    entries = ", ".join(
        f"{fields.label(field)!r}: ({field.to_code() or None})"
        for field in fields.fixed(block)
        if field.hide != "all" and field.key != tagged and fields.uses_a_variable(field)
    )
    return entries and f"{{{entries}}}"


def after_make(name: Any, tagged: str = "") -> str:
    """Ends `make`: sets the length tag's key, and notes the values of the fixed fields.

    The field `tagged` has no callback and yet is not fixed, for tags bring its changes.
    """
    block, lines = fields.block_of(name), []
    if (key := block.params.get("length_tag_key")) is not None and key.value:
        lines.append(f"self.{name}.set_length_tag_key({key.to_code()})")
    if watched := _watched(block, tagged):
        lines.append(f"self._{name}_fixed = hilbert.companion.Fixed('{name}', {watched})")
    return "\n".join(lines)


def fixed_callback(name: Any, tagged: str = "") -> str:
    """The callback that warns when a fixed field moves."""
    watched = _watched(fields.block_of(name), tagged)
    return watched and (
        f"with hilbert.companion.live('{name}'): self._{name}_fixed.compare({watched})"
    )
