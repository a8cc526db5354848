# SPDX-License-Identifier: GPL-3.0-or-later
"""Which reader a file needs."""

import os
from pathlib import Path

from .arguments import Arguments
from .encodings import RAW_FORMATS
from .formats import names, npy, sdriq, sigmf, sigmf_archive, signatures, wav
from .formats.sndfile import SndfileRows
from .inputs import Input, Inputs
from .rows import InterleavedRows, Rows, raw_layout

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


def open_rows(given: Arguments, inputs: Inputs) -> Rows:
    path = Path(given.path)
    if given.path == "-" and os.isatty(0):
        raise ValueError("`path` is -, and nothing is piped in")
    if path.suffix.lower() in sigmf.SUFFIXES:
        meta = sigmf.partner(path, ".sigmf-meta")
        if not given.format or meta == path or meta.exists():
            return sigmf.rows(inputs, path)
    file = inputs.open(os.dup(0) if given.path == "-" else path, given.name)
    return _rows_by_contents(file, path, given.format)
