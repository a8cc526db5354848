# SPDX-License-Identifier: GPL-3.0-or-later
"""Outputs that appear only when all of them are complete."""

import contextlib
import errno
import io
import os
import secrets
import shutil
import stat
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, cast

from .formats import sigmf


@contextlib.contextmanager
def blaming(name: object) -> Iterator[None]:
    """Makes an OSError name the file that the user asked for, not a temporary one."""
    try:
        yield
    except OSError as error:
        error.filename = str(name)
        raise


def _remove(how: Callable[[], None]) -> None:
    with contextlib.suppress(OSError):
        how()


class _Reopened(io.RawIOBase):
    """A file that is open only while it is used, so that there can be a thousand of them."""

    def __init__(self, path: Path) -> None:
        self._path, self._position = path, 0
        path.touch(exist_ok=False)

    @contextlib.contextmanager
    def _opened(self) -> Iterator[io.BufferedRandom]:
        with self._path.open("r+b") as file:
            file.seek(self._position)
            yield file
            self._position = file.tell()

    def readinto(self, buffer: Any) -> int:
        with self._opened() as file:
            return file.readinto(buffer)

    def write(self, data: Any) -> int:
        with self._opened() as file:
            return file.write(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_SET:
            self._position = offset
            return offset
        with self._opened() as file:
            return file.seek(offset, whence)

    def truncate(self, size: int | None = None) -> int:
        with self._opened() as file:
            return file.truncate(size)

    def writable(self) -> bool:
        return True

    readable = seekable = writable


class Staging(contextlib.AbstractContextManager[Any]):
    """A context in which files are written under hidden names, to be renamed if it ends well.

    Args:
        inputs: the status of each file that must not be replaced.
    """

    def __init__(self, inputs: Sequence[os.stat_result] = ()) -> None:
        self._inputs = inputs
        self._parts: dict[Path, Path] = {}  # by the name that each is to get
        self._undo = contextlib.ExitStack()

    def create(self, path: Path) -> BinaryIO:
        target = Path(os.path.realpath(path))
        with blaming(path):
            if target.exists():
                self._check_replaceable(path, target)
            if target in self._parts:
                raise ValueError(f"{path} is named for two outputs; give each its own")
            if not target.parent.is_dir():
                raise ValueError(f"{path}: there is no folder {path.parent}")
            self._parts[target] = self._hidden_name(target)
            return cast(BinaryIO, _Reopened(self._parts[target]))

    def scratch(self, path: Path) -> io.RawIOBase:
        """A file beside `path` that lasts as long as the context."""
        with blaming(path):
            return _Reopened(self._hidden_name(path.resolve()))

    def make_folder(self, folder: Path) -> None:
        """It is removed again if it stays empty."""
        if not folder.exists():
            self.make_folder(folder.parent)
            folder.mkdir()
            self._undo.callback(_remove, folder.rmdir)

    def _hidden_name(self, target: Path) -> Path:
        part = target.with_name(f".gr_hilbert-{secrets.token_hex(6)}.part")
        self._undo.callback(_remove, part.unlink)
        return part

    def _check_replaceable(self, path: Path, target: Path) -> None:
        status = target.stat()
        if any(os.path.samestat(status, source) for source in self._inputs):
            raise ValueError(f"{path} is the input file; give the output another name")
        if not stat.S_ISREG(status.st_mode):
            raise ValueError(f"{path} is a folder or a device; give a file, or - for a pipe")
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    def __exit__(self, failure: object, *_: object) -> None:
        with self._undo:
            if failure is None:
                self.commit()

    def commit(self, keep_older: bool = False) -> dict[Path, Path]:
        """Gives the files their names, and returns the place that each has been given."""
        for target, part in self._parts.items():
            if target.exists():
                with blaming(target), part.open("r+b") as file:
                    os.fsync(file.fileno())  # a disk may say only now that it is full
                    shutil.copymode(target, part)
        places = {
            target: self._free_place(target) if keep_older else target for target in self._parts
        }
        for target, part in self._parts.items():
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
