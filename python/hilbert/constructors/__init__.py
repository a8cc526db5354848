# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block and its kernel have in common: their arguments, and the design made from them."""
