# SPDX-License-Identifier: GPL-3.0-or-later
"""For each definition, the ValueError that its block would raise for the fields.

Companion evaluates every expression at every edit, so nothing here does a long design.
"""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from .. import design as _design
from .. import kernel
from ..design import limits, pairs, transformer
from ..design.converter import up_and_down
from ..panel import block as panel
from ..recordings.channels.options import Options

_QUICK_TAPS = 1500  # designed in well under a tenth of a second


def _length(
    design: str, samp_rate: float, low_edge: float, attenuation_db: float, ntaps: int
) -> int:
    if design == "spec":
        return transformer.expected_length(
            transformer.check_fir(samp_rate, low_edge, attenuation_db), attenuation_db
        )
    if design == "length":
        limits.edge(samp_rate, low_edge)
    return limits.tap_count(ntaps)


def preview_taps(
    design: str,
    samp_rate: float,
    low_edge: float,
    attenuation_db: float,
    ntaps: int,
    window: Any,
    **_: Any,
) -> list[float]:
    """A variable's value in the editor: its taps or, for a long design, a stand-in as long."""
    length = _length(design, samp_rate, low_edge, attenuation_db, ntaps)
    if design == "window" or length > _QUICK_TAPS:
        return _design.fir_window(length, window if design == "window" else "hamming").tolist()
    if design == "spec":
        return _design.fir(samp_rate, low_edge, attenuation_db).tolist()
    return _design.fir_equiripple(samp_rate, low_edge, ntaps).tolist()


def _check_fir(
    design: str,
    samp_rate: float,
    low_edge: float,
    attenuation_db: float,
    ntaps: int,
    window: Any,
    taps: Any,
    **_: Any,
) -> None:
    if design == "own":
        kernel.analytic_fir_fc(limits.vector("taps", taps), "direct")
    elif design == "window":
        _design.fir_window(ntaps, window)
    else:
        _length(design, samp_rate, low_edge, attenuation_db, ntaps)


def _check_iir(
    design: str,
    samp_rate: float,
    low_edge: float,
    attenuation_db: float,
    ncoefs: int,
    coefs: Any,
    **_: Any,
) -> None:
    if design == "spec":
        _design.iir(samp_rate, low_edge, attenuation_db)
    elif design == "count":
        _design.iir_elliptic(samp_rate, low_edge, ncoefs)
    else:
        kernel.analytic_iir_fc(limits.vector("coefs", coefs))


def _check_detector(**fields: Any) -> None:
    limits.positive("samp_rate", fields["samp_rate"])
    limits.finite("center_freq", fields["center_freq"])
    if "taps" in fields:
        _check_fir(**fields)


def _check_dc_restorer(pole: float, **_: Any) -> None:
    kernel.dc_restorer_ff(limits.finite("pole", pole))


def _check_shifter(
    samp_rate: float,
    low_edge: float,
    freq: float,
    phase: float,
    method: str,
    attenuation_db: float,
    **_: Any,
) -> None:
    limits.finite("freq", freq)
    limits.finite("phase", phase)
    pairs.check_pair(samp_rate, low_edge, attenuation_db, method)


def _check_pll(
    type: str,
    samp_rate: float,
    center_freq: float,
    loop_bandwidth: float,
    max_offset: float,
    damping: float,
    **_: Any,
) -> None:
    if type == "fc":
        pairs.loop_edge(samp_rate, center_freq, max_offset)
    kernel.pll_cc(samp_rate, center_freq, loop_bandwidth, max_offset, damping)


def _check_plan(plan: Callable[..., Any], iq_type: str, **fields: Any) -> None:
    """The fields are named as the plan's arguments are. All types but `iq_type` are real."""
    taken = inspect.signature(plan).parameters
    arguments = {key: value for key, value in fields.items() if key in taken}
    plan(real=fields.get("type") != iq_type, **arguments)


def _check_iq_balance(
    samp_rate: float, time_constant: float, gain_db: float, phase: float, skew: float, **_: Any
) -> None:
    kernel.iq_balance_cc(samp_rate, time_constant).set_estimate(gain_db, phase, skew)


def _check_tuning_panel(radio: str, input_freq: float, stations: Any, **fields: Any) -> None:
    """A radio will be tuned to the dial."""
    _check_plan(
        _design.receiver, "cf", input_freq=fields["freq"] if radio else input_freq, **fields
    )
    width = fields["samp_rate"] / (1 if fields["type"] == "cf" else 2)
    panel.check(width, *map(fields.get, ("mode", "volume_db", "squelch_snr_db", "deemphasis")))
    panel.checked_stations(stations)


def _check_channel_sink(
    type: str,
    pattern: str,
    samp_rate: float,
    freqs: Any,
    files: str,
    split: float,
    min_duration: float,
    start_time: float | None,
    **_: Any,
) -> None:
    period = split if files == "period" else None
    Options(pattern, samp_rate, freqs, type == "c", period, min_duration, start_time)


def _check_blanker(samp_rate: float, threshold_db: float, **_: Any) -> None:
    kernel.blanker_cc(samp_rate, threshold_db)


CHECKS: dict[str, Callable[..., None]] = {
    "fir": _check_fir,
    "taps": partial(_check_fir, taps=None),
    "iir": _check_iir,
    "detector": _check_detector,
    "dc_restorer": _check_dc_restorer,
    "downconverter": partial(_check_plan, up_and_down.sketch_downconverter, "cc"),
    "upconverter": partial(_check_plan, up_and_down.sketch_upconverter, "cc"),
    "shifter": _check_shifter,
    "ssb_modulator": partial(_check_plan, pairs.check_ssb, "fc", demodulator=False),
    "ssb_demodulator": partial(_check_plan, pairs.check_ssb, "cf", demodulator=True),
    "pll": _check_pll,
    "tuner": partial(_check_plan, _design.tuner, "cc"),
    "receiver": partial(_check_plan, _design.receiver, "cf"),
    "tuning_panel": _check_tuning_panel,
    "iq_balance": _check_iq_balance,
    "channel_sink": _check_channel_sink,
    "blanker": _check_blanker,
}
