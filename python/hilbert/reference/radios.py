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


def _tracked_mean(blocks: Array, plan: design.ReceiverPlan, restarts: int, corner: float) -> Array:
    """Three poles on each block's mean under a triangle. It is for a steady carrier only."""
    means, late = blocks.mean(1), blocks @ np.arange(plan.block) / plan.block**2
    slowest = 1 - math.exp(-2 * math.pi * corner * plan.block / plan.channel_rate)
    poles, tracked = np.zeros(3), np.zeros(len(blocks))
    for n, mean in enumerate(means):
        age = max(n - restarts + 1, 0)
        value = mean - late[n] + late[n - 1] if age else mean
        for k in range(3):
            value = poles[k] = poles[k] + np.clip(3 / (age + 1), slowest, 1) * (value - poles[k])
        tracked[n] = value
    return tracked


def _held_peak(peaks: Array, plan: design.ReceiverPlan, filling: int) -> Array:
    seconds, db_a_second = (0.05, 200) if plan.agc == "fast" else (0.4, 40)
    decay = 10 ** (-db_a_second / 20 * plan.block / plan.channel_rate)
    level, hang, longest, held = 0.0, 0, plan.lookahead + plan.blocks(seconds), []
    for n, peak in enumerate(peaks):
        if n == filling + plan.lookahead:
            level, hang = peaks[filling:n].max(), longest
        if peak >= (0.85 if hang else decay) * level:
            level, hang = max(peak, level) if hang else peak, longest
        elif hang:
            hang -= 1
        else:
            level *= decay
        held.append(level)
    return np.array(held)


def _deemphasised(audio: Array, tau: float) -> Array:
    """A pole, and a zero that gives the analogue filter's gain at a quarter of the rate."""
    pole = math.exp(-1 / tau)
    share = (1 + pole**2) / (1 - pole) ** 2 / (1 + (math.pi / 2 * tau) ** 2)
    zero = np.roots([1 - share, -2 * share, 1 - share]).min()
    return _filtered(np.array([1, zero]) * (1 - pole) / (1 + zero), audio, [1, -pole])


def _detected(z: Array, plan: design.ReceiverPlan) -> Array:
    rate, sign = plan.channel_rate, -1 if plan.invert else 1
    if plan.mode in ("am", "sam"):
        return np.abs(z)
    if plan.mode in ("fm", "pm"):
        deviation = plan.deviation or 0.4 * (plan.span[1] - plan.span[0])
        unit = deviation if plan.mode == "fm" else rate / (2 * np.pi)
        return sign * detector(z, "fm", rate) / unit
    tone = sign * plan.pitch if plan.mode == "cw" else sum(plan.span) / 2
    return (z * _carrier(tone, rate, len(z), -plan.filter_delay)).real


def _audio(x: ArrayLike, plan: design.ReceiverPlan, offset: float) -> Array:
    rate, block, ahead = plan.channel_rate, plan.block, plan.lookahead
    z = _at_twice_the_rate(x, plan, offset)
    z = _through(plan.channel_filter, z / _carrier(sum(plan.span) / 2, 2 * rate, len(z)))
    length, z = len(z), np.pad(z, (0, block - len(z) % block))
    detected = _detected(z, plan)
    filled = 2 * (plan.filter_delay + plan.route.delay) + block
    filling = math.ceil(filled / block)

    means, gains = np.zeros(len(z) // block), np.ones(len(z) // block)
    if plan.mode in ("am", "sam", "pm"):
        corner = 8 if plan.agc == "fast" and plan.mode != "pm" else 4
        means = _tracked_mean(detected.reshape(-1, block), plan, filling, corner)
    if plan.mode == "pm":
        gains[: filling + 2 * ahead] = 0
    elif plan.agc != "off" and plan.mode != "fm":
        peaks = _held_peak(np.abs(z).reshape(-1, block).max(1), plan, filling)
        gains = 0.5 / np.maximum(np.maximum(means, 0.505 * peaks if means.any() else peaks), 5e-6)

    def ramps(at_block_ends: Array, first: float) -> Array:
        return np.interp(
            np.arange(len(z)) / block, np.arange(len(means) + 1), [first, *at_block_ends]
        )

    first = float(plan.agc == "off" and plan.mode != "pm")
    gain = ramps(first + _filtered(np.full(ahead, 1 / ahead), gains - first), first)
    audio = (_delayed(detected, plan.held_back) - ramps(_delayed(means, ahead - 1), 0)) * gain
    audio = audio.clip(-0.9, 0.9) if plan.agc != "off" and plan.mode not in ("fm", "pm") else audio
    if plan.mode == "pm":
        audio = _filtered([1], audio, [1, -math.exp(-2 * math.pi * 10 / rate)])
    elif plan.mode == "fm" and plan.deemphasis:
        audio = _deemphasised(audio, plan.deemphasis * rate)
    if plan.mode not in ("usb", "lsb", "cw"):
        start, fade = (
            math.ceil(n / block) * block
            for n in (filled + plan.held_back, int(np.clip(rate / 100 + 1e-6, 32, 8192)))
        )
        share = np.clip((np.arange(len(z)) - start) / fade, 0, 1)
        audio = audio * (share - np.sin(2 * np.pi * share) / (2 * np.pi))
    return _through([plan.audio_filter], _delayed(audio, block)[:length])


def receiver(x: ArrayLike, plan: design.ReceiverPlan) -> Array:
    """With the squelch open. It detects "sam" by the envelope, which for clean AM is the same."""
    audio = np.array([_audio(x, plan, offset) for offset in _each_channel(plan)])
    return audio if len(audio) > 1 else audio[0]
