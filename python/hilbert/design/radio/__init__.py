# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans for the tuner and the receiver."""
