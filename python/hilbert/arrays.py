# SPDX-License-Identifier: GPL-3.0-or-later
"""The analytic signal of a whole array."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import design, kernel

_PIECE = 1 << 16  # samples at a time, so that no full-size copy is made on the way


def analytic(
    x: ArrayLike, samp_rate: float, low_edge: float, attenuation_db: float = 80, axis: int = -1
) -> NDArray[Any]:
    """The analytic signal of `x` along `axis`: same shape, complex64, delay removed.

    The signal is taken as zero beyond its ends, so `len(design.fir(...)) // 2` samples at
    each end are unsettled. The real part is `x` itself, so DC passes.
    """
    signal = np.asarray(x)
    if signal.dtype.kind not in "fiub" or signal.ndim == 0:
        raise ValueError(
            f"x is {signal.dtype} of shape {signal.shape}; give an array of real numbers"
        )
    result = np.empty(signal.shape, np.complex64)
    rows, out_rows = np.moveaxis(signal, axis, -1), np.moveaxis(result, axis, -1)
    transformer = kernel.analytic_fir_fc(design.fir(samp_rate, low_edge, attenuation_db))
    delay = transformer.delay()
    for index in np.ndindex(rows.shape[:-1]):
        row, out = rows[index], out_rows[index]
        transformer.reset()
        transformer.process(row[:delay])
        for first in range(delay, len(row), _PIECE):
            piece = transformer.process(row[first : first + _PIECE])
            out[first - delay : first - delay + len(piece)] = piece
        unsettled = min(delay, len(row))
        out[len(row) - unsettled :] = transformer.process(np.zeros(delay))[delay - unsettled :]
    return result
