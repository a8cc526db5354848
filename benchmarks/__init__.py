# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed, side by side with the stock blocks. Run it as ./run bench."""

import os

# GNU Radio reads this once, when it is first imported.
os.environ["GR_CONF_PERFCOUNTERS_ON"] = "True"
