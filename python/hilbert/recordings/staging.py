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
from typing import Any, BinaryIO

from .formats import sigmf


@contextlib.contextmanager
def blaming(name: object) -> Iterator[None]:
    """Makes an OSError name the file that the user asked for, not a temporary one."""
    try:
        yield
    except OSError as error:
        error.filename = str(name)
        raise


class Staging(contextlib.AbstractContextManager[Any]):
    """A context in which files are written under hidden names, to be renamed if it ends well.

    Args:
        inputs: the status of each file that must not be replaced.
    """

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

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self.commit()
        finally:
            for part, file in self._parts.values():
                with contextlib.suppress(OSError):
                    file.close()
                part.unlink(missing_ok=True)  # Windows removes no file that is open

    def commit(self, keep_older: bool = False) -> dict[Path, Path]:
        """Gives the files their names, and returns the place that each has been given."""
        for target, (part, file) in self._parts.items():
            with blaming(target):
                file.flush()
                if target.exists():
                    os.fsync(file.fileno())  # a disk may say only now that it is full
                    shutil.copymode(target, part)
                file.close()
        places = {
            target: self._free_place(target) if keep_older else target for target in self._parts
        }
        for target, (part, _) in self._parts.items():
            with blaming(target):
                part.replace(places[target])
        return places

    def _free_place(self, target: Path) -> Path:
        """If an older file has the name, out.wav becomes out-1.wav. A SigMF pair moves as one."""
        is_pair = target.suffix.lower() in sigmf.SUFFIXES
        wanted = [sigmf.partner(target, s) for s in sigmf.SUFFIXES] if is_pair else [target]
        names, number = wanted, 0
        while any(name.exists() or (number and name in self._parts) for name in names):
            number += 1
            names = [path.with_stem(f"{path.stem}-{number}") for path in wanted]
        return names[wanted.index(target)]
