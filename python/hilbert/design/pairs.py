# SPDX-License-Identifier: GPL-3.0-or-later
"""The filter pairs inside the shifter, the SSB blocks and the loop."""

from dataclasses import dataclass, field

import numpy as np

from ..hilbert_python import sideband_clearance
from . import allpass, limits, transformer
from .limits import Floats
from .lowpass import LowPass

METHODS = ("fir", "iir", "weaver")

_FLAT_DB = 52  # the rejection at which a FIR pair's gain is within 0.05 dB, two in series
_WEAVER_RIPPLE = 0.005  # 0.043 dB
_SECOND_LEAK_DB = 3  # so that the mirror and the other sideband together meet the specification


def _none() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Pair:
    """Two real filters whose outputs are 90 degrees apart: either taps or `allpass`."""

    real_taps: Floats = field(default_factory=_none)
    imag_taps: Floats = field(default_factory=_none)
    allpass: Floats = field(default_factory=_none)


@dataclass(frozen=True, eq=False)
class Ssb:
    """The filters of an SSB modulator or demodulator."""

    low_edge: float
    high_edge: float
    audio: Pair  # tells one sideband from the other
    front: Pair = field(default_factory=Pair)  # makes a demodulator's real input one-sided
    margin: float = 0  # Hz that the sideband should keep from 0 and samp_rate/2


def _hilbert(edge: float, attenuation_db: float, method: str) -> Pair:
    if method == "iir":
        return Pair(allpass=allpass.fewest(edge, attenuation_db))
    taps = transformer.shortest(edge, attenuation_db)
    return Pair(np.pad([1.0], len(taps) // 2), taps)


def check_pair(samp_rate: float, low_edge: float, attenuation_db: float, method: str) -> float:
    """Raises what `pair` would, without designing. Returns the edge as a fraction of the rate."""
    if limits.one_of("method", method, METHODS[:2]) == "fir":
        return transformer.check_fir(samp_rate, low_edge, attenuation_db)
    allpass.iir(samp_rate, low_edge, attenuation_db)
    return low_edge / samp_rate


def pair(
    samp_rate: float, low_edge: float, attenuation_db: float = 80, method: str = "fir"
) -> Pair:
    """A Hilbert transformer by `method` "fir" or "iir"."""
    edge = check_pair(samp_rate, low_edge, attenuation_db, method)
    return _hilbert(edge, float(attenuation_db), method.lower())


def weaver_low_pass(
    samp_rate: float, low_edge: float, high_edge: float, gap: float, attenuation_db: float
) -> LowPass:
    """Passes half the audio band; what is to be rejected begins 2*`gap` Hz beyond it."""
    half = (high_edge - low_edge) / 2
    return LowPass(
        half / samp_rate, (half + 2 * gap) / samp_rate, attenuation_db + 0.2, _WEAVER_RIPPLE
    )


def _weaver(low_pass: Floats, middle: float) -> Pair:
    """Mixing down by `middle`, filtering and mixing back is this one complex filter."""
    turned = (
        2 * low_pass * np.exp(2j * np.pi * middle * (np.arange(len(low_pass)) - len(low_pass) // 2))
    )
    return Pair(turned.real, turned.imag)


def _roomier(
    nyquist: float, sideband: str, low: float, high: float, room: dict[str, float], enough: float
) -> str:
    """The settings that would leave `enough` Hz of each `room`, if any audio band remains."""
    low, high = max(low, enough), min(high, limits.rounded_down(nyquist - enough, 10))
    first, last = (-low, nyquist - high) if sideband == "usb" else (high, nyquist + low)
    first, last = limits.rounded_up(first + enough, 10), limits.rounded_down(last - enough, 10)
    if low >= high or ("carrier" in room and first > last):
        return ""
    settings = {
        "low_edge": f"at least {low:.10g}",
        "high_edge": f"at most {high:.10g}",
        "carrier": f"from {first:.10g} to {last:.10g}",
    }
    short = [f"{name} {settings[name]} Hz" for name in room if room[name] < enough]
    return f"give {' and '.join(short)}, or "


def check_ssb(
    samp_rate: float,
    sideband: str,
    carrier: float,
    low_edge: float,
    high_edge: float,
    method: str,
    attenuation_db: float,
    real: bool,
    demodulator: bool,
) -> tuple[float, float]:
    """Raises what `ssb` would, without designing. Returns the audio's and the radio's edge."""
    sideband = limits.one_of("sideband", sideband, ("usb", "lsb"))
    method = limits.one_of("method", method, METHODS)
    limits.finite("carrier", carrier)
    limits.edge(samp_rate, low_edge)
    db = limits.attenuation(attenuation_db) + _SECOND_LEAK_DB
    if not low_edge < limits.finite("high_edge", high_edge) < samp_rate / 2:
        raise ValueError(
            f"high_edge is {high_edge:.10g} Hz; give more than low_edge ({low_edge:.10g} Hz) "
            f"and less than samp_rate/2 = {samp_rate / 2:.10g} Hz"
        )
    room = {"low_edge": low_edge, "high_edge": samp_rate / 2 - high_edge}
    audio_edge = min(room.values())
    if real:
        clearance = sideband_clearance(samp_rate, sideband, carrier, low_edge, high_edge)
        if demodulator:
            room["carrier"] = clearance

    def fits(edge: float) -> bool:
        if method == "weaver":
            return LowPass(0, 2 * edge, db + 3, _WEAVER_RIPPLE).expected_length() <= limits.MAX_TAPS
        return (
            method == "iir"
            or transformer.expected_length(edge, max(db, _FLAT_DB)) <= limits.MAX_TAPS
        )

    name = min(room, key=room.__getitem__)
    if not fits(room[name] / samp_rate):
        enough = limits.rounded_up(limits.narrowest_edge(fits) * samp_rate)
        advice = _roomier(samp_rate / 2, sideband, low_edge, high_edge, room, enough)
        raise ValueError(
            f"{name} leaves {room[name]:.10g} Hz to the nearest band edge, which takes more than "
            f"{limits.MAX_TAPS} taps; {advice}use method 'iir'"
        )
    return audio_edge, room[name]


def ssb(
    samp_rate: float,
    sideband: str,
    carrier: float = 0,
    low_edge: float = 300,
    high_edge: float = 3000,
    *,
    method: str = "fir",
    attenuation_db: float = 80,
    real: bool = False,
    demodulator: bool = False,
) -> Ssb:
    """The filters of an SSB block. `real` says that its radio side is a real signal."""
    audio_edge, radio_edge = check_ssb(
        samp_rate, sideband, carrier, low_edge, high_edge, method, attenuation_db, real, demodulator
    )
    method, has_mirror = method.lower(), real and demodulator
    db = attenuation_db + _SECOND_LEAK_DB * has_mirror
    if method == "weaver":
        low_pass = weaver_low_pass(samp_rate, low_edge, high_edge, radio_edge, db).taps()
        audio = _weaver(low_pass, (low_edge + high_edge) / 2 / samp_rate)
        front = Pair(np.array([2.0]), np.array([0.0]))  # the low-pass removes the mirror too
    else:
        db = max(db, _FLAT_DB) if method == "fir" else db
        audio = _hilbert(audio_edge / samp_rate, db, method)
        front = _hilbert(radio_edge / samp_rate, db, method) if has_mirror else Pair()
    return (
        Ssb(low_edge, high_edge, audio, front, radio_edge)
        if has_mirror
        else Ssb(low_edge, high_edge, audio)
    )


def loop_edge(samp_rate: float, center_freq: float, max_offset: float) -> float:
    """The `low_edge` of a loop's Hilbert transformer: wide enough to leave room for retuning."""
    nyquist = limits.positive("samp_rate", samp_rate) / 2
    if not 0 < limits.finite("center_freq", center_freq) < nyquist:
        raise ValueError(
            f"center_freq is {center_freq:.10g} Hz; "
            f"give more than 0 and less than {nyquist:.10g} Hz"
        )
    least = samp_rate * limits.narrowest_edge(
        lambda e: transformer.expected_length(e, 80) <= limits.MAX_TAPS
    )
    room = min(center_freq, nyquist - center_freq)
    if room <= least:
        raise ValueError(
            f"center_freq is {center_freq:.10g} Hz; keep more than "
            f"{limits.rounded_up(least):g} Hz from 0 and {nyquist:.10g} Hz"
        )
    if not 0 < limits.finite("max_offset", max_offset) <= room - least:
        raise ValueError(
            f"max_offset is {max_offset:.10g} Hz; around {center_freq:.10g} Hz give more than 0 "
            f"and at most {limits.rounded_down(room - least, 6):g} Hz"
        )
    return min(room - max_offset, samp_rate / 50)


def loop_filter(samp_rate: float, center_freq: float, max_offset: float) -> Floats:
    """The taps that make a loop's real input analytic."""
    return transformer.fir(samp_rate, loop_edge(samp_rate, center_freq, max_offset))
