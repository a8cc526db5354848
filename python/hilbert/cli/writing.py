# SPDX-License-Identifier: GPL-3.0-or-later
"""OUT: the library's writers, with standard output, notes, and what a signal does to them."""

import os
import stat
import sys
import time
from pathlib import Path
from typing import Protocol

import numpy as np

from ..recordings import staging, writers
from ..recordings.channels.events import Event
from ..recordings.encodings import Array
from ..recordings.writers import Signal
from . import console, ending
from .reading import Recording

_BATCH_BYTES, _BATCH_SAMPLES = 64 << 20, 1 << 16
_TILE = 1 << 16  # samples that are transposed at once, which the cache can hold


class Writer(Protocol):
    def write(self, samples: Array) -> None: ...

    def finish(self) -> None: ...


class Staging(staging.Staging):
    def commit(self, keep_older: bool = False) -> dict[Path, Path]:
        with ending.uninterrupted():  # or the two halves of a SigMF pair could be parted
            ending.places = super().commit(keep_older or ending.has_come())
        return ending.places


class _StandardOutput(writers.Writer):
    def write(self, samples: Array) -> None:
        try:
            super().write(samples)
        except BrokenPipeError:
            # Its reader may have died of a Ctrl-C that has yet to reach us. A plot is still due.
            time.sleep(0 if ending.has_come() else 0.1)
            if not ending.has_come():
                raise


class Files:
    """One writer for each channel of a chain, by its file's name."""

    def __init__(self, writers: dict[str, Writer], signal: Signal) -> None:
        self._writers, self._signal = writers, signal
        dtype = np.dtype("c8" if signal.is_complex else "f4")
        length = min(_BATCH_BYTES // (len(writers) * dtype.itemsize), _BATCH_SAMPLES)
        self._batch = np.empty((len(writers), length + 16), dtype)[:, :length]  # rows out of step
        self._count = self._held = 0

    def write(self, rows: Array, _: list[Event]) -> None:
        self._count += len(rows)
        while len(rows):
            piece = rows[: min(self._batch.shape[1] - self._held, _TILE // rows.shape[1])]
            self._batch[:, self._held :][:, : len(piece)] = piece.T
            self._held, rows = self._held + len(piece), rows[len(piece) :]
            if self._held == self._batch.shape[1] or len(self._writers) == 1:  # it may be heard
                self._pass_on()

    def _pass_on(self) -> None:
        for writer, samples in zip(self._writers.values(), self._batch, strict=True):
            writer.write(samples[: self._held])
        self._held = 0

    def finish(self) -> None:
        if self._held:
            self._pass_on()
        for name, writer in self._writers.items():
            writer.finish()
            if not ending.has_come():  # or the files may yet get other names
                console.note(
                    f"wrote {'standard output' if name == '-' else name}: {self._count} "
                    f"{'I/Q' if self._signal.is_complex else 'real'} samples "
                    f"at {self._signal.rate:.10g} S/s"
                )


def check_output(name: str, is_complex: bool) -> None:
    """Refuses a name that cannot hold such a signal, before any long work."""
    if name != "-":
        writers.check_name(name, is_complex)
    elif sys.stdout.isatty():
        raise ValueError("OUT is -, and that is a terminal; pipe it to a program or give a file")


def open_writer(
    name: str, signal: Signal, source: Recording, staging: Staging, pipe_format: str | None = None
) -> Writer:
    if name == "-":
        out = os.fstat(sys.stdout.fileno())
        if stat.S_ISREG(out.st_mode) and any(os.path.samestat(out, s) for s in source.sources):
            raise ValueError("standard output is the input file; send it elsewhere")
        # GNU Radio logs to standard output, so the samples take it and leave it standard error.
        pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        suffix = f".{pipe_format}" if pipe_format else ""
        return _StandardOutput(
            "standard output", signal, lambda _: pipe, console.note, suffix=suffix
        )
    return writers.Writer(name, signal, staging.create, console.note, source.metadata)
