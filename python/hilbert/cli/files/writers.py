# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples into the format that the output's name asks for."""

import os
import stat
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol

import numpy as np

from .. import console, ending
from . import npy, sigmf, wav
from .encodings import RAW_FORMATS, Array, Encoding
from .recording import Recording
from .staging import Staging, blaming

_INTEGER_SUFFIXES = (".cs16", ".cs8", ".cu8")
IQ_SUFFIXES = (".cf32", *_INTEGER_SUFFIXES)


@dataclass(frozen=True)
class Signal:
    """What is to be written."""

    rate: float
    is_complex: bool
    shift: float | None = None  # the input frequency now at 0 Hz; None for a detector's output
    audio: bool = False  # levelled, so that 16 bits will do
    band: tuple[float, float] | None = None  # the input frequencies that it keeps, if not all
    mirror: float | None = None  # the input frequency about which the spectrum was inverted


class Writer(Protocol):
    def write(self, samples: Array) -> None: ...

    def finish(self) -> None: ...


class _Raw:
    def __init__(self, name: str, file: BinaryIO) -> None:
        self._name, self._file = name, file

    def write(self, samples: Array) -> None:
        with blaming(self._name):
            self._file.write(samples.astype(samples.dtype.newbyteorder("<"), copy=False).data)
            self._file.flush()

    def finish(self) -> None:
        pass


class _StandardOutput(_Raw):
    def write(self, samples: Array) -> None:
        try:
            super().write(samples)
        except BrokenPipeError:
            # Its reader may have died of a Ctrl-C that has yet to reach us. A plot is still due.
            time.sleep(0 if ending.has_come() else 0.1)
            if not ending.has_come():
                raise


class _Integers(_Raw):
    def __init__(self, name: str, file: BinaryIO, encoding: Encoding) -> None:
        super().__init__(name, file)
        self._encoding, self._clipped = encoding, 0
        self._peak = 0.0

    def write(self, samples: Array) -> None:
        pairs = np.ascontiguousarray(samples, "c8").view("f4").reshape(-1, 2)
        codes, clipped = self._encoding.encode(pairs)
        if clipped:
            self._clipped += clipped
            self._peak = max(self._peak, float(np.nanmax(np.abs(pairs))))
        super().write(codes)

    def finish(self) -> None:
        if self._clipped:
            console.note(
                f"{self._name}: {self._clipped} of its samples had to be clipped, from up to "
                f"{self._peak:.3g} times full scale; .cf32 has no such limit"
            )


class _Npy(_Raw):
    def __init__(self, name: str, file: BinaryIO, is_complex: bool) -> None:
        super().__init__(name, file)
        self._is_complex, self._count = is_complex, 0
        self.finish()

    def write(self, samples: Array) -> None:
        self._count += len(samples)
        super().write(samples.astype("c8" if self._is_complex else "f4", copy=False))

    def finish(self) -> None:
        with blaming(self._name):
            self._file.seek(0)
            self._file.write(npy.header(self._is_complex, self._count))


class _Wav(_Raw):
    def __init__(self, name: str, file: BinaryIO, signal: Signal) -> None:
        super().__init__(name, file)
        self._signal, self._rate, self._frames = signal, round(signal.rate), 0
        if not 1 <= self._rate < 1 << 32:
            raise ValueError(
                f"a WAV cannot state a rate of {signal.rate:.10g} S/s; write .sigmf-meta instead"
            )
        if self._rate != signal.rate:
            console.note(
                f"{name} states {self._rate} S/s; the true rate is {signal.rate:.10g}, "
                "which SigMF could hold"
            )
        self.finish()

    def write(self, samples: Array) -> None:
        self._frames += len(samples)
        super().write(
            np.rint(np.clip(samples, -1, 1) * 32767).astype("i2") if self._signal.audio else samples
        )

    def finish(self) -> None:
        with blaming(self._name):
            self._file.seek(0)
            self._file.write(
                wav.header(
                    self._rate,
                    2 if self._signal.is_complex else 1,
                    self._signal.audio,
                    self._frames,
                )
            )


def check_output(name: str, is_complex: bool) -> None:
    """Refuses a name that cannot hold such a signal, before any long work."""
    suffix = Path(name).suffix.lower()
    raw = IQ_SUFFIXES if is_complex else (".f32",)
    if name == "-" and sys.stdout.isatty():
        raise ValueError("OUT is -, and that is a terminal; pipe it to a program or give a file")
    if name != "-" and suffix not in (".wav", *raw, ".npy", *sigmf.SUFFIXES):
        raise ValueError(
            f"{name}: the output is {'I/Q' if is_complex else 'real'}, "
            f"so its name must end in .wav, {', '.join(raw)}, .npy or .sigmf-meta"
        )


def open_writer(name: str, signal: Signal, source: Recording, staging: Staging) -> Writer:
    check_output(name, signal.is_complex)
    path, suffix = Path(name), Path(name).suffix.lower()
    if name == "-":
        out = os.fstat(sys.stdout.fileno())
        if stat.S_ISREG(out.st_mode) and any(os.path.samestat(out, s) for s in source.sources):
            raise ValueError("standard output is the input file; send it elsewhere")
        # GNU Radio logs to standard output, so the samples take it and leave it standard error.
        pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        return _StandardOutput("standard output", pipe)
    if suffix == ".wav":
        return _Wav(name, staging.create(path), signal)
    if suffix == ".npy":
        return _Npy(name, staging.create(path), signal.is_complex)
    if suffix in _INTEGER_SUFFIXES:
        return _Integers(name, staging.create(path), RAW_FORMATS[suffix[1:]][0])
    if suffix not in sigmf.SUFFIXES:
        return _Raw(name, staging.create(path))
    data, meta = (sigmf.partner(path, part) for part in (".sigmf-data", ".sigmf-meta"))
    writer = _Raw(str(data), staging.create(data))
    with blaming(meta):
        staging.create(meta).write(
            sigmf.describe(
                signal.rate,
                signal.is_complex,
                source.metadata,
                signal.rate / source.rate,
                signal.shift,
                signal.band,
                signal.mirror,
            )
        )
    return writer
