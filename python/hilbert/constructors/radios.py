# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuner and the receiver."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import design
from ..design import limits
from ..design.radio.plan import RadioPlan
from ..hilbert_python import SETTINGS, channel_options, dials, stage, tuner_plan
from .base import Constructor
from .converters import native_plan


def _native_route(plan: RadioPlan) -> tuner_plan:
    way = plan.route
    return tuner_plan(
        way.ratio.numerator,
        way.ratio.denominator,
        native_plan(way.front),
        way.bins,
        [stage(s.taps, s.factor) for s in way.halvings],
        way.pulse,
        way.phases,
        way.delay,
        plan.attenuation_db,
    )


class _Radio(Constructor):
    _delay: Callable[..., float]  # from the compiled class

    def _start(
        self, plan: RadioPlan, freq: ArrayLike, *more: object, packed: bool, threads: int
    ) -> None:
        self._first_plan, self._listed = plan, np.ndim(freq) > 0
        options = channel_options(bool(packed), limits.count("threads", threads, 0, 256))
        self._make(plan.samp_rate, dials(plan.freqs, plan.input_freq), *more, options)

    def delay(self) -> float:
        """In input samples: an int if it is whole. It is always whole in output samples."""
        return int(delay) if (delay := self._delay()).is_integer() else delay

    def _present_plan(self: Any, *settings: str) -> Any:
        now = {name: getattr(self, name)() for name in ("input_freq", *settings)}
        return replace(self._first_plan, freqs=tuple(map(self.freq, range(self.channels()))), **now)


class Tuner(_Radio):
    def __init__(
        self,
        samp_rate: float,
        freq: ArrayLike,
        bandwidth: float,
        out_rate: float,
        attenuation_db: float = 80,
        *,
        input_freq: float = 0,
        transition_width: float | None = None,
        invert: bool = False,
        packed: bool = False,
        threads: int = 1,
    ) -> None:
        """
        samp_rate, out_rate: of the input and the output, in S/s
        freq: the radio frequency of the channel's middle in Hz, or a list of up to 1024
        bandwidth: the channel's whole width in Hz, at most 0.9 * out_rate
        attenuation_db: how many dB down neighbours and aliases are
        input_freq: the radio frequency at the input's 0 Hz, in Hz
        transition_width: the Hz from the channel's edge to full attenuation; None is bandwidth/4
        invert: mirrors the channel about `freq`
        packed: one output for all channels, whose item is a sample of each
        threads: how many share the work; 0 is one for every core
        """
        channel = (samp_rate, freq, bandwidth, out_rate, attenuation_db)
        real = self._types != "cc"
        plan = design.tuner(
            *channel, input_freq=input_freq, transition_width=transition_width, real=real
        )
        more = (bandwidth, _native_route(plan), transition_width, bool(invert))
        self._start(plan, freq, *more, packed=packed, threads=threads)

    def plan(self) -> design.TunerPlan:
        """The stages, with the present settings. Print it."""
        return self._present_plan("bandwidth")


class Receiver(_Radio):
    _warn: Callable[..., None]  # from the compiled class

    def __init__(
        self,
        samp_rate: float,
        freq: ArrayLike,
        mode: str = "usb",
        audio_rate: float = 48000,
        *,
        input_freq: float = 0,
        bandwidth: float | None = None,
        agc: str = "slow",
        squelch_db: float | None = None,
        pitch: float = 700,
        deviation: float | None = None,
        deemphasis: float = 0,
        low_cut: float | None = None,
        high_cut: float | None = None,
        squelch_snr_db: float | None = None,
        squelch_hang: float = 0,
        sideband: str = "both",
        max_bandwidth: float | None = None,
        attenuation_db: float = 80,
        invert: bool = False,
        packed: bool = False,
        threads: int = 1,
    ) -> None:
        """
        samp_rate, audio_rate: of the input and the output, in S/s
        freq: the dial, which is the carrier's radio frequency in Hz; or a list of up to 1024
        mode: "usb", "lsb", "cw", "am", "sam", "fm", "pm", "nfm" or "wfm"
        input_freq: the radio frequency at the input's 0 Hz, in Hz
        bandwidth: the channel's width in Hz; None is the mode's own
        agc: "slow", "fast" or "off"
        squelch_db: the channel's power, in dBFS, below which the output is silent
        pitch: the tone of a CW carrier on the dial, in Hz
        deviation: FM's full swing in Hz; None is 0.4 * bandwidth, and in "wfm" 75 kHz
        deemphasis: FM's time constant in seconds; 0 is the mode's own
        low_cut, high_cut: the audio's edges in Hz; None is the mode's own
        squelch_snr_db: the dB above the noise at which the squelch opens
        squelch_hang: the seconds for which the squelch stays open after a fade or a pause
        sideband: what "sam" listens to: "both", "upper", "lower", or "auto" for the cleaner
        max_bandwidth: the widest bandwidth that will be set, in Hz; None is 20 kHz or the first
        attenuation_db: how many dB down neighbouring stations are
        invert: mirrors the channel about the dial
        packed: one output for all channels, whose item is a sample of each
        threads: how many share the work; 0 is one for every core
        """
        given = {k: v for k, v in locals().items() if k not in ("self", "packed", "threads")}
        plan = design.receiver(**given, real=self._types != "cf")
        more = (plan.native_settings, plan.native_frame, _native_route(plan))
        self._start(plan, freq, *more, packed=packed, threads=threads)
        self._warn()

    def plan(self) -> design.ReceiverPlan:
        """The stages, with the present settings. Print it."""
        return self._present_plan(*SETTINGS)
