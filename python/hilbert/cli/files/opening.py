# SPDX-License-Identifier: GPL-3.0-or-later
"""From a name and the user's options to a recording.

An option counts for more than a file's contents, and those for more than its name.
"""

import contextlib
import io
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO

from .. import console
from . import archive, names, npy, portapack, sdriq, sigmf, signatures, wav
from .encodings import RAW_FORMATS, Layout, raw_layout
from .facts import Facts, Witnesses
from .frames import Frames, PlainFrames, PlanarFrames, SndfileFrames
from .metadata import Capture, Metadata
from .pipes import File, Pipe, look
from .recording import Recording

_SOUND_SUFFIXES = (".wav", ".wave", ".rf64", ".flac", ".ogg", ".oga", ".opus")
_HEAD = 512  # bytes, which tell any format


def _open(
    path: Path | int,
    sources: list[os.stat_result],
    on_pipe: Callable[[Pipe], None] | None = None,
) -> File:
    file = io.FileIO(path)  # it is read for the rest of the program
    sources.append(os.fstat(file.fileno()))
    if file.seekable():
        return io.BufferedReader(file)
    pipe = Pipe(file)
    if on_pipe:
        on_pipe(pipe)
    return pipe


def _seekable(file: File) -> io.BufferedReader:
    """For a format that cannot be read from front to back, the rest of a pipe goes to disk."""
    if not isinstance(file, Pipe):
        return file
    with tempfile.TemporaryFile() as copy:
        copy.writelines(iter(lambda: file.read1(1 << 16), b""))
        copy.seek(0)
        return open(os.dup(copy.fileno()), "rb")  # noqa: SIM115  (the recording reads on)


def _sigmf_frames(
    path: Path, sources: list[os.stat_result], on_pipe: Callable[[Pipe], None] | None
) -> Frames:
    meta = sigmf.partner(path, ".sigmf-meta")
    with _open(meta, sources) as file:
        layout, dataset = sigmf.parse(str(meta), file.read(sigmf.MOST_BYTES + 1))
    data = meta.with_name(dataset.name) if dataset.name else sigmf.partner(path, ".sigmf-data")
    file = _seekable(_open(data, sources, on_pipe))
    return dataset.frames(str(data), file, layout, os.fstat(file.fileno()).st_size)


def _sndfile_frames(name: str, file: IO[bytes], kind: str, was_piped: bool = False) -> Frames:
    try:
        return SndfileFrames(name, file, was_piped)
    except RuntimeError as error:
        raise ValueError(
            f"{name} begins as {kind} does, but is damaged or of a kind that libsndfile does not "
            "read"
        ) from error


def _wav_frames(name: str, file: File, raw_format: str | None) -> Frames:
    layout = wav.read_header(name, file, file.read(12), raw_format)
    if layout.encoding.kind != wav.COMPRESSED:
        return PlainFrames(name, file, layout)
    if isinstance(file, Pipe):
        raise ValueError(
            f"{name} is a compressed WAV, which cannot be read from a pipe; give it as a file"
        )
    frames = _sndfile_frames(name, wav.tidied(name, file, layout), "WAV")
    frames.layout = replace(frames.layout, facts=layout.facts)
    return frames


def _frames(name: str, file: File, path: Path, raw_format: str | None) -> Frames:
    # A live pipe of raw samples is judged by what has arrived, and not kept waiting for more.
    head = look(file, min(max(len(file.peek()), sdriq.SIZE), _HEAD) if raw_format else _HEAD)
    if not head:
        raise ValueError(f"{name} is empty")
    suffix = path.suffix.lower()

    if wav.MAGIC.match(head):
        return _wav_frames(name, file, raw_format)
    if kind := signatures.sound_format(head, may_be_raw=True):
        return _sndfile_frames(name, _seekable(file), kind, not file.seekable())
    if head.startswith(npy.MAGIC):
        layout = npy.read_header(name, file)
        if layout.is_planar:
            return PlanarFrames(name, _seekable(file), layout)
        return PlainFrames(name, file, layout)
    signatures.refuse_unread(name, head)
    if archive.is_tar(head) or suffix == ".sigmf":
        return archive.frames(name, _seekable(file))
    if sdriq.is_intact(head) or suffix == ".sdriq":
        return PlainFrames(name, file, sdriq.parse(name, file.read(sdriq.SIZE), raw_format))
    named = None if raw_format else names.raw_format(path)
    if form := named.raw_format if named else raw_format:
        return PlainFrames(name, file, raw_layout(form))
    if kind := signatures.sound_format(head, may_be_raw=False):
        with contextlib.suppress(ValueError):
            return _sndfile_frames(name, _seekable(file), kind)
    advice = "for raw samples give --rate and --format"
    if suffix in _SOUND_SUFFIXES:
        raise ValueError(f"{name} is damaged, or is not WAV, FLAC or Ogg; {advice}")
    raise ValueError(f"{name} has no header that can be read; {advice} ({'|'.join(RAW_FORMATS)})")


def _facts(
    path: Path, layout: Layout, rate: float | None, sources: list[os.stat_result]
) -> list[Facts]:
    """The most trusted first."""
    facts = [layout.facts] if layout.facts else []
    if layout.metadata:  # SigMF leaves nothing to a name
        return facts
    has_side_file = layout.is_raw and path.suffix.lower() in portapack.SUFFIXES
    side = portapack.side_file(path) if has_side_file else None
    if side:
        with _open(side, sources) as file:
            facts.append(portapack.parse(side.name, file.read(portapack.MOST_BYTES)))
    facts += names.read(path, layout.is_raw and layout.is_complex, rate)
    if has_side_file and not side:
        why = f"there is no {path.stem}.TXT beside it to state its sample rate"
        facts.append(Facts("its side file", doubts={"rate": why}))
    return facts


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
    input_freq: float | None = None,
    start: float = 0,
    duration: float | None = None,
    on_pipe: Callable[[Pipe], None] | None = None,
) -> Recording:
    path, name = Path(source), "standard input" if source == "-" else source
    suffix = path.suffix.lower()
    sources: list[os.stat_result] = []
    if source == "-" and sys.stdin.isatty():
        raise ValueError("IN is -, and nothing is piped in")
    if suffix == ".sigmf-meta" or (
        suffix == ".sigmf-data"
        and (raw_format is None or sigmf.partner(path, ".sigmf-meta").exists())
    ):
        frames = _sigmf_frames(path, sources, on_pipe)
    else:
        file = _open(os.dup(0) if source == "-" else path, sources, on_pipe)
        frames = _frames(name, file, path, raw_format)
    layout = frames.layout
    if raw_format and not layout.is_raw:
        console.note(f"{name} states its own format; --format is not used")

    facts = _facts(path, layout, rate, sources)
    named = names.raw_format(path) if layout.is_raw and not raw_format else None
    witnesses = Witnesses(name, [*facts, named] if named else facts)
    if named and named.raw_format != suffix[1:]:
        witnesses.credit("raw_format", f"{named.raw_format}")
    if not (iq or layout.is_complex) and channel is None:
        iq = witnesses.iq(layout.channels)
    first_rate = witnesses.rate(rate, layout.rate)
    if frames.count == 0:
        raise ValueError(f"{name} holds no samples")
    columns = _columns(name, layout, channel, iq)

    # One channel of an I/Q pair has no radio frequency: both sides of the centre fold into it.
    if iq or layout.is_complex or layout.metadata:
        input_freq = witnesses.freq(input_freq)
    place = witnesses.value("place")
    metadata = layout.metadata or Metadata(
        (Capture(time=witnesses.value("time")),), about={"core:geolocation": place} if place else {}
    )
    metadata = metadata.paced(first_rate, overrule=rate is not None).tuned(input_freq)
    recording = Recording(name, frames, columns, sources, metadata)
    recording.doubt = witnesses.doubt("freq")
    witnesses.announce()
    recording.select(start, duration)
    if changes := recording.metadata.stretches[1:]:
        seconds = changes[0].seconds
        raise ValueError(
            f"{name} changes its rate from {recording.rate:.10g} to {changes[0].rate:.10g} S/s; "
            f"for the part before that give --start {start:.15g} --duration {seconds:.15g}, and "
            f"for the next --start {recording.start + seconds:.15g}"
        )
    return recording
