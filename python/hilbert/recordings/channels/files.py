# SPDX-License-Identifier: GPL-3.0-or-later
"""A file that grows under a hidden name. It is open only while it is written, for a thousand
of them would pass the usual limit on open files."""

import contextlib
import errno
import os
import secrets
from collections.abc import Callable
from datetime import datetime

from .. import writers
from ..encodings import Array
from ..formats import sigmf
from ..metadata import Capture, Metadata

MOST_NAME_BYTES = 235  # a hidden name adds to it, and most file systems allow 255
PARTIAL = ".partial"

_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)


def check_folder(name: str) -> None:
    """Raises the OSError that is in store for a file of that name, and makes nothing."""
    folder = os.path.dirname(name)
    while not os.path.lexists(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    if not os.path.isdir(folder):
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), folder)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(errno.EACCES, "The folder cannot be written to", folder)


def _write(path: str, flags: int, data: bytes | memoryview) -> None:
    descriptor = os.open(path, _WRITING | flags, 0o666)
    try:
        while data:
            data = data[os.write(descriptor, data) :]
    finally:
        os.close(descriptor)


def _rename_to_free_name(old: str, new: str) -> None:
    """A rename replaces a file that has just appeared. A link refuses to, where there are links."""
    try:
        os.link(old, new)
    except (AttributeError, NotImplementedError, OSError):
        if os.path.lexists(new):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), new) from None
        os.rename(old, new)
    else:
        os.unlink(old)


def _free_number(is_taken: Callable[[int], bool]) -> int:
    """0 if it is free, or else one that follows a taken one. Few are tried, however many are."""
    taken, free = -1, 0
    while is_taken(free):
        taken, free = free, 2 * free + 1
    while free - taken > 1:
        middle = (taken + free) // 2
        taken, free = (middle, free) if is_taken(middle) else (taken, middle)
    return free


class GrowingFile:
    """One channel's file, or its SigMF pair. Nothing is on the disk before the first `append`.

    Args:
        name: the full name that it is to get.
        signal: what the samples are.
        freq, time: those of the first sample.
    """

    def __init__(self, name: str, signal: writers.Signal, freq: float, time: datetime) -> None:
        self.name, self.freq, self.time, self._signal = name, freq, time, signal
        self.count = 0  # of the samples on the disk
        self.is_whole = True
        self._stem, suffix = os.path.splitext(name)
        self._format = suffix.lower()
        # The metadata is named last, for that is what a program watches for.
        self._suffixes = sigmf.SUFFIXES[::-1] if self._format in sigmf.SUFFIXES else (suffix,)
        self.places: list[str] = []  # where the files are now, in that order
        self._header_size = self._sample_size = 0

    def append(self, stored: Array) -> None:
        """After an OSError, the file holds `count` samples and can only be finished."""
        self._sample_size = stored.itemsize
        try:
            if not self.places:
                self._create()
            _write(self.places[0], os.O_APPEND, stored.data.cast("B"))
        except OSError:
            self.is_whole = False
            self._count_what_fitted()
            raise
        self.count += len(stored)

    def finish(self) -> str:
        """Gives it its name, or the next free one, and returns that. It may be tried again."""
        if header := writers.header(self._format, self._signal, self.count):
            _write(self.places[0], 0, header)
        if not self.is_whole:
            os.truncate(self.places[0], self._header_size + self.count * self._sample_size)
        while True:
            number = _free_number(lambda number: any(map(os.path.lexists, self._names(number))))
            with contextlib.suppress(FileExistsError):  # another program was quicker
                for i, name in enumerate(self._names(number)):
                    _rename_to_free_name(self.places[i], name)
                    self.places[i] = name
                return name

    def discard(self) -> None:
        for place in self.places:
            with contextlib.suppress(OSError):
                os.unlink(place)

    def _names(self, number: int) -> list[str]:
        stem = f"{self._stem}-{number}" if number else self._stem
        return [stem + suffix + ("" if self.is_whole else PARTIAL) for suffix in self._suffixes]

    def _create(self) -> None:
        folder, stem = os.path.split(self._stem)
        if not os.path.isdir(folder):
            os.makedirs(folder, exist_ok=True)
        header = writers.header(self._format, self._signal, 0)
        self._header_size = len(header)
        for start in [header, self._metadata()] if len(self._suffixes) > 1 else [header]:
            self.places.append(os.path.join(folder, f".{stem}.{secrets.token_hex(6)}.part"))
            _write(self.places[-1], os.O_CREAT | os.O_EXCL, start)

    def _metadata(self) -> bytes:
        time = self.time.isoformat().replace("+00:00", "Z")
        about = Metadata((Capture(freq=self.freq, time=time),))
        return sigmf.describe(self._signal.rate, self._signal.is_complex, about)

    def _count_what_fitted(self) -> None:
        try:
            size = os.path.getsize(self.places[0]) - self._header_size
        except (IndexError, FileNotFoundError):  # it was never made, or has been removed
            size = 0
        except OSError:
            return
        self.count = max(size, 0) // self._sample_size
