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

        New taps carry on from the input already seen, and a new length changes the delay.
        `uses_fft()` says which method runs. The detector, the shifter, the SSB blocks and the PLL
        choose as "auto" does; the converters are always direct.
        """
        self._make(taps, method)


class AnalyticIir(Constructor):
    def __init__(self, coefs: ArrayLike) -> None:
        """
        coefs: from `design.iir`; all-pass coefficients that ascend from 0 to below 1

        New coefficients start from zero state. It computes in double where float32 would spoil
        the rejection, and `uses_double()` says so.
        """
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

        The envelope is right for magnitudes from 1e-19 to 1e19, and angles to 1e-6 rad. The count
        of turns is exact. "fm" wraps at samp_rate/2. A sample of exactly zero gives 0, and in "fm"
        so does the next one.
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

        `estimate()` is (gain_db, phase, skew). Where I is cos(wn), Q is
        gain * sin(w(n - skew) + phase). `set_estimate` gives the error to go on from, and
        `set_adapt(False)` holds it; both outlast a restart. The delay is 24 samples.

        The first estimate takes time_constant/16 seconds, and at least 9000 samples, so for a
        shorter input lower `time_constant` to its length. After the hardware's error changes, the
        image falls by 9 dB in each time constant. The estimate is kept through silence, and dropped
        if later signals contradict it.

        It moves only to an error that holds across frequencies, so hum, a DC spike, clicks and
        unrelated stations at mirrored frequencies do not mislead it. It learns nothing within
        300 Hz or samp_rate/200 of 0 Hz. One narrow signal cannot tell skew from phase, so only its
        own image goes until a second signal comes. Noise, or a signal on both sides of 0 Hz, gives
        gain and phase to about 40 dB, if it fills a fifth of the band and shows the same error
        through four estimates. In an otherwise empty band, the unequal sidebands of a signal
        exactly on 0 Hz can be taken for a signal and its image.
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

        The output is Re{analytic * exp(j(2pi * freq * t + phase))}. A new phase is reached in 5 ms.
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

        The `cmd` port also takes `freq` for `carrier`. A demodulator of a real signal rejects that
        signal's mirror image too. It warns if it is retuned to within `low_edge` of 0 or
        samp_rate/2, unless it was made that near.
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

        Let B be the loop bandwidth, and the SNR the carrier's power over the noise in B Hz. The
        loop locks from an SNR of 15 dB, and its phase jitters by 1/sqrt(SNR) rad. It needs more for
        deep AM that is slower than 2B, and if B is below both max_offset/170,000 and
        samp_rate/1,400,000. It ignores a neighbour outside the range that is 10 dB stronger and 6B
        from the carrier, 20 dB at 10B, 40 dB at 30B, or 60 dB at 100B. Noise gives no lock, unless
        it is narrower than B and so looks like a fading carrier.

        Before it locks, the oscillator may step in frequency, or by half a turn. To hold a carrier
        at the very end of the range, it may pass `max_offset` by less than a cycle in all.

        For a real input, the Hilbert transformer covers the first range, and at least samp_rate/50
        to samp_rate/2 - samp_rate/50. Retuning beyond that gives a warning.
        """
        settings = (samp_rate, center_freq, loop_bandwidth, max_offset, damping)
        if self._types == "cc":
            self._make(*settings)
        else:
            edge = loop_edge(samp_rate, center_freq, max_offset)
            kernel_pll_cc(*settings)  # refuses an unstable loop before a long design
            self._make(*settings, design.fir(samp_rate, edge), edge)
