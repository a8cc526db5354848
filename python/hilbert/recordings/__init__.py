# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as radio programs save them. `open` gives a `Recording`, whatever the format."""

from .recording import Recording

open = Recording

__all__ = ["Recording", "open"]
