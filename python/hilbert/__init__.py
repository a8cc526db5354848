# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks built on the analytic signal: state a band and a rejection, and get exactly that.

`design` turns a specification into coefficients, `response` measures them, `reference`
models each block in NumPy, and `kernel` runs each on arrays without a flowgraph.
"""

from typing import TYPE_CHECKING, Any

from gnuradio import gr  # noqa: F401  (the bindings need its base classes)

from . import (
    companion,
    demo,
    design,
    hilbert_python,
    kernel,
    recordings,
    reference,
    response,
    specified,
)
from .arrays import analytic
from .recordings.source import recording_source_c, recording_source_f
from .signals import find_signals

__version__ = "1.0.0"

_BLOCKS = specified.classes(hilbert_python, __name__)
globals().update(_BLOCKS)

__all__ = ["analytic", "companion", "design", "find_signals", "kernel", "reference", "response"]
__all__ += ["demo", *sorted(_BLOCKS)]
__all__ += ["recording_source_c", "recording_source_f", "recordings"]

if TYPE_CHECKING:

    def __getattr__(block: str) -> Any: ...
