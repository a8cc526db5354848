# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether two bands come from one transmitter, which their powers cannot tell.

Separate transmitters are independent, and the bands of one are not. Modulation ties the phase at
f1 + f2 - f3 to those at f1, f2 and f3, which shows in two ways:

- The intermodulation of one band, z |z|^2, predicts the other. A carrier and a sideband give the
  other sideband, and two lines of a comb give the next.
- Together they have a steadier envelope than strangers would (FM, FSK), or a wilder one (AM).

Evidence is a number that is 1 where an effect is just large enough, and just sure enough.
"""

from dataclasses import dataclass

import numpy as np

from .excerpts import Excerpts, trimmed, waveform
from .frames import Array
from .statistics import reach

_TINY = 1e-300


def _total(values: Array) -> float:
    return float(values.sum(dtype=float)) + _TINY


def _stretches(power: Array, length: int) -> Array:
    length = min(length, power.shape[1])
    return power[:, : power.shape[1] // length * length].reshape(-1, length)


def _width(*bands: Array) -> int:
    return int(np.ptp(np.concatenate(bands))) + 1


def _match(heard: Array, predicted: Array, bins: Array, needed: float) -> float:
    """The evidence that the prediction explains the `needed` share of what was heard.

    It is fitted with one gain, and, for the sake of fading, with one for each excerpt.
    """
    predicted = predicted / (np.abs(predicted).max() + 1e-30)
    one, other = (np.abs(waveform(z, bins, _width(bins))) ** 2 for z in (heard, predicted))
    # Bursts that coincide hold fewer independent samples, and so match more by chance.
    crowding = _total((one * other).mean(1)) / _total(one.mean(1) * other.mean(1))
    product, power = heard * predicted.conj(), np.abs(predicted) ** 2
    squares, total = np.abs(product) ** 2, _total(np.abs(heard) ** 2)
    evidence = 0.0
    for axis in (None, 1):
        scale = total * (power.sum(axis, dtype=float) + 1e-30)
        share = min(_total(np.abs(product.sum(axis)) ** 2 / scale), 0.999)
        chances = 1.2 * max(crowding, 1) * squares.sum(axis) / scale
        chance = min(_total(chances), 0.999)
        spread = float(reach(max(chance**2 / _total(chances**2), 1), sigmas=4)) - 1
        sureness = (np.log1p(-share) / np.log1p(-chance) - 1) / spread
        evidence = max(evidence, min((share - chance) / (1 - chance) / needed, sureness))
    return evidence


def _extra_beat(powers: list[Array], length: int, needed: float) -> float:
    """How much more a and b beat than strangers do, from the powers of a, b and a + b."""
    one, other, both = (_stretches(power, length) for power in powers)
    means = one.mean(axis=1), other.mean(axis=1)
    beat = 2 * means[0] * means[1]
    slow_beat = (both.mean(axis=1) - means[0] - means[1]) ** 2
    extra = both.var(axis=1) + slow_beat - one.var(axis=1) - other.var(axis=1) - beat
    # Evened out, or the loudest few stretches would be all the evidence.
    loudness = (means[0] + means[1]).astype(float) + _TINY
    extra, beat = extra / loudness, beat / loudness
    effect = _total(extra) / _total(beat)
    error = np.sqrt(_total((extra - effect * beat) ** 2)) / _total(beat)
    witnesses = beat.sum() ** 2 / _total(beat**2)
    needed = max(needed, (4.5 + 20 / max(witnesses, 1)) * error)  # as in Student's test
    return float(np.sign(effect) * min(abs(effect) / needed, witnesses / 5))


@dataclass(frozen=True)
class Kinship:
    excerpts: Excerpts
    power: Array
    floor: Array
    dc: bool = False  # whether what is on 0 Hz counts

    def _waveforms(self, *bands: Array) -> list[Array]:
        size, spectra = 5 * _width(*bands) // 4, self.excerpts.cut(*bands, dc=self.dc)
        return [trimmed(waveform(*band, size)) for band in zip(spectra, bands, strict=True)]

    def purity(self, bins: Array) -> float:
        """The share of the power that is not noise."""
        return max(1 - _total(self.floor[bins]) / _total(self.power[bins]), 0.1)

    def ripple(self, bins: Array, length: int = 1024) -> float:
        """The variance of the power over its squared mean: 0 for FM, and 1 for noise."""
        power = _stretches(np.abs(self._waveforms(bins)[0]) ** 2, length)
        return _total(power.var(axis=1)) / _total(power.mean(axis=1) ** 2)

    def predicts(self, source: Array, target: Array, share: float = 0.1) -> float:
        """The evidence that the intermodulation of `source` accounts for a `share` of `target`."""
        from scipy import fft  # slow to import

        known, heard = self.excerpts.cut(source, target, dc=self.dc)
        z = waveform(known, source, _width(source) + _width(source, target))
        z *= np.abs(z) ** 2
        predicted = fft.fft(z, norm="forward", overwrite_x=True)[:, target % z.shape[1]]
        return _match(heard, predicted, target, share * self.purity(target) ** 2)

    def is_carrier(self, line: Array, rest: Array) -> bool:
        """Whether `rest` keeps one angle to `line`, as both sidebands of AM or PM together do."""
        carrier, sidebands = self._waveforms(line, rest)
        turned = (sidebands * carrier.conj()) ** 2
        sizes = np.abs(turned).astype(float)
        witnesses = min(_total(sizes) ** 2 / _total(sizes**2), len(turned) * max(len(rest), 1))
        needed = 0.3 * self.purity(rest) + 4 / np.sqrt(witnesses + _TINY)
        return bool(abs(turned.sum()) > needed * _total(sizes))

    def coupling(self, a: Array, b: Array) -> float:
        """The evidence that their sum is wilder than strangers' would be; below 0, steadier."""
        one, other = self._waveforms(a, b)
        powers = [np.abs(one) ** 2, np.abs(other) ** 2, np.abs(np.add(one, other, out=one)) ** 2]
        needed = 0.7 * self.purity(a) * self.purity(b)
        quick, *slow = (_extra_beat(powers, length, needed) for length in (64, 512, 4096))
        # Strangers may start and stop together, and so only a quick rise and fall counts.
        return quick if quick > -min(slow) else min(quick, *slow)

    def likeness(self, a: Array, b: Array, bins: float) -> float:
        """The correlation of two envelopes, as far as they vary within so many `bins` of 0 Hz."""
        length = max(int(1.25 * _width(a, b) / bins), 1)
        one, other = (_stretches(np.abs(z), length).mean(axis=1) for z in self._waveforms(a, b))
        one, other = one - one.mean(), other - other.mean()
        return _total(one * other) / np.sqrt(_total(one**2)) / np.sqrt(_total(other**2))
