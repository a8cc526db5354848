# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuner and the receiver, with settings that do not change."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import design
from ..design.radio.plan import RadioPlan
from .parts import Array, _carrier, _delayed, _filtered, detector, downconverter

# From the manual.
_PEAK = 0.5
_DRIFT_HZ = 10  # of PM
# A mode's low cut, high cut, de-emphasis and deviation.
_VOICE_FM: dict[str, tuple[float, float, float, float]] = {
    "nfm": (300, 3000, 750e-6, 0),
    "wfm": (30, 15000, 75e-6, 75000),
}


def _through(stages: Iterable[design.Stage], z: Array) -> Array:
    for stage in stages:
        z = _filtered(stage.taps, z)[:: stage.factor][: len(z) // stage.factor]
    return z


def _front_end(x: ArrayLike, plan: RadioPlan, offset: float) -> Array:
    way = plan.route
    front = replace(way.front, center_freq=offset, mixes_first=not plan.real)
    if way.bins:  # its low-pass is centred on the nearest bin, not on the channel
        (bank,) = front.stages
        spacing, first = plan.samp_rate / way.bins, 0.5 * plan.real
        error = (math.floor(offset / spacing + 0.5 - first) + first) * spacing - offset
        turn = _carrier(error, plan.samp_rate, len(bank.taps), -(len(bank.taps) // 2))
        front = replace(front, stages=(replace(bank, taps=bank.taps * turn),))
    return _through(way.halvings, downconverter(x, front))


def _at_twice_the_rate(x: ArrayLike, plan: RadioPlan, offset: float) -> Array:
    way, z = plan.route, _front_end(x, plan, offset)
    stages_delay = way.front.delay + sum(
        len(s.taps) // 2 * (way.front.factor << i) for i, s in enumerate(way.halvings)
    )
    j = np.arange(2 * math.floor(np.size(x) * way.ratio))
    places = ((j / 2 - way.delay) / float(way.ratio) + stages_delay) / way.factor
    pulse = way.pulse if len(way.pulse) else np.array([0.0, 1, 0])
    reach = len(pulse) // (2 * way.phases)
    near = np.floor(places).astype(int)[:, None] + np.arange(1 - reach, reach + 1)
    weights = np.interp(places[:, None] - near, np.linspace(-reach, reach, len(pulse)), pulse)
    return (weights * np.append(z, 0)[np.where((near >= 0) & (near < len(z)), near, -1)]).sum(1)


def _each_channel(plan: RadioPlan) -> list[float]:
    return [freq - plan.input_freq for freq in plan.freqs]


def tuner(x: ArrayLike, plan: design.TunerPlan, invert: bool = False) -> Array:
    """Gives (channel, sample) if the plan has several channels."""
    z = np.array(
        [_through(plan.channel_filter, _at_twice_the_rate(x, plan, f)) for f in _each_channel(plan)]
    )
    z = z.conj() if invert else z
    return z if len(z) > 1 else z[0]


def _shaped(audio: Array, plan: design.ReceiverPlan, low: float, high: float, tau: float) -> Array:
    """Brick walls at the cuts, and an analogue de-emphasis."""
    freqs = np.fft.rfftfreq(2 * len(audio), 1 / plan.channel_rate)
    response = ((low <= freqs) & (freqs <= high)) / (1 + 2j * np.pi * freqs * tau)
    return np.fft.irfft(np.fft.rfft(audio, 2 * len(audio)) * response)[: len(audio)]


def _audio(x: ArrayLike, plan: design.ReceiverPlan, offset: float) -> Array:
    rate, sign, middle = plan.channel_rate, -1 if plan.invert else 1, sum(plan.span) / 2
    z = _at_twice_the_rate(x, plan, offset)
    z = _through(plan.channel_filter, z / _carrier(middle, 2 * rate, len(z)))
    steady = slice(min(2 * (plan.route.delay + plan.filter_delay), len(z) - 1), None)

    def mean(values: Array) -> float:
        return float(np.average(values[steady], weights=np.hanning(len(z[steady]) + 2)[1:-1]))

    low, high, tau, deviation = _VOICE_FM.get(plan.mode, (0, np.inf, 0, 0))
    low = low if plan.low_cut is None else plan.low_cut
    high = high if plan.high_cut is None else plan.high_cut
    level = _PEAK
    audio: Array
    if plan.mode in ("usb", "lsb", "cw"):
        tone = sign * plan.pitch if plan.mode == "cw" else middle
        audio = (z * _carrier(tone, rate, len(z), -plan.filter_delay)).real
        level = np.abs(z[steady]).max()
    elif plan.mode in ("am", "sam"):
        level = mean(np.abs(z))
        audio = np.abs(z) - level
    elif plan.mode == "pm":
        steps = sign * detector(z, "fm", 2 * np.pi)
        steps[: steady.start] = mean(steps)
        audio = _filtered([1], steps - mean(steps), [1, -math.exp(-2 * np.pi * _DRIFT_HZ / rate)])
    else:
        deviation = plan.deviation or deviation or 0.4 * (plan.bandwidth or np.ptp(plan.span))
        audio, tau = sign * detector(z, "fm", rate) / deviation, plan.deemphasis or tau
        if plan.mode in _VOICE_FM:
            audio *= _PEAK * abs(1 + 2j * np.pi * 1000 * tau)
    if plan.mode not in ("usb", "lsb"):  # whose cuts are the channel's edges
        audio = _shaped(audio, plan, low, high, tau)
    if plan.agc != "off":
        audio = audio * _PEAK / level
    so_far = plan.route.delay + plan.filter_delay + len(plan.audio_filter.taps) // 2
    return _through([plan.audio_filter], _delayed(audio, plan.outputs_delay - so_far))


def receiver(x: ArrayLike, plan: design.ReceiverPlan) -> Array:
    """What the manual promises for a steady station, once the receiver has settled on it.

    The gain is constant, the squelch is open, and synchronous AM is the envelope. The audio's
    cuts are ideal, so where there are any, compare spectra and not waveforms.
    """
    audio = np.array([_audio(x, plan, offset) for offset in _each_channel(plan)])
    return audio if len(audio) > 1 else audio[0]
