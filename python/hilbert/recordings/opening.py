# SPDX-License-Identifier: GPL-3.0-or-later
"""Which reader a file needs, and where else something is said of it."""

import os
from pathlib import Path

from .encodings import RAW_FORMATS
from .facts import Witnesses
from .formats import names, npy, portapack, sdriq, sigmf, sigmf_archive, signatures, wav
from .formats.sndfile import SndfileRows
from .inputs import Input, Inputs
from .rows import InterleavedRows, Layout, Rows, raw_layout

_SOUND_SUFFIXES = (".wav", ".wave", ".rf64", ".flac", ".ogg", ".oga", ".opus")
_HEAD = 512  # bytes, which tell any format


def _rows_by_contents(file: Input, path: Path, format: str | None) -> Rows:
    # A live pipe of raw samples is judged by what has arrived, and not kept waiting for more.
    head = file.look(min(max(len(file.peek()), sdriq.SIZE), _HEAD) if format else _HEAD)
    name, suffix = file.name, path.suffix.lower()
    raw_format = format or names.raw_format(path).format
    if not head:
        raise ValueError(f"{name} is empty")
    if wav.MAGIC.match(head):
        return wav.rows(file, format)
    if head.startswith(npy.MAGIC):
        return npy.rows(file)
    signatures.refuse_unread(name, head)
    if sigmf_archive.is_tar(head) or suffix == ".sigmf":
        return sigmf_archive.rows(file.stored())
    if sdriq.is_intact(head) or suffix == ".sdriq":
        return sdriq.rows(file, format)
    if kind := signatures.sound_format(head, may_be_raw=bool(raw_format)):
        return SndfileRows(file.stored(), kind)
    if raw_format:
        return InterleavedRows(file, raw_layout(raw_format))
    advice = "for raw samples give `rate` and `format`"
    if suffix in _SOUND_SUFFIXES:
        raise ValueError(f"{name} is damaged, or is not WAV, FLAC or Ogg; {advice}")
    raise ValueError(f"{name} has no header that can be read; {advice} ({'|'.join(RAW_FORMATS)})")


def open_rows(inputs: Inputs, text: str, name: str, format: str | None) -> Rows:
    path = Path(text)
    if not text or (text == "-" and os.isatty(0)):
        raise ValueError(f"`path` is {'-, and nothing is piped in' if text else 'empty'}")
    if path.suffix.lower() in sigmf.SUFFIXES:
        meta = sigmf.partner(path, ".sigmf-meta")
        if not format or meta == path or meta.exists():
            return sigmf.rows(inputs, path)
    return _rows_by_contents(inputs.open(os.dup(0) if text == "-" else path, name), path, format)


def witnesses(
    inputs: Inputs, text: str, name: str, layout: Layout, rate: float | None, format: str | None
) -> Witnesses:
    """Its header, its side file and its name, in the order in which they are believed."""
    path, facts = Path(text), [layout.facts] if layout.facts else []
    if not layout.metadata:  # SigMF leaves nothing to a name
        facts += names.read(path, layout.is_raw and layout.is_complex, rate)
    if layout.is_raw and path.suffix.lower() in portapack.SUFFIXES:
        facts = portapack.with_side_file(facts, path, inputs)
    said, named = Witnesses(name, facts, inputs.note), names.raw_format(path)
    if format and not layout.is_raw:
        inputs.note(f"{name} states its own format; `format` is not used")
    if layout.is_raw and not format and named.format != path.suffix.lower()[1:]:
        said.credit(named, f"{named.format}")
    return said
