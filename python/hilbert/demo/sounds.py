# SPDX-License-Identifier: GPL-3.0-or-later
"""Something to listen to: tunes, a voice and Morse, each with peaks of at most 1."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Sound = NDArray[Any]

BEAT = 0.3  # seconds

# The first three formants of five vowels, in Hz.
_VOWELS = np.array(
    [(730, 1090, 2440), (530, 1840, 2480), (300, 2200, 2900), (570, 840, 2410), (320, 870, 2240)]
)
_MORSE = {"C": "-.-.", "Q": "--.-", "D": "-..", "E": ".", "H": "....", "I": "..", "L": ".-.."}
_MORSE |= {"B": "-...", "R": ".-.", "T": "-", "S": "...", "V": "...-"}


def plucked(notes: Iterable[tuple[int, float]], rate: float) -> Sound:
    """Each note is its semitones above 440 Hz, and its beats."""

    def note(step: int, beats: float) -> Sound:
        t = np.arange(round(rate * BEAT * beats)) / rate
        pluck = np.minimum(t / 0.005, 1) * np.exp(-6 * t) * np.minimum((t[-1] - t) / 0.01, 1)
        phase = 2 * np.pi * 440 * 2 ** (step / 12) * t
        return pluck * (0.75 * np.sin(phase) + 0.25 * np.sin(2 * phase))

    return np.concatenate([note(*each) for each in notes])


def arpeggio(rate: float) -> Sound:
    """Ten beats, rising and falling."""
    return plucked([(step, 1) for step in (0, 4, 7, 12, 16, 12, 7, 4, 0, 0)], rate)


def ode_to_joy(rate: float) -> Sound:
    """Thirty-two beats, with a bass and an upper octave."""
    opening = [(step, 1.0) for step in (7, 7, 8, 10, 10, 8, 7, 5, 3, 3, 5, 7)]
    melody = [*opening, (7, 1.5), (5, 0.5), (5, 2), *opening, (5, 1.5), (3, 0.5), (3, 2)]
    bass = [(step, 2) for step in (-9, -2, -14, -2, -9, -2, -14, -2, -9, -2, -14, -2, -9, -2)]
    return (
        0.5 * plucked(melody, rate)
        + 0.15 * plucked([(step + 12, beats) for step, beats in melody], rate)
        + 0.35 * plucked([*bass, (-14, 2), (-9, 2)], rate)
    )


def duet(rate: float) -> tuple[Sound, Sound]:
    """Thirty-two beats for left and right: eight of each alone, and sixteen together."""
    call, answer = (7, 12, 11, 12, 14, 12, 7, 4), (-5, 0, -1, 0, 2, 0, -5, -8)
    rest = np.zeros(8 * round(rate * BEAT))
    left, right = (plucked([(step, 1) for step in steps], rate) for steps in (call, answer))
    return np.concatenate([left, rest, left, left]), np.concatenate([rest, right, right, right])


def voice(pitch: float, length: int, rate: float, rng: np.random.Generator) -> Sound:
    """The upper sideband of talk in no language: sentences of random vowels."""
    t = np.arange(length) / rate
    starts = np.cumsum(rng.uniform(0.14, 0.3, int(t[-1] / 0.14)))
    starts = starts[starts < t[-1]]
    place = np.interp(t, starts, np.arange(len(starts)))  # in syllables
    in_sentence = place % 11
    loudness = np.sin(np.pi * place) ** 2 * (in_sentence < 9)

    def gliding(values: Sound) -> Sound:
        return np.interp(place, np.arange(len(starts)) + 0.5, values)

    hertz = pitch * gliding(rng.uniform(0.9, 1.15, len(starts))) * (1.1 - 0.025 * in_sentence)
    formants = [gliding(each) for each in rng.choice(_VOWELS, len(starts)).T]
    fundamental = np.exp(2j * np.pi * np.cumsum(hertz) / rate)
    harmonic, talk = np.ones(length, complex), np.zeros(length, complex)
    for number in range(1, int(3000 / hertz.min()) + 1):
        harmonic *= fundamental
        freq = number * hertz
        resonance = sum(
            weight / (1 + ((freq - formant) / 110) ** 2)
            for weight, formant in zip((1, 0.6, 0.3), formants, strict=True)
        )
        talk += harmonic * resonance * np.clip(np.minimum(freq - 250, 3000 - freq) / 100, 0, 1)
    talk *= loudness
    return talk / np.abs(talk).max()


def morse(text: str, dot: float, length: int, rate: float) -> Sound:
    """The key's position, with soft edges. `dot` is in seconds, and silence fills the rest."""
    signs = " ".join(_MORSE[letter] if letter != " " else " " for letter in text)
    units = [int(on) for sign in signs for on in {".": "10", "-": "1110", " ": "00"}[sign]]
    keyed = np.repeat([0, *units], round(dot * rate))
    edge = np.hanning(round(0.012 * rate))
    return np.convolve(np.pad(keyed, (0, length - len(keyed))), edge / edge.sum(), "same")
