# SPDX-License-Identifier: GPL-3.0-or-later
"""OUT: the library's writers, with standard output, notes, and what a signal does to them."""

import os
import stat
import sys
import time
from pathlib import Path
from typing import Protocol

from ..recordings import staging, writers
from ..recordings.encodings import Array
from ..recordings.writers import Signal
from . import console, ending
from .reading import Recording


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


def check_output(name: str, is_complex: bool) -> None:
    """Refuses a name that cannot hold such a signal, before any long work."""
    if name != "-":
        writers.check_name(name, is_complex)
    elif sys.stdout.isatty():
        raise ValueError("OUT is -, and that is a terminal; pipe it to a program or give a file")


def open_writer(name: str, signal: Signal, source: Recording, staging: Staging) -> Writer:
    if name == "-":
        out = os.fstat(sys.stdout.fileno())
        if stat.S_ISREG(out.st_mode) and any(os.path.samestat(out, s) for s in source.sources):
            raise ValueError("standard output is the input file; send it elsewhere")
        # GNU Radio logs to standard output, so the samples take it and leave it standard error.
        pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        return _StandardOutput("standard output", signal, lambda _: pipe, console.note)
    return writers.Writer(name, signal, staging.create, console.note, source.metadata)
