# SPDX-License-Identifier: GPL-3.0-or-later
"""What a downconverter's stages take, in nanoseconds.

The constants were fitted to kernels on AVX-512, and `./run bench planner` checks them. Only their
ratios choose a plan, so that a specification gives the same filters on any processor.
"""

import math

READ_REAL = 0.14  # a sample into the first stage
READ_AND_MIX = 0.25  # an I/Q sample through the mixer into the first stage
_MIX = 0.39  # an output of a real input's first stage

_LANES = 16


def _by_columns(ntaps: int, factor: int) -> bool:
    """The rule of lib/parts/filters/decimator.cc."""
    return 2 < factor < 32 and ntaps <= 1024


def stage(ntaps: int, factor: int, *, turned: bool, share: float = 1) -> float:
    """For one I/Q output. A `turned` stage reads one real signal, where the others read two, and
    is followed by the mixer. `share` of the taps are not zero.
    """
    if factor <= 2:
        ns = 0.052 * ntaps * share + (0 if turned else 0.28 * factor)
    elif _by_columns(ntaps, factor):
        stretch = min(32 // factor, 4) * _LANES
        ns = 0.07 + 0.025 * ntaps + 0.133 * (factor + ntaps / stretch) * (1 if turned else 2)
    else:
        vector = 0.65 if turned else 1.3 if factor % _LANES else 0.88
        ns = 2.7 + vector * math.ceil(ntaps / _LANES)
    return ns + _MIX * turned


def upkeep(ntaps: int, factor: int) -> float:
    """For each sample of the converter's input, however slowly the stage runs: it costs a little
    in every call, and its taps take room in the cache and time to design.
    """
    per_tap = 3e-4 if _by_columns(ntaps, factor) else 1e-5  # each call transposes the whole span
    return 0.002 + per_tap * ntaps + 5e-8 * min(ntaps, 1000) ** 2
