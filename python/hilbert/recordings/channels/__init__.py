# SPDX-License-Identifier: GPL-3.0-or-later
"""Many channels, each to its own files. `recorder` does the work, and `sink` is its block."""
