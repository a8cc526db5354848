# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each command. Its `register` adds the options, and names the function to call."""
