# SPDX-License-Identifier: GPL-3.0-or-later
"""A look at a recording: its spectrum, and the signals in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..recordings.encodings import Array
from ..signals import Band, Survey, search_band, take_survey
from . import console
from .balance import Balance
from .reading import Recording


@dataclass(frozen=True)
class Spectrum:
    survey: Survey
    band: Band
    input_freq: float | None


def _look(recording: Recording, pieces: Iterable[Array], balance: Balance | None) -> Spectrum:
    pieces = console.counted(pieces, "looking for signals", recording.length)
    taken = take_survey(
        balance.corrected(pieces) if balance else pieces, recording.rate, recording.is_complex
    )
    return Spectrum(taken, search_band(taken), recording.input_freq)


def survey(recording: Recording, balance: Balance | None = None) -> Spectrum:
    """Of a whole file or a pipe's first seconds, which are all still to be read afterwards."""
    return _look(recording, recording.preview(), balance)


def survey_to_the_end(recording: Recording, balance: Balance | None = None) -> Spectrum:
    """Of all the samples, a pipe's too. It uses them up."""

    def pieces() -> Iterator[Array]:
        while len(piece := recording.read(1 << 16)):
            yield piece

    return _look(recording, pieces(), balance)
