# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples into the format that a file's name asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .encodings import RAW_FORMATS, Array, Encoding
from .formats import npy, sigmf, wav
from .metadata import Metadata
from .staging import blaming

REAL_SUFFIXES = (".f32", ".s16")
IQ_SUFFIXES = (".cf32", ".cs16", ".cs8", ".cu8")


@dataclass(frozen=True)
class Signal:
    """What is to be written. Its frequencies are in Hz, from the 0 Hz of what it was made from."""

    rate: float  # S/s
    is_complex: bool
    shift: float | None = None  # the frequency that is now at 0 Hz; None for a detector's output
    audio: bool = False  # levelled, so that a WAV of 16 bits will do
    band: tuple[float, float] | None = None  # the frequencies that it keeps, if not all
    mirror: float | None = None  # the frequency about which the spectrum was inverted


def check_name(name: str, is_complex: bool, subject: str | None = None) -> None:
    """The refusal begins with `subject`, or else with the name."""
    raw = IQ_SUFFIXES if is_complex else REAL_SUFFIXES
    if Path(name).suffix.lower() not in (".wav", *raw, ".npy", *sigmf.SUFFIXES):
        raise ValueError(
            f"{subject or name}: the output is {'I/Q' if is_complex else 'real'}, "
            f"so its name must end in .wav, {', '.join(raw)}, .npy or .sigmf-meta"
        )


def encoding(suffix: str, signal: Signal) -> Encoding:
    if suffix == ".wav" and signal.audio:
        return Encoding("i", 2, peak=32767)
    return RAW_FORMATS.get(suffix[1:], RAW_FORMATS["f32"])[0]


def header(suffix: str, signal: Signal, count: int) -> bytes:
    """What precedes `count` samples. It is always of one length, so it can be written again."""
    if suffix == ".wav":
        return wav.header(signal.rate, 1 + signal.is_complex, signal.audio, count)
    return npy.header(signal.is_complex, count) if suffix == ".npy" else b""


def rate_note(name: str, rate: float) -> str | None:
    """What to say if a file of that name cannot state the rate."""
    if Path(name).suffix.lower() != ".wav" or round(rate) == rate:
        return None
    return f"{name} states {round(rate)} S/s; the true rate is {rate:.10g}, which SigMF could hold"


class Writer:
    """Stores a signal in pieces. Integers are limited to their range, and never wrapped.

    Args:
        name: the file's, whose extension chooses the format.
        signal: what the samples are.
        create: opens a file for writing, as `Staging.create` does.
        note: takes a sentence on what the format could not hold.
        source: the metadata, with its rates, of what the signal was made from. SigMF keeps it.
        suffix: overrules the name's extension.
    """

    def __init__(
        self,
        name: str,
        signal: Signal,
        create: Callable[[Path], BinaryIO],
        note: Callable[[str], None],
        source: Metadata = Metadata(),  # noqa: B008  (it is frozen)
        suffix: str = "",
    ) -> None:
        path, rate = Path(name), signal.rate
        self._suffix, self._signal, self._note = suffix or path.suffix.lower(), signal, note
        self._count, self._clipped, self._peak = 0, 0, 0.0
        if rounded := rate_note(name, rate):
            note(rounded)
        if self._suffix in sigmf.SUFFIXES:
            name, meta = str(sigmf.partner(path, ".sigmf-data")), sigmf.partner(path, ".sigmf-meta")
            ratio = rate / (source.capture_at(0).rate or rate)
            moved = (source, ratio, signal.shift, signal.band, signal.mirror)
            with blaming(meta):
                create(meta).write(sigmf.describe(rate, signal.is_complex, *moved))
        self._name, self._file = name, create(Path(name))
        self._put(header(self._suffix, signal, 0))

    def _put(self, data: bytes | memoryview) -> None:
        with blaming(self._name):
            self._file.write(data)
            self._file.flush()

    def write(self, samples: Array) -> None:
        rows = np.ascontiguousarray(samples)[:, None].view(samples.real.dtype)
        codes, clipped = encoding(self._suffix, self._signal).encode(rows)
        if clipped:
            self._peak = max(self._peak, float(np.nanmax(np.abs(rows))))
        self._count, self._clipped = self._count + len(samples), self._clipped + clipped
        self._put(codes.data)

    def finish(self) -> None:
        if start := header(self._suffix, self._signal, self._count):
            self._file.seek(0)
            self._put(start)
        if self._clipped:
            floats = ".cf32" if self._signal.is_complex else ".f32"
            self._note(
                f"{self._name}: {self._clipped} of its samples had to be clipped, from up to "
                f"{self._peak:.3g} times full scale; {floats} has no such limit"
            )
