# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Companion definitions call while a flowgraph is being edited.

Companion evaluates every expression at every edit, so nothing here does a long design. Each
`check_` function returns True or raises the ValueError that the block itself would raise;
Companion shows its text.
"""

from typing import Any

from . import design, kernel
from .design import limits, pairs, planner, transformer

_QUICK_TAPS = 1500  # designed in well under a tenth of a second


def taps(
    how: str, samp_rate: float, low_edge: float, attenuation_db: float, ntaps: int, window: Any
) -> list[float]:
    """The taps that a variable block stands for, by "spec", "length" or "window"."""
    if how == "spec":
        return design.fir(samp_rate, low_edge, attenuation_db).tolist()
    if how == "length":
        return design.fir_equiripple(samp_rate, low_edge, ntaps).tolist()
    return design.fir_window(ntaps, window).tolist()


def _length(how: str, samp_rate: float, low_edge: float, attenuation_db: float, ntaps: int) -> int:
    if how == "spec":
        return transformer.expected_length(
            transformer.check_fir(samp_rate, low_edge, attenuation_db), attenuation_db
        )
    if how == "length":
        limits.edge(samp_rate, low_edge)
    return limits.tap_count(ntaps)


def preview_taps(
    how: str, samp_rate: float, low_edge: float, attenuation_db: float, ntaps: int, window: Any
) -> list[float]:
    """As `taps`; but for a long design, the editor gets a windowed filter of its length."""
    length = _length(how, samp_rate, low_edge, attenuation_db, ntaps)
    if how != "window" and length > _QUICK_TAPS:
        return design.fir_window(length).tolist()
    return taps(how, samp_rate, low_edge, attenuation_db, ntaps, window)


def check_fir(
    how: str,
    samp_rate: float,
    low_edge: float,
    attenuation_db: float,
    ntaps: int,
    window: Any,
    own: Any = (),
) -> bool:
    if how == "own":
        kernel.analytic_fir_fc(own, "direct")
    elif how == "window":
        design.fir_window(ntaps, window)
    else:
        _length(how, samp_rate, low_edge, attenuation_db, ntaps)
    return True


def check_iir(
    how: str, samp_rate: float, low_edge: float, attenuation_db: float, ncoefs: int, own: Any
) -> bool:
    if how == "spec":
        design.iir(samp_rate, low_edge, attenuation_db)
    elif how == "count":
        design.iir_elliptic(samp_rate, low_edge, ncoefs)
    else:
        kernel.analytic_iir_fc(own)
    return True


def check_detector(samp_rate: float, center_freq: float) -> bool:
    kernel.detector_cf("fm", samp_rate, center_freq)
    return True


def check_dc_restorer(pole: float) -> bool:
    kernel.dc_restorer_ff(pole)
    return True


def check_downconverter(
    kind: str,
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    decimation: int,
    attenuation_db: float,
    transition_width: float | None,
    tuning_range: Any,
) -> bool:
    planner.sketch_downconverter(
        samp_rate,
        center_freq,
        bandwidth,
        decimation,
        attenuation_db,
        transition_width=transition_width,
        tuning_range=tuning_range,
        real=kind != "cc",
    )
    return True


def check_upconverter(
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    interpolation: int,
    attenuation_db: float,
) -> bool:
    planner.sketch_upconverter(samp_rate, center_freq, bandwidth, interpolation, attenuation_db)
    return True


def check_shifter(
    samp_rate: float, low_edge: float, freq: float, phase: float, method: str, attenuation_db: float
) -> bool:
    limits.finite("freq", freq)
    limits.finite("phase", phase)
    pairs.check_pair(samp_rate, low_edge, attenuation_db, method)
    return True


def check_ssb(
    role: str,
    kind: str,
    samp_rate: float,
    sideband: str,
    carrier: float,
    low_edge: float,
    high_edge: float,
    method: str,
    attenuation_db: float,
) -> bool:
    pairs.check_ssb(
        samp_rate,
        sideband,
        carrier,
        low_edge,
        high_edge,
        method,
        attenuation_db,
        kind == "ff",
        role == "demodulator",
    )
    return True


def check_pll(
    kind: str,
    samp_rate: float,
    center_freq: float,
    loop_bandwidth: float,
    max_offset: float,
    damping: float,
) -> bool:
    if kind == "fc":
        pairs.loop_edge(samp_rate, center_freq, max_offset)
    kernel.pll_cc(samp_rate, center_freq, loop_bandwidth, max_offset, damping)
    return True
