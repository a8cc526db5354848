# SPDX-License-Identifier: GPL-3.0-or-later
"""A design on one page."""

from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..design import limits
from . import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    design: ArrayLike,
    samp_rate: float,
    low_edge: float | None = None,
    path: str | PathLike[str] | None = None,
) -> "Figure":
    """Four panels: the response, the rejection, the error and the taps or the delay.

    Returns the figure, and saves it if given a `path`. It needs no display.
    """
    from matplotlib.figure import Figure  # slow to import
    from matplotlib.ticker import EngFormatter

    values = limits.vector("design", design)
    iir, nyquist = figures.is_iir(values), limits.positive("samp_rate", samp_rate) / 2
    edge = nyquist / 100 if low_edge is None else samp_rate * limits.edge(samp_rate, low_edge)
    both_sides = np.linspace(-nyquist, nyquist, 4001)
    wide = np.geomspace(edge / 4, nyquist - edge / 4, 4000)
    band = np.geomspace(edge, nyquist - edge, 4000)

    figure = Figure(figsize=(10, 6.5), layout="constrained")
    (gain, rejection), (error, last) = figure.subplots(2, 2)
    title = f"IIR, {len(values)} coefficients" if iir else f"FIR, {len(values)} taps"
    floor = 120.0
    if low_edge is not None:
        floor = figures.worst_rejection(values, samp_rate, low_edge)
        title += f": {floor:.1f} dB from {low_edge:.10g} to {nyquist - low_edge:.10g} Hz"
        rejection.axvspan(edge, nyquist - edge, color="C2", alpha=0.1)
    figure.suptitle(title)

    gain.plot(
        both_sides,
        20 * np.log10(np.abs(figures.analytic(values, samp_rate, both_sides)) + 1e-20),
        lw=0.8,
    )
    gain.set(title="Response of the complex output", ylabel="dB", ylim=(-floor - 30, 15))
    rejection.semilogx(wide, figures.image_rejection(values, samp_rate, wide), lw=0.8)
    rejection.set(title="Image rejection", ylabel="dB", ylim=(0, floor + 40))
    if iir:
        error.semilogx(band, np.degrees(figures.phase_error(values, samp_rate, band)), lw=0.8)
        error.set(title="Phase error", ylabel="degrees")
        last.loglog(band, 1e3 * figures.group_delay(values, samp_rate, band) / samp_rate)
        last.set(title="Group delay", ylabel="ms")
    else:
        error.semilogx(band, np.abs(figures.hilbert(values, samp_rate, band)) - 1, lw=0.8)
        error.set(title="Ripple", ylabel="|H| - 1")
        last.vlines(np.arange(len(values)) - len(values) // 2, 0, values)
        last.set(title="Taps", xlabel="samples from the centre")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if iir or axes is not last:
            axes.xaxis.set_major_formatter(EngFormatter(unit="Hz"))
    if path is not None:
        figure.savefig(path, dpi=100)
    return figure
