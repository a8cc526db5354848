# SPDX-License-Identifier: GPL-3.0-or-later
"""From a click to the dial of the station that was meant, by the last seconds' mean spectrum."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from .. import kernel
from ..signals import voice_carriers
from .controls import Controls
from .modes import SSB_LOW_CUT, Mode, rounded
from .spectrum import Array, Spectrum

_VOICE_RATE = 8000
_VOICE_WIDTH = 2700
_TONE_PITCH = 1000  # at which a lone tone is heard in SSB


class Station(NamedTuple):
    """A click within `half_width` of its `middle` is on it. All are in Hz."""

    middle: float
    half_width: float
    dial: float
    is_voice: bool = False


class _Surroundings:
    """The spectrum around a click, as ratios to the noise there."""

    def __init__(self, spectrum: Spectrum, click: float, within: float, zero: float) -> None:
        middle, count = (click - spectrum.low) / spectrum.step, max(within / spectrum.step, 256)
        bins = np.arange(max(round(middle - count), 0), min(round(middle + count), spectrum.bins))
        self.step, self.freqs = spectrum.step, spectrum.low + bins * spectrum.step
        power = spectrum.mean[bins].astype(float)
        self.ratio = power / np.quantile(power, 0.25)
        # What noise stays below: 17 dB in a single frame, and 4 dB in a long mean, which is smooth.
        self.threshold = 2 * np.exp(6.5 * np.quantile(np.abs(np.log(power[4:] / power[:-4])), 0.25))
        self._zero, self._spike = zero, np.abs(self.freqs - zero) < max(5 * self.step, 100)

    def bins_in(self, hertz: float) -> int:
        """An odd number."""
        return 2 * round(hertz / self.step / 2) + 1

    def has_sidebands_at_zero(self, width: float) -> bool:
        """Whether the line at the input's 0 Hz is a station's carrier, not the radio's spike."""
        offsets = np.arange(max(7 * self.step, 200), width / 2, self.step)
        excess = np.where(self.ratio > self.threshold, self.ratio, 0)
        sides = [np.interp(self._zero + s * offsets, self.freqs, excess, 0, 0) for s in (1, -1)]
        return bool(np.minimum(*sides).sum() > 0.5 * np.maximum(*sides).sum())

    def remove_spike(self) -> None:
        rest = ~self._spike
        self.ratio = np.interp(self.freqs, self.freqs[rest], self.ratio[rest])

    def peaks(self, ratio: Array, apart: float) -> Array:
        """The bins above the noise that have none stronger within `apart` Hz."""
        strongest = ndimage.maximum_filter1d(ratio, max(self.bins_in(2 * apart), 3))
        return 1 + np.flatnonzero(((ratio == strongest) & (ratio > self.threshold))[1:-1])


def _carriers(near: _Surroundings, mode: Mode) -> list[Station]:
    """AM and Morse. A carrier is the strongest line in its own passband."""
    stations = []
    for peak in near.peaks(near.ratio, mode.bandwidth / 2):
        below, top, above = np.log(near.ratio[peak - 1 : peak + 2])
        freq = near.freqs[peak] + near.step * (above - below) / (
            4 * top - 2 * (below + above) + 1e-9
        )
        stations.append(
            Station(freq, mode.bandwidth / 2, _tidied(freq, mode.step, near.step / 2, 10))
        )
    return stations


def _humps(near: _Surroundings, mode: Mode) -> list[Station]:
    """FM and PM, whose carrier may be absent. It is where the station's power balances."""
    smooth = near.ratio
    for _ in range(2):
        smooth = ndimage.uniform_filter1d(smooth, near.bins_in(mode.bandwidth / 3))
    peaks: list[int] = []
    bounds = [0]  # the valleys between stations
    for peak in near.peaks(smooth, mode.bandwidth / 8):
        if peaks:
            valley = peaks[-1] + int(smooth[peaks[-1] : peak].argmin())
            is_close = (peak - peaks[-1]) * near.step < 0.85 * mode.bandwidth
            if is_close and smooth[valley] > min(smooth[peak], smooth[peaks[-1]]) / 4:
                peaks[-1] = max(peaks[-1], peak, key=smooth.__getitem__)
                continue
            bounds.append(valley)
        peaks.append(peak)
    stations, reach = [], near.bins_in(0.9 * mode.bandwidth)
    for peak, first, end in zip(peaks, bounds, [*bounds[1:], len(smooth)], strict=False):
        own = slice(max(first, peak - reach), min(end, peak + reach))
        freq = np.average(near.freqs[own], weights=np.maximum(near.ratio[own] - 2, 1e-9))
        dial = _tidied(freq, mode.step, mode.step / 10, mode.step / 100)
        stations.append(Station(freq, mode.bandwidth / 2, dial))
    return stations


def _sidebands(near: _Surroundings, mode: Mode) -> list[Station]:
    """SSB, strongest first. A voice begins at the steepest rise before its peak."""
    freqs = near.freqs[:: mode.side]
    ratio = ndimage.uniform_filter1d(near.ratio[:: mode.side], near.bins_in(80))
    level, length, reach = np.log(ratio.clip(1e-9)), near.bins_in(_VOICE_WIDTH), near.bins_in(250)
    mean = np.pad(ndimage.uniform_filter1d(level, reach), reach // 2 + 1, "edge")
    before, after = mean[: len(level)], mean[reach:][: len(level)]
    stations, left = [], np.where(ratio > near.threshold, ratio, 0)
    while left.any():
        peak = int(left.argmax())
        edges = np.arange(max(peak - length + reach, 0), peak + 1)
        first = edges[(after - before)[edges].argmax()]
        least = max(near.threshold * np.exp(before[first]), ratio[peak] / 1e4)
        own = first + np.flatnonzero(left[first : first + length] > least)
        left[max(first - reach, 0) : max(own.max(initial=0), peak) + reach] = 0
        if peak not in own:
            continue
        width = (own[-1] - own[0]) * near.step
        if is_voice := width > max(300, 10 * near.step):
            dial = freqs[first] - mode.side * SSB_LOW_CUT
        else:
            dial = rounded(freqs[peak] - mode.side * _TONE_PITCH, mode.step)
        stations.append(
            Station(freqs[own[[0, -1]]].mean(), width / 2 + SSB_LOW_CUT, dial, is_voice)
        )
    return stations


def _by_voice(guess: float, spectrum: Spectrum, controls: Controls) -> float:
    """The carrier that the voice's harmonics point to. Without one, most stations sit on 500 Hz."""
    side, samples = controls.mode.side, spectrum.recent_samples()
    if np.iscomplexobj(samples) and len(samples):
        samples -= samples.mean()  # the radio's spike
    middle = guess + side * (SSB_LOW_CUT + _VOICE_WIDTH / 2)
    letter = {"c8": "c", "f4": "f", "i2": "s", "i1": "b"}[samples.dtype.str[1:]]
    with suppress(ValueError):  # the channel passes the band's edge, or the input is too slow
        tuner = getattr(kernel, f"tuner_{letter}c")(
            spectrum.rate, middle, 3000, _VOICE_RATE, 60, input_freq=controls.receiver.input_freq()
        )
        candidates = guess - middle + np.arange(-450.0, 450.0, 2)
        band = (-_VOICE_WIDTH / 2, _VOICE_WIDTH / 2)
        odds = np.ones(len(candidates))
        found = voice_carriers([tuner.process(samples)], _VOICE_RATE, True, band, candidates, odds)
        if found:
            return _tidied(middle + found[0], 100, 15, 10)
    return _tidied(guess, 500, 200, 50)


def _tidied(freq: float, grid: float, tolerance: float, step: float) -> float:
    """On the grid, if the measurement allows that; otherwise in whole steps."""
    return rounded(freq, grid if abs(rounded(freq, grid) - freq) <= tolerance else step)


def dial_for(click: float, slack: float, spectrum: Spectrum, controls: Controls) -> float:
    """The nearest station's dial, if the click is on it to `slack` Hz; or else the mode's grid."""
    mode = controls.mode
    if not spectrum.frames:
        return rounded(click, mode.step)
    zero = controls.receiver.input_freq()
    near = _Surroundings(spectrum, click, slack + 4 * mode.bandwidth, zero)
    is_am = mode.name in ("am", "sam")
    if not (is_am and near.has_sidebands_at_zero(mode.bandwidth)):
        near.remove_spike()
    find = _sidebands if mode.side else _carriers if is_am or mode.name == "cw" else _humps
    hit = [each for each in find(near, mode) if abs(each.middle - click) <= each.half_width + slack]
    if not hit:
        return rounded(click, mode.step)
    station = min(hit, key=lambda each: abs(each.middle - click))
    return _by_voice(station.dial, spectrum, controls) if station.is_voice else station.dial
