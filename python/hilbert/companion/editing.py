# SPDX-License-Identifier: GPL-3.0-or-later
"""Showing a block's refusal in its dialog."""

import re
from typing import Any

from .. import design
from . import fields
from .checks import CHECKS, preview_taps


def _in_labels(refusal: str, block: Any) -> str:
    named = {field.key: field for field in fields.own(block)}

    def shown(word: re.Match[str]) -> str:
        field = named.get(word[0])
        # Within the sentence, such names as "bandwidth" and "phase" are plain words.
        if field is None or (word.start() > 0 and "_" not in word[0]):
            return word[0]
        # "samp_rate/4" can be typed as it stands, if the field holds that very variable.
        if field.value == word[0] and refusal.startswith("/", word.end()):
            return word[0]
        return fields.label(field)

    sentence = re.sub(r"\w+", shown, refusal)
    return f"{sentence[:1].upper()}{sentence[1:]}."


def check(block: str, values: dict[str, Any]) -> None:
    """Raises the ValueError that this kind of block would, for these fields."""
    CHECKS[block](**values)


def _check_radio(block: Any) -> None:
    """A field that names a Soapy source is the only one that depends on other blocks."""
    name = block.params["radio"].get_evaluated() if "radio" in block.params else ""
    if name and not fields.key_of(block, name).startswith("soapy"):
        raise ValueError(f"radio is {name!r}; give the ID of a Soapy source in this flowgraph")


def show_refusal(name: Any, kind: str) -> str:
    """Adds the reason to a block's errors if it would not take its fields. Takes a template's `id`.

    An assertion could show nothing but its own expression. So this stands in the `imports`
    template, which Companion renders at every edit, and adds no text to it.
    """
    block = fields.block_of(name)
    if all(field.is_valid() for field in fields.own(block)):  # or Companion has said why
        try:
            check(kind, {field.key: field.get_evaluated() for field in fields.own(block)})
            _check_radio(block)
        except (TypeError, ValueError) as error:
            if (reason := _in_labels(str(error), block)) not in block.get_error_messages():
                block.add_error_message(reason)
    return ""


def shown_taps(values: dict[str, Any]) -> list[float]:
    """As `preview_taps`, but wrong fields are left to `show_refusal`: one block turns red."""
    try:
        return preview_taps(**values)
    except ValueError:
        return design.fir_window(3).tolist()
