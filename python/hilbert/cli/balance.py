# SPDX-License-Identifier: GPL-3.0-or-later
"""`--balance`: takes the images of an imperfect I/Q mixer out of a recording."""

import stat
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from gnuradio import hilbert

from ..recordings.encodings import Array
from . import console
from .pipeline import Pipeline
from .reading import Recording

_MEMORY = 2.0  # seconds; with a longer one the meter looks more rarely, and could miss a burst
_FEWEST = 9000  # samples, before the meter first judges


class Balance:
    """A file is measured first, and then corrected throughout. A pipe is learnt as it goes."""

    def __init__(self, recording: Recording) -> None:
        if not recording.is_complex:
            raise ValueError(
                f"--balance is for I/Q, and {recording.name} is read as a real signal; "
                "leave it out, or give --iq if its two channels are I and Q"
            )
        self._recording = recording

    @cached_property
    def _calibration(self) -> tuple[float, float, float] | None:
        recording = self._recording
        if recording.retunings:
            raise ValueError(
                f"--balance cannot follow a frequency through the retunings of {recording.name}; "
                "choose one part with --start and --duration"
            )
        if not all(stat.S_ISREG(source.st_mode) for source in recording.sources):
            return None
        length = recording.length or sum(map(len, recording.preview()))
        memory = min(_MEMORY, max(length, _FEWEST) / recording.rate)
        meter = hilbert.kernel.iq_balance_cc(recording.rate, memory, remove_dc=False)
        for piece in console.counted(recording.preview(), "measuring I and Q", length):
            meter.process(piece)
        gain_db, phase, skew = meter.estimate()
        console.note(
            f"balance: Q was off by {gain_db:.2f} dB and {phase:.4f} rad, "
            f"and lagged by {round(skew, 3) + 0:.3f} samples"
            if gain_db or phase or skew
            else "balance: nothing was corrected; either I and Q match, or the signals are too "
            f"weak or too brief to tell (it takes {_FEWEST} samples at the least)"
        )
        return gain_db, phase, skew

    def _made_by(self, make: Any) -> Any:
        # DC stays, for it may be the carrier of a station that is tuned to 0 Hz.
        corrector = make(self._recording.rate, remove_dc=False)
        if self._calibration:
            corrector.set_estimate(*self._calibration)
            corrector.set_adapt(False)
        return corrector

    def add_to(self, pipeline: Pipeline) -> None:
        pipeline.add(self._made_by(hilbert.iq_balance_cc))

    def corrected(self, pieces: Iterable[Array]) -> Iterator[Array]:
        """For a look at the spectrum, which a few samples of delay do not harm."""
        return map(self._made_by(hilbert.kernel.iq_balance_cc).process, pieces)
