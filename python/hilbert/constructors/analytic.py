# SPDX-License-Identifier: GPL-3.0-or-later
"""The Hilbert transformers, and what works on their output at the same rate."""

from numpy.typing import ArrayLike

from .. import design
from ..design.pairs import loop_edge
from ..hilbert_python import kernel_pll_cc, pair_design, ssb_design
from .base import Constructor


def _native(pair: design.Pair) -> pair_design:
    return pair_design(pair.real_taps, pair.imag_taps, pair.allpass)


class AnalyticFir(Constructor):
    def __init__(self, taps: ArrayLike, method: str = "auto") -> None:
        """
        taps: from `design.fir`, or any antisymmetric taps of odd length
        method: "auto" uses an FFT for long filters; "direct" never does, and "fft" always
        """
        self._make(taps, method)


class AnalyticIir(Constructor):
    def __init__(self, coefs: ArrayLike) -> None:
        """coefs: from `design.iir`; all-pass coefficients that ascend from 0 to below 1"""
        self._make(coefs)


class IqDetector(Constructor):
    def __init__(
        self, mode: str, samp_rate: float, center_freq: float = 0.0, unwrap: bool = False
    ) -> None:
        """
        mode: "am" gives the envelope, "pm" the phase in radians, "fm" the frequency in Hz
        samp_rate: in S/s
        center_freq: the carrier, in Hz
        unwrap: whether "pm" counts whole turns
        """
        self._make(mode, samp_rate, center_freq, unwrap)


class RealDetector(Constructor):
    def __init__(
        self, mode: str, samp_rate: float, center_freq: float, taps: ArrayLike, unwrap: bool = False
    ) -> None:
        """
        mode: "am" gives the envelope, "pm" the phase in radians, "fm" the frequency in Hz
        samp_rate: in S/s
        center_freq: the carrier, in Hz
        taps: of the Hilbert transformer, from `design.fir`
        unwrap: whether "pm" counts whole turns
        """
        self._make(mode, samp_rate, center_freq, taps, unwrap)


class DcRestorer(Constructor):
    def __init__(self, pole: float = 31 / 32) -> None:
        """pole: from 0 to below 1; the corner is near (1 - pole) * samp_rate / 2pi Hz"""
        self._make(pole)


class IqBalance(Constructor):
    def __init__(
        self, samp_rate: float, time_constant: float = 2.0, *, remove_dc: bool = True
    ) -> None:
        """
        samp_rate: in S/s
        time_constant: the seconds over which the error is averaged
        remove_dc: whether a notch of about 2 Hz removes the spike at 0 Hz
        """
        self._make(samp_rate, time_constant, remove_dc)


class Shifter(Constructor):
    def __init__(
        self,
        samp_rate: float,
        low_edge: float,
        freq: float = 0,
        phase: float = 0,
        *,
        method: str = "fir",
        attenuation_db: float = 80,
    ) -> None:
        """
        samp_rate: in S/s
        low_edge: the lowest input frequency that must be shifted cleanly, in Hz
        freq, phase: the shifts, in Hz and in radians
        method: "fir" keeps the waveform, and "iir" has far less delay
        attenuation_db: how many dB down the copy is that moves the opposite way
        """
        pair = design.pair(samp_rate, low_edge, attenuation_db, method)
        self._make(samp_rate, _native(pair), freq, phase)


class SsbModulator(Constructor):
    _demodulator = False

    def __init__(
        self,
        samp_rate: float,
        sideband: str,
        carrier: float = 0,
        low_edge: float = 300,
        high_edge: float = 3000,
        *,
        method: str = "fir",
        attenuation_db: float = 80,
    ) -> None:
        """
        samp_rate: of input and output, in S/s
        sideband: "usb" or "lsb"
        carrier: the frequency of the suppressed carrier, in Hz
        low_edge, high_edge: the audio band, in Hz
        method: "fir", "iir" or "weaver"; only the last removes what lies above `high_edge`
        attenuation_db: how many dB down the other sideband is
        """
        band = (samp_rate, sideband, carrier, low_edge, high_edge)
        d = design.ssb(
            *band,
            method=method,
            attenuation_db=attenuation_db,
            real="c" not in self._types,
            demodulator=self._demodulator,
        )
        filters = ssb_design(d.low_edge, d.high_edge, _native(d.audio), _native(d.front), d.margin)
        self._make(samp_rate, sideband, carrier, filters)


class SsbDemodulator(SsbModulator):
    _demodulator = True


class Pll(Constructor):
    def __init__(
        self,
        samp_rate: float,
        center_freq: float,
        loop_bandwidth: float,
        max_offset: float,
        damping: float = 0.707,
    ) -> None:
        """
        samp_rate: in S/s
        center_freq, max_offset: the carrier is sought within max_offset Hz of center_freq Hz
        loop_bandwidth: the one-sided noise bandwidth in Hz, at most samp_rate/10
        damping: the damping factor
        """
        settings = (samp_rate, center_freq, loop_bandwidth, max_offset, damping)
        if self._types == "cc":
            self._make(*settings)
        else:
            edge = loop_edge(samp_rate, center_freq, max_offset)
            kernel_pll_cc(*settings)  # refuses an unstable loop before a long design
            self._make(*settings, design.fir(samp_rate, edge), edge)
