# SPDX-License-Identifier: GPL-3.0-or-later
"""The suppressed carrier of SSB speech, from the harmonics of the voice.

A vowel's lines lie at carrier + k * pitch. Their autocorrelation peaks at a lag of one period of
the pitch, where its phase is the carrier's over that lag. One vowel so gives the carrier to
within a multiple of the pitch, and as the pitch moves only the true carrier fits them all.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from .frames import Array, Framer, cleaned
from .statistics import smoothed

_FRAME_SECONDS = 0.064
_PITCH_HZ = (70, 350)
_LAGS = 4096
_VOICED = 0.175  # the least correlation at one period
_FEWEST, _ENOUGH = 6, 1000  # voiced frames


def _vowels(
    pieces: Iterable[Array], rate: float, is_complex: bool, low: float, high: float
) -> Iterator[tuple[float, complex, float]]:
    """For each voiced frame, its period, its autocorrelation there, and its loudness."""
    from scipy import fft  # slow to import

    framer = Framer(2 * fft.next_fast_len(int(_FRAME_SECONDS * rate / 2) + 1), rate, is_complex)
    bins, step = np.flatnonzero((framer.freqs >= low) & (framer.freqs <= high)), rate / framer.size
    if len(bins) * step < 2 * _PITCH_HZ[1]:
        return
    lags = np.arange(_LAGS) / (_LAGS * step)
    shortest, longest = np.searchsorted(lags, [1 / _PITCH_HZ[1], 1 / _PITCH_HZ[0]])
    for piece in pieces:
        for frames in framer.push(cleaned(piece)):
            size = np.sqrt(framer.power(frames)[0, bins].astype(float))
            # Less its outline, so that a formant neither passes for a period nor hides the rest.
            outline = smoothed(size, int(_PITCH_HZ[1] / step))
            weight = 1 / np.sqrt(np.maximum(outline, 1e-3 * outline.max()) + 1e-300)
            correlation = fft.ifft((size - outline) * weight, _LAGS, norm="forward")
            lag = shortest + int(np.abs(correlation[shortest:longest]).argmax())
            value = correlation[lag] / ((size * weight).sum() + 1e-300)
            if abs(value) > _VOICED and shortest < lag < longest - 1:
                turn = np.exp(2j * np.pi * framer.freqs[bins[0]] * lags[lag])
                yield lags[lag], value * turn, size.sum()


def voice_carriers(
    pieces: Iterable[Array],
    rate: float,
    is_complex: bool,
    band: tuple[float, float],
    candidates: Array,
    odds: Array,
) -> list[float]:
    """Which of the `candidates` the loudest voice in `band` has for its carrier, if any.

    That of a second voice follows, if it is nearly as loud. Each fit is weighed by its `odds`.
    """
    vowels = list(islice(_vowels(pieces, rate, is_complex, *band), _ENOUGH))
    if len(vowels) < _FEWEST:
        return []
    periods, values, loudness = map(np.array, zip(*vowels, strict=True))
    # What rings on in the pauses may be periodic too, and counts for little.
    weights = np.abs(values) * np.minimum(loudness / np.percentile(loudness, 75), 1)
    carriers: list[float] = []
    least = 0.3 * weights.sum()
    for _ in range(2):
        fit = np.zeros(len(candidates))
        for period, angle, weight in zip(periods, np.angle(values), weights, strict=True):
            fit += weight * np.cos(angle - 2 * np.pi * candidates * period)
        best = int((fit * odds).argmax())
        chance = np.sqrt(np.sum(weights**2) / 2)  # the scatter of a sum of random phases
        rival = (fit * odds)[np.abs(candidates - candidates[best]) > _PITCH_HZ[0] / 2].max()
        if (
            fit[best] < max((3.5 if carriers else 4) * chance, least)
            or rival > 0.98 * fit[best] * odds[best]
        ):
            break
        carriers.append(float(candidates[best]))
        weights *= np.cos(np.angle(values) - 2 * np.pi * candidates[best] * periods) < 0.7
        least = 0.35 * fit[best]
    return carriers
