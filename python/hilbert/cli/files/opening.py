# SPDX-License-Identifier: GPL-3.0-or-later
"""From a name and the user's options to a recording. Content counts for more than extension."""

import io
import os
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import IO

from .. import console
from . import sigmf, wav
from .encodings import RAW_FORMATS, Layout
from .frames import Frames, PlainFrames, SndfileFrames
from .recording import Recording

_SOUND_SUFFIXES = (".wav", ".wave", ".rf64", ".flac", ".ogg", ".oga", ".opus")


class _Replayed(io.RawIOBase):
    """A pipe, with the bytes that were taken to recognise it put back in front."""

    def __init__(self, first: bytes, rest: io.BufferedReader) -> None:
        self._first, self._rest = io.BytesIO(first), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        return self._first.readinto(buffer) or self._rest.readinto1(buffer)


def _open(path: Path | int, sources: list[os.stat_result]) -> io.BufferedReader:
    file = open(path, "rb")  # noqa: SIM115  (it is read for the rest of the program)
    sources.append(os.fstat(file.fileno()))
    return file


def _sigmf_frames(path: Path, sources: list[os.stat_result]) -> Frames:
    meta = sigmf.partner(path, ".sigmf-meta")
    with _open(meta, sources) as file:
        layout, dataset, before, after = sigmf.parse(str(meta), file.read(sigmf.MOST_BYTES + 1))
    data = meta.with_name(dataset) if dataset else sigmf.partner(path, ".sigmf-data")
    file = _open(data, sources)
    file.seek(min(before, sources[-1].st_size))
    return PlainFrames(
        str(data), file, replace(layout, size=max(sources[-1].st_size - before - after, 0))
    )


def _sndfile_frames(name: str, file: IO[bytes], first: bytes, expected: bool) -> Frames:
    try:
        if file.seekable():
            return SndfileFrames(name, file)
        if first.startswith((b"fLaC", b"OggS")):
            copy = tempfile.TemporaryFile()
            copy.write(first)
            shutil.copyfileobj(file, copy)
            copy.flush()
            return SndfileFrames(name, copy)
    except RuntimeError:
        pass
    if expected:
        raise ValueError(
            f"{name} is damaged, or is not WAV, FLAC or Ogg; "
            "for raw samples give --rate and --format"
        )
    raise ValueError(
        f"{name} has no header that can be read; for raw samples give --rate and --format "
        f"({'|'.join(RAW_FORMATS)})"
    )


def _frames(name: str, file: io.BufferedReader, suffix: str, raw_format: str | None) -> Frames:
    first = file.read(12)
    if not first:
        raise ValueError(f"{name} is empty")
    if wav.MAGIC.match(first):
        layout = wav.read_header(name, file, first)
        if layout.encoding.kind != wav.COMPRESSED:
            return PlainFrames(name, file, layout)
        if not file.seekable():
            raise ValueError(
                f"{name} is a compressed WAV, which cannot be read from a pipe; give it as a file"
            )
        if layout.size is None:
            return _sndfile_frames(name, wav.closed_copy(file, layout.encoding.order), first, True)
    elif (raw := RAW_FORMATS.get(raw_format or suffix[1:])) and not first.startswith(
        (b"fLaC", b"OggS")
    ):
        if file.seekable():
            file.seek(-len(first), io.SEEK_CUR)
        else:
            file = io.BufferedReader(_Replayed(first, file))
        return PlainFrames(name, file, Layout(raw[0], None, is_complex=raw[1]))
    return _sndfile_frames(name, file, first, suffix in _SOUND_SUFFIXES)


def _columns(name: str, layout: Layout, channel: int | None, iq: bool) -> slice:
    if iq and not layout.is_complex:
        if layout.channels != 2:
            raise ValueError(
                f"--iq needs two channels, and {name} has {layout.channels}; "
                "for raw I/Q give --format cs16 or the like"
            )
        return slice(0, 2)
    if channel is None and layout.channels > 1:
        console.note(
            f"{name} has {layout.channels} channels; reading channel 0 (see --channel and --iq)"
        )
    first, width = channel or 0, layout.columns // layout.channels
    if not 0 <= first < layout.channels:
        there = f"channels 0 to {layout.channels - 1}" if layout.channels > 1 else "channel 0"
        raise ValueError(f"--channel is {channel}, and {name} has only {there}")
    return slice(first * width, (first + 1) * width)


def open_recording(
    source: str,
    *,
    rate: float | None = None,
    raw_format: str | None = None,
    channel: int | None = None,
    iq: bool = False,
) -> Recording:
    path, name = Path(source), "standard input" if source == "-" else source
    suffix = path.suffix.lower()
    sources: list[os.stat_result] = []
    if source == "-" and sys.stdin.isatty():
        raise ValueError("IN is -, and nothing is piped in")
    if suffix == ".sigmf":
        raise ValueError(
            f"{name} is a SigMF archive; unpack it with tar and give its .sigmf-meta file"
        )
    if suffix == ".sigmf-meta" or (
        suffix == ".sigmf-data"
        and (raw_format is None or sigmf.partner(path, ".sigmf-meta").exists())
    ):
        frames = _sigmf_frames(path, sources)
    else:
        frames = _frames(
            name, _open(os.dup(0) if source == "-" else path, sources), suffix, raw_format
        )

    stated = frames.layout.rate
    if raw_format and stated:
        console.note(f"{name} states its own format; --format is not used")
    if rate and stated and rate != stated:
        console.note(f"{name} states {stated:.10g} S/s; taking --rate {rate:.10g} instead")
    if not (rate := rate or stated):
        raise ValueError(f"{name} does not state its sample rate; give --rate")
    if frames.count == 0:
        raise ValueError(f"{name} holds no samples")
    return Recording(name, frames, float(rate), _columns(name, frames.layout, channel, iq), sources)
