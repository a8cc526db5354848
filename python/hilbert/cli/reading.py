# SPDX-License-Identifier: GPL-3.0-or-later
"""IN: the library's recording, with what only the command needs of one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import recordings
from ..recordings.encodings import Array
from ..recordings.inputs import Inputs
from ..recordings.metadata import Metadata
from . import console, ending

_PIECE = 1 << 18
_PREVIEW_SECONDS, _PREVIEW_SAMPLES = 4, 1 << 22


class Recording(recordings.Recording):
    """It has one rate, can be looked at before it is read, and can spare the blocks some work."""

    def __init__(self, path: str, **arguments: Any) -> None:
        try:
            super().__init__(path, **arguments)
        except ValueError as error:
            raise ValueError(console.flagged(str(error))) from error
        self.sources = self._inputs.statuses  # the files that an output must not replace
        self.retunings: Metadata | None = None  # those that are being undone
        self._previewed: list[Array] | None = None  # the rows of a pipe, which cannot go back
        if changes := self.metadata.stretches[1:]:
            _, seconds, rate = changes[0]
            raise ValueError(
                f"{self.name} changes its rate from {self.rate:.10g} to {rate:.10g} S/s; for the "
                f"part before that give --start {self.start:.15g} --duration {seconds:.15g}, and "
                f"for the next --start {self.start + seconds:.15g}"
            )

    def _new_inputs(self) -> Inputs:
        ending.inputs = Inputs(lambda message: console.note(console.flagged(message)))
        return ending.inputs

    def keep_integers(self) -> None:
        """Lets real int8 and int16 samples through unscaled, for a block that takes them."""
        encoding = self._rows.layout.encoding
        if not self.is_complex and encoding.kind == "i" and encoding.size <= 2:
            self.dtype = np.dtype(f"i{encoding.size}")

    def undo_retuning(self) -> None:
        """Shifts each later capture of I/Q, so that a radio frequency keeps one offset."""
        if self.retunings is None:
            self.retunings = self.metadata
            captures = (replace(each, freq=self.input_freq) for each in self.metadata.captures)
            self.metadata = replace(self.metadata, captures=tuple(captures))

    def _convert(self, rows: Array, out: Array) -> None:
        if out.dtype.kind == "i":
            out[:] = rows[:, 0]
        else:
            super()._convert(rows, out)
        if (old := self.retunings) and len(rows):
            indices = np.arange(self._position - len(rows), self._position)
            captures = old.captures[old.index_at(indices[0]) : old.index_at(indices[-1]) + 1]
            steps = np.array([(c.freq or 0) - (self.input_freq or 0) for c in captures]) / self.rate
            which = np.searchsorted([c.start for c in captures[1:]], indices, "right")
            out[:] = out * np.exp(2j * np.pi * (steps[which] * indices % 1))

    def _undo_preview(self) -> None:
        if self._previewed is not None and not self.rewind():
            self._ahead.extendleft(reversed(self._previewed))
            self._position = 0
        self._previewed = None

    def preview(self) -> Iterator[Array]:
        """A look at the signal before it is read: all of a file, or a pipe's first seconds."""
        self._undo_preview()
        self._previewed, is_file = [], self.rewind()
        end = math.inf if is_file else int(min(_PREVIEW_SECONDS * self.rate, _PREVIEW_SAMPLES)) + 1
        while len(rows := self._next_rows(int(min(end - self._position, _PIECE)))):
            self._previewed += [] if is_file else [rows.copy()]
            self._convert(rows, samples := np.empty(len(rows), self.dtype))
            yield samples

    def read_into(self, out: Array) -> int:
        self._undo_preview()
        return super().read_into(out)
