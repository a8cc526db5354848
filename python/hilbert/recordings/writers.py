# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples into the format that a file's name asks for."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .encodings import RAW_FORMATS, Array
from .formats import npy, sigmf, wav
from .staging import Staging, blaming

REAL_SUFFIXES = (".f32", ".s16")
IQ_SUFFIXES = (".cf32", ".cs16", ".cs8", ".cu8")


class Writer:
    """Stores real or I/Q samples in an open file. Integers are limited, and never wrapped.

    Args:
        name: the file's name, for errors.
        file: open for writing, at its start.
        note: takes a sentence on what had to be limited.
        format: the sample type, a key of `RAW_FORMATS`.
        header: gives what precedes so many samples, always of one length.
        gain: a factor for every sample.
    """

    def __init__(
        self,
        name: str,
        file: BinaryIO,
        note: Callable[[str], None],
        format: str = "f32",
        header: Callable[[int], bytes] | None = None,
        gain: float = 1,
    ) -> None:
        self._name, self._file, self._note = name, file, note
        self._format, self._header, self._gain = format, header, gain
        self._count, self._clipped, self._peak = 0, 0, 0.0
        self._write_header()

    def write(self, samples: Array) -> None:
        rows = np.ascontiguousarray(samples)[:, None].view(samples.real.dtype)
        codes, clipped = RAW_FORMATS[self._format][0].encode(
            rows if self._gain == 1 else rows * self._gain
        )
        if clipped:
            self._peak = max(self._peak, float(np.nanmax(np.abs(rows))))
        self._count, self._clipped = self._count + len(samples), self._clipped + clipped
        with blaming(self._name):
            self._file.write(codes.data)
            self._file.flush()

    def _write_header(self) -> None:
        if self._header:
            with blaming(self._name):
                self._file.seek(0)
                self._file.write(self._header(self._count))

    def finish(self) -> None:
        self._write_header()
        if self._clipped:
            floats = ".cf32" if self._format.startswith("c") else ".f32"
            self._note(
                f"{self._name}: {self._clipped} of its samples had to be clipped, from up to "
                f"{self._peak:.3g} times full scale; {floats} has no such limit"
            )


def check_name(name: str, is_complex: bool) -> None:
    raw = IQ_SUFFIXES if is_complex else REAL_SUFFIXES
    if Path(name).suffix.lower() not in (".wav", *raw, ".npy", *sigmf.SUFFIXES):
        raise ValueError(
            f"{name}: the output is {'I/Q' if is_complex else 'real'}, "
            f"so its name must end in .wav, {', '.join(raw)}, .npy or .sigmf-meta"
        )


def create(
    staging: Staging,
    name: str,
    rate: float,
    is_complex: bool,
    note: Callable[[str], None],
    pcm16: bool = False,
    describe: Callable[[float, bool], bytes] = sigmf.describe,
) -> Writer:
    """A WAV holds float32 unless `pcm16`. For SigMF, `describe` makes the metadata."""
    check_name(name, is_complex)
    path, suffix = Path(name), Path(name).suffix.lower()
    if suffix == ".wav":
        if not 1 <= round(rate) < 1 << 32:
            raise ValueError(
                f"a WAV cannot state a rate of {rate:.10g} S/s; write .sigmf-meta instead"
            )
        if round(rate) != rate:
            note(
                f"{name} states {round(rate)} S/s; the true rate is {rate:.10g}, "
                "which SigMF could hold"
            )
        header = partial(wav.header, round(rate), 1 + is_complex, pcm16)
        format, gain = ("s16", 32767 / 32768) if pcm16 else ("f32", 1)  # so that +1 is not clipped
        return Writer(name, staging.create(path), note, "c" * is_complex + format, header, gain)
    if suffix == ".npy":
        return Writer(name, staging.create(path), note, header=partial(npy.header, is_complex))
    if suffix not in sigmf.SUFFIXES:
        return Writer(name, staging.create(path), note, suffix[1:])
    data, meta = (sigmf.partner(path, part) for part in (".sigmf-data", ".sigmf-meta"))
    writer = Writer(str(data), staging.create(data), note)
    with blaming(meta):
        staging.create(meta).write(describe(rate, is_complex))
    return writer
