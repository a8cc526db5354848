# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans for the tuner and the receiver.

The filters that change while a block runs are designed by the block itself. The plans here
ask it for them, to show them and to model them.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ... import hilbert_python as native
from .. import limits
from ..converter.plan import Stage
from . import search

MAX_CHANNELS = 1024
_MOST_UPSAMPLING = 64
_MOST_DECIMATION = 1 << 30
_USUAL_MAX_BANDWIDTH = 20_000.0


def frequencies(freq: Any) -> list[float]:
    """One frequency or a list of them, as a list."""
    if (
        isinstance(freq, str | bytes)
        or not hasattr(freq, "__len__")
        or getattr(freq, "ndim", 1) == 0
    ):
        return [limits.finite("freq", freq)]
    if not 1 <= len(freq) <= MAX_CHANNELS:
        raise ValueError(f"freq has {len(freq)} values; give 1 to {MAX_CHANNELS}")
    return [limits.finite(f"freq[{i}]", each) for i, each in enumerate(freq)]


def _optional(name: str, value: Any) -> float | None:
    return None if value is None else limits.finite(name, value)


def _ratio(samp_rate: float, name: str, rate: float, highest: float, least: float = 0) -> Fraction:
    lowest = max(samp_rate / _MOST_DECIMATION, least)
    if not lowest * (1 - 1e-9) <= limits.positive(name, rate) <= highest * (1 + 1e-9):
        raise ValueError(
            f"{name} is {rate:.10g} S/s; from {samp_rate:.10g} S/s "
            f"give {lowest:.10g} to {highest:.10g} S/s"
        )
    return search.exact_ratio(samp_rate, min(rate, highest))


@dataclass(frozen=True, eq=False)
class RadioPlan(ABC):
    """The stages up to the channel filter. Print it to see them."""

    samp_rate: float
    ratio: Fraction  # of the channel filter's output rate to the input's
    freqs: tuple[float, ...]
    input_freq: float
    bandwidth: float
    attenuation_db: float
    real: bool

    @abstractmethod
    def _channel(self) -> tuple[Any, float, float]:
        """The channel filter's specification, and `span`. Raises if a setting is refused."""

    @property
    def span(self) -> tuple[float, float]:
        """The channel's edges, in Hz from its frequency."""
        return self._channel()[1:]

    @property
    def channel_rate(self) -> float:
        """At the channel filter's output."""
        return self.samp_rate * self.ratio.numerator / self.ratio.denominator

    def check(self) -> None:
        native.check_dials(
            self.samp_rate, self.real, native.dials(self.freqs, self.input_freq), *self.span
        )

    @property
    def route(self) -> search.Route:
        return search.cheapest(
            self.samp_rate, self.ratio, self.attenuation_db, len(self.freqs), self.real
        )

    @cached_property
    def channel_filter(self) -> tuple[Stage, ...]:
        halving, sharp = map(np.array, self._channel()[0].taps())
        return Stage("channel filter", halving, 2), *(
            [Stage("sharp edges", sharp, 1)] if len(sharp) else []
        )

    @property
    def filter_delay(self) -> int:
        """The channel filter's, in its outputs."""
        return sum(len(stage.taps) // 2 // stage.factor for stage in self.channel_filter)

    @property
    def outputs_delay(self) -> int:
        """Of all stages, at the channel filter's output rate."""
        return self.route.delay + self.filter_delay

    @property
    def delay(self) -> float:
        """In samples at `samp_rate`."""
        return float(self.outputs_delay / self.ratio)

    def _steps(self) -> list[tuple[str, Fraction, int]]:
        """Each stage's name, change of rate and taps."""
        way = self.route
        steps = [_step(stage) for stage in (*way.front.stages, *way.halvings)]
        if way.bins:
            steps[0] = (f"shared bank, {way.bins} bins", *steps[0][1:])
        steps.insert(0 if way.front.mixes_first else 1, ("mixer", Fraction(1), 0))
        if len(way.pulse):
            steps.append(("resampler", 2 * self.ratio * way.factor, len(way.pulse) // way.phases))
        return steps + [_step(stage) for stage in self.channel_filter]

    def __str__(self) -> str:
        rate, rows = Fraction(self.samp_rate), []
        for name, change, ntaps in self._steps():
            rates = f"{float(rate):>14.10g}{float(rate * change):>14.10g}"
            rows.append(f"  {name:<26}{rates}{ntaps or '':>8}".rstrip())
            rate *= change
        what = (
            f"at {self.freqs[0]:.10g} Hz"
            if len(self.freqs) == 1
            else f"in each of {len(self.freqs)} channels"
        )
        return "\n".join(
            [
                f"{self.span[1] - self.span[0]:.10g} Hz {what}, "
                f"with neighbours {self.attenuation_db:g} dB down",
                f"  {'stage':<26}{'rate in':>14}{'rate out':>14}{'taps':>8}",
                *rows,
                f"delay: {self.delay:.10g} input samples "
                f"({1e3 * self.delay / self.samp_rate:.1f} ms)",
            ]
        )


def _step(stage: Stage) -> tuple[str, Fraction, int]:
    spread = stage.kind == "sharp edges"
    return (
        stage.kind,
        1 / Fraction(stage.factor),
        int(np.count_nonzero(stage.taps)) if spread else stage.ntaps,
    )


@dataclass(frozen=True, eq=False)
class TunerPlan(RadioPlan):
    """The stages of a tuner. Print it to see them."""

    transition_width: float | None

    def _channel(self) -> tuple[Any, float, float]:
        spec = native.tuner_filter(
            self.channel_rate, self.bandwidth, self.transition_width, self.attenuation_db
        )
        return spec, -self.bandwidth / 2, self.bandwidth / 2


@dataclass(frozen=True, eq=False)
class ReceiverPlan(RadioPlan):
    """The stages of a receiver. Its detector runs at `oversampling` times the audio rate."""

    mode: str
    agc: str
    squelch_db: float | None
    pitch: float
    deviation: float  # 0 for the default, as with `bandwidth`
    deemphasis: float
    max_bandwidth: float
    invert: bool
    oversampling: int
    low_cut: float | None = None
    high_cut: float | None = None
    squelch_snr_db: float | None = None
    squelch_hang: float = 0
    sideband: str = "both"

    @property
    def native_settings(self) -> native.receiver_settings:
        settings = native.receiver_settings()
        for name in native.SETTINGS:
            setattr(settings, name, getattr(self, name))
        return settings

    @property
    def native_frame(self) -> Any:
        return native.receiver_config(
            self.channel_rate / self.oversampling,
            self.oversampling,
            self.max_bandwidth,
            self.attenuation_db,
            self.invert,
        )

    def _channel(self) -> tuple[Any, float, float]:
        return native.reception(self.native_settings, self.native_frame)

    @cached_property
    def _demodulator(self) -> native.demodulator_design:
        return native.demodulator_design(self.native_settings, self.native_frame, self.route.delay)

    @property
    def block(self) -> int:
        """The samples in a slice, for which the AGC and the squelch take one step."""
        return self._demodulator.slice

    def blocks(self, seconds: float) -> int:
        """The slices in so many seconds."""
        return max(math.floor(seconds * self.channel_rate / self.block + 0.5), 1)

    @property
    def lookahead(self) -> int:
        """The slices by which the gain sees ahead of the audio."""
        return self._demodulator.lookahead

    @cached_property
    def audio_filter(self) -> Stage:
        return Stage(
            "audio filter", np.array(native.audio_taps(self.native_frame)), self.oversampling
        )

    @property
    def held_back(self) -> int:
        """The samples by which the audio waits for its gain."""
        return self._demodulator.audio_wait

    @property
    def outputs_delay(self) -> int:
        return self._demodulator.delay + self.block

    def _steps(self) -> list[tuple[str, Fraction, int]]:
        audio = [_step(self.audio_filter)] if self.oversampling > 1 else []
        return [*super()._steps(), (f"{self.mode} detector and levelling", Fraction(1), 0), *audio]


def tuner(
    samp_rate: float,
    freq: Any,
    bandwidth: float,
    out_rate: float,
    attenuation_db: float = 80,
    *,
    input_freq: float = 0,
    transition_width: float | None = None,
    real: bool = False,
) -> TunerPlan:
    """A tuner's plan. It is checked at once, and its filters are designed when first needed."""
    freqs, rate = frequencies(freq), limits.positive("samp_rate", samp_rate)
    ratio, db = _ratio(rate, "out_rate", out_rate, rate), limits.attenuation(attenuation_db)
    width = limits.positive("bandwidth", bandwidth)
    # Otherwise out_rate sets the tighter limit, which plan.check() names.
    if real and rate / 2 < 0.9 * out_rate and not out_rate / 1000.001 <= width <= rate / 2:
        raise ValueError(
            f"bandwidth is {width:.10g} Hz; give at least {out_rate / 1000:.10g} Hz, and a real "
            f"input holds at most {limits.rounded_down(rate / 2, 10):.10g} Hz"
        )
    transition = (
        None if transition_width is None else limits.positive("transition_width", transition_width)
    )
    plan = TunerPlan(
        rate,
        ratio,
        tuple(freqs),
        limits.finite("input_freq", input_freq),
        width,
        db,
        real,
        transition,
    )
    plan.check()
    return plan


def receiver(
    samp_rate: float,
    freq: Any,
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
    real: bool = False,
) -> ReceiverPlan:
    """A receiver's plan. It is checked at once, and its filters are designed when first needed."""
    freqs, rate = frequencies(freq), limits.positive("samp_rate", samp_rate)
    ratio = _ratio(rate, "audio_rate", audio_rate, _MOST_UPSAMPLING * rate, least=10)
    db = limits.attenuation(attenuation_db)
    width = _optional("bandwidth", bandwidth) or 0
    mode = limits.one_of("mode", mode, list(native.MODES))
    whole = rate / 2 if real else rate
    widest = min(max(_USUAL_MAX_BANDWIDTH, width or native.MODES[mode]), whole)
    if max_bandwidth is not None:
        widest = min(limits.positive("max_bandwidth", max_bandwidth), whole)
    if width > whole:
        most = limits.rounded_down(whole, 10)
        raise ValueError(f"bandwidth is {width:.10g} Hz; this input holds at most {most:.10g} Hz")
    # Room for the widest channel and for most of its filter's skirts.
    oversampling = math.ceil(1.2 * widest / audio_rate - 1e-9)
    plan = ReceiverPlan(
        rate,
        ratio * oversampling,
        tuple(freqs),
        limits.finite("input_freq", input_freq),
        width,
        db,
        real,
        mode,
        agc,
        _optional("squelch_db", squelch_db),
        limits.finite("pitch", pitch),
        _optional("deviation", deviation) or 0,
        limits.finite("deemphasis", deemphasis),
        widest,
        bool(invert),
        oversampling,
        _optional("low_cut", low_cut),
        _optional("high_cut", high_cut),
        _optional("squelch_snr_db", squelch_snr_db),
        limits.finite("squelch_hang", squelch_hang),
        sideband,
    )
    plan.check()
    return plan
