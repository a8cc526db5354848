# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as radio programs save them. `open` gives a `Recording`, whatever the format."""

from . import dialog  # noqa: F401  (Companion reaches it from here)
from .recording import Recording

open = Recording

__all__ = ["Recording", "open"]
