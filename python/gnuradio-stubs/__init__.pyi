# SPDX-License-Identifier: GPL-3.0-or-later
# GNU Radio has no types. Without this, a type checker that finds gnuradio.hilbert takes it for
# the whole of gnuradio, and refuses `from gnuradio import gr`.
from typing import Any

def __getattr__(name: str) -> Any: ...
