# SPDX-License-Identifier: GPL-3.0-or-later
"""A SigMF archive: a tar file, which is read in place and never unpacked."""

import tarfile
from itertools import islice
from pathlib import PurePosixPath

from ..inputs import File
from ..rows import Rows
from . import sigmf

_MOST_MEMBERS = 10_000
_MOST_HEADER = 1 << 20


def is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


class _Member(tarfile.TarInfo):
    @classmethod
    def frombuf(cls, buf: bytes, encoding: str, errors: str) -> "_Member":
        member = super().frombuf(buf, encoding, errors)
        # tarfile would read a long name or an extended header of any size into memory.
        if member.size < 0 or (member.size > _MOST_HEADER and not member.isfile()):
            raise tarfile.ReadError("a member has an impossible size")
        return member


def _members(file: File) -> dict[PurePosixPath, tarfile.TarInfo]:
    members = {}
    try:
        with tarfile.open(fileobj=file, mode="r:", tarinfo=_Member) as tar:
            for member in islice(tar, _MOST_MEMBERS):
                path = PurePosixPath(member.name.lower())
                if member.isfile() and not path.name.startswith("._"):  # macOS adds those
                    members[path] = member
    except (tarfile.TarError, ValueError, OverflowError, IndexError, RecursionError) as error:
        raise ValueError(f"{file.name} is a damaged or cut SigMF archive: {error}") from error
    return members


def rows(file: File) -> Rows:
    name, members = file.name, _members(file)
    metas = [path for path in members if path.suffix == ".sigmf-meta"]
    if len(metas) != 1:
        raise ValueError(
            f"{name} is an archive of {len(metas)} SigMF recordings; unpack it with tar and give "
            "one file"
        )
    meta = members[metas[0]]
    file.seek(meta.offset_data)
    layout, dataset = sigmf.parse(name, file.read(min(meta.size, sigmf.MOST_BYTES + 1)))
    wanted = metas[0].parent / (dataset.name or metas[0].stem + ".sigmf-data").lower()
    if (data := members.get(wanted)) is None or data.issparse():
        raise ValueError(
            f"{name} is a SigMF archive with no plain {wanted.name}; unpack it with tar"
        )
    file.seek(data.offset_data)
    return dataset.rows(file, layout, data.size)
