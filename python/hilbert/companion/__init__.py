# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Companion definitions call: in the editor, in its generator, and while running."""

from .checks import preview_taps
from .editing import check, show_refusal, shown_taps
from .generating import after_make, fixed_callback
from .running import Fixed, live

__all__ = [
    "Fixed",
    "after_make",
    "check",
    "fixed_callback",
    "live",
    "preview_taps",
    "show_refusal",
    "shown_taps",
]
