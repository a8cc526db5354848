# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording's mean power spectrum, in bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from . import console
from .files import Recording
from .files.encodings import Array

_LONGEST = 1 << 17


@dataclass(frozen=True)
class Spectrum:
    freqs: Array  # ascending and evenly spaced
    power: Array  # a tone of amplitude 1 has a peak of 1
    averages: int

    @property
    def step(self) -> float:
        return float(self.freqs[1] - self.freqs[0])


def _welch(pieces: Iterable[Array], size: int, progress: console.Progress) -> tuple[Array, int]:
    from scipy.fft import fft  # keeps single precision, and is slow to import

    window = np.hanning(size + 1)[:size].astype("f4")
    total, averages, seen = np.zeros(size), 0, 0
    held = np.zeros(0, "f4")
    for piece in pieces:
        held = np.concatenate([held, np.nan_to_num(piece, posinf=0, neginf=0)])
        while len(held) >= size:
            total += np.abs(fft(held[:size] * window)).astype(float) ** 2
            held, averages = held[size // 2 :], averages + 1
        seen += len(piece)
        progress.show(seen)
    if not averages and len(held):
        return np.abs(fft(held * np.hanning(len(held)), size)) ** 2 / (len(held) / 2) ** 2, 1
    return total / max(averages, 1) / (size / 2) ** 2, averages


def survey(recording: Recording) -> Spectrum:
    length = recording.length or recording.rate  # of a pipe, a second is all that is sure
    size = int(np.clip(2 ** np.floor(np.log2(length / 4)), 64, _LONGEST))
    with console.Progress("looking for the signal", recording.length) as progress:
        power, averages = _welch(recording.preview(), size, progress)
    if recording.is_complex:
        return Spectrum(
            (np.arange(size) - size // 2) * recording.rate / size, np.fft.fftshift(power), averages
        )
    return Spectrum(
        np.arange(size // 2 + 1) * recording.rate / size, 4 * power[: size // 2 + 1], averages
    )
