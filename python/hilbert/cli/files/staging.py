# SPDX-License-Identifier: GPL-3.0-or-later
"""Outputs that appear only when all of them are complete."""

import contextlib
import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from .. import ending
from . import sigmf


@contextlib.contextmanager
def blaming(name: object) -> Iterator[None]:
    """Makes an OSError name the file that the user asked for, not a temporary one."""
    try:
        yield
    except OSError as error:
        error.filename = str(name)
        raise


class Staging:
    """Each file is written beside its place under a hidden name, and renamed at the end."""

    def __init__(self, inputs: Sequence[os.stat_result] = ()) -> None:
        self._inputs = inputs
        self._parts: dict[Path, tuple[Path, BinaryIO]] = {}

    def create(self, path: Path) -> BinaryIO:
        target = Path(os.path.realpath(path))
        with blaming(path):
            if target.exists():
                self._check_replaceable(path, target)
            if target in self._parts:
                raise ValueError(f"{path} is named for two outputs; give each its own")
            if not target.parent.is_dir():
                raise ValueError(f"{path}: there is no folder {path.parent}")
            part = target.with_name(f".gr_hilbert-{secrets.token_hex(6)}.part")
            self._parts[target] = part, part.open("xb")
        return self._parts[target][1]

    def _check_replaceable(self, path: Path, target: Path) -> None:
        status = target.stat()
        if any(os.path.samestat(status, source) for source in self._inputs):
            raise ValueError(f"{path} is the input file; give the output another name")
        if not stat.S_ISREG(status.st_mode):
            raise ValueError(f"{path} is a folder or a device; give a file, or - for a pipe")
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self._commit()
        finally:
            for part, file in self._parts.values():
                part.unlink(missing_ok=True)
                with contextlib.suppress(OSError):
                    file.close()

    def _commit(self) -> None:
        for target, (part, file) in self._parts.items():
            with blaming(target):
                file.flush()
                if target.exists():
                    os.fsync(file.fileno())  # a disk may say only now that it is full
                    shutil.copymode(target, part)
                file.close()
        with ending.uninterrupted():  # which would part the two halves of a SigMF pair
            places = self._free_places() if ending.has_come() else {}
            for target, (part, _) in self._parts.items():
                with blaming(target):
                    part.replace(places.get(target, target))
        if places:
            ending.outcome.append(f"what was heard is in {', '.join(map(str, places.values()))}")
        if any(place != target for target, place in places.items()):
            ending.outcome.append("no older file was replaced")

    def _free_places(self) -> dict[Path, Path]:
        """Where an older file has a name, out.wav becomes out-1.wav. A SigMF pair moves as one."""
        places: dict[Path, Path] = {}
        for target in self._parts:
            is_pair = target.suffix.lower() in sigmf.SUFFIXES
            wanted = [sigmf.partner(target, s) for s in sigmf.SUFFIXES] if is_pair else [target]
            names, number = wanted, 0
            while any(n.exists() or (number and n in self._parts) for n in names):
                number += 1
                names = [path.with_stem(f"{path.stem}-{number}") for path in wanted]
            places[target] = names[wanted.index(target)]
        return places
