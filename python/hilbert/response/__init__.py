# SPDX-License-Identifier: GPL-3.0-or-later
"""What a design does, in numbers and in pictures.

Every function takes FIR taps or all-pass coefficients, and tells them apart by their signs:
Hilbert taps always have a negative one, and all-pass coefficients never do.
"""

from .figures import (
    analytic,
    group_delay,
    hilbert,
    image_rejection,
    is_iir,
    multiplies,
    phase_error,
    ripple,
    worst_rejection,
)
from .plots import plot

__all__ = [
    "analytic",
    "group_delay",
    "hilbert",
    "image_rejection",
    "is_iir",
    "multiplies",
    "phase_error",
    "plot",
    "ripple",
    "worst_rejection",
]
