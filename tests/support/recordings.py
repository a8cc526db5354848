# SPDX-License-Identifier: GPL-3.0-or-later
"""Small files, laid out byte by byte as radio programs lay them out."""

import io
import json
import os
import struct
import tarfile
import threading
import zlib
from types import SimpleNamespace

import numpy as np
import soundfile
from gnuradio.hilbert.cli import console
from gnuradio.hilbert.cli.reading import Recording

RATE = 8000
_CODES = np.random.default_rng(5).integers(-100, 100, (2048, 2))
Z = (_CODES[:, 0] + 1j * _CODES[:, 1]) / 128  # exact from 8 bits up, and with no period
TWO = np.column_stack([Z.real, Z.imag])


def pairs(dtype, scale, middle=0, z=Z):
    return np.rint(np.column_stack([z.real, z.imag]) * scale + middle).astype(dtype).tobytes()


CS16, CF32 = pairs("<i2", 32768), Z.astype("<c8").tobytes()


def chunk(name, body, pad=b"\0"):
    return struct.pack("<4sI", name, len(body)) + body + pad * (len(body) % 2)


def riff(*chunks, channels=2, size=2, bits=16, code=1):
    form = struct.pack("<HHIIHH", code, channels, RATE, 0, channels * size, bits)
    return chunk(b"RIFF", b"".join([b"WAVE", chunk(b"fmt ", form), *chunks]))


def auxi(freq):
    start = struct.pack("<8H", 2023, 4, 0, 9, 10, 11, 12, 500)
    return chunk(b"auxi", start + bytes(16) + struct.pack("<I", freq) + bytes(128))


def kiwi(data=CS16):
    blocks = (data[at : at + 2048] for at in range(0, len(data), 2048))
    return riff(*(chunk(b"kiwi", bytes(10)) + chunk(b"data", block) for block in blocks))


def sound(form, samples=TWO, subtype="PCM_16"):
    file = io.BytesIO()
    soundfile.write(file, samples, RATE, subtype, format=form)
    return file.getvalue()


def streamed_flac(samples=TWO):
    data = bytearray(sound("FLAC", np.rint(samples * 32768).astype("i2")))
    data[21:26] = bytes([data[21] & 0xF0, 0, 0, 0, 0])  # its count of samples
    return bytes(data)


def sdriq(data, bits, freq=10_489_750_000, stamp=1_700_000_000_250):
    fields = struct.pack("<IQQII", RATE, freq, stamp, bits, 0)
    return fields + struct.pack("<I", zlib.crc32(fields)) + data


def npy(array, **how):
    file = io.BytesIO()
    np.lib.format.write_array(file, np.asarray(array), **how)
    return file.getvalue()


def core(**fields):
    return {f"core:{key}": value for key, value in fields.items()}


def sigmf_meta(captures=(), annotations=(), **more):
    top = core(**{"datatype": "cf32_le", "sample_rate": RATE, "version": "1.0.0"} | more)
    return json.dumps({"global": top, "captures": captures, "annotations": annotations}).encode()


def sigmf_pair(folder, data, *lists, **more):
    (folder / "in.sigmf-data").write_bytes(data)
    (folder / "in.sigmf-meta").write_bytes(sigmf_meta(*lists, **more))
    return folder / "in.sigmf-meta"


def tar(members, form=tarfile.PAX_FORMAT):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=form) as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


def put(path, data, piped=False):
    """As a file, or as a named pipe that gives them once."""
    if not piped:
        path.write_bytes(data)
        return path

    def feed():
        with open(path, "wb", buffering=0) as pipe:
            try:
                for at in range(0, len(data), 999):  # no multiple of any sample
                    pipe.write(data[at : at + 999])
            except BrokenPipeError:
                return

    os.mkfifo(path)
    threading.Thread(target=feed, daemon=True).start()
    return path


def opened(path, **options):
    console.quiet = False
    console._held.clear()
    return Recording(str(path), **options)


def drained(recording):
    """Its samples, and all that was said since it was opened."""
    pieces = []
    while len(piece := recording.read(700)):
        assert len(piece) <= 700
        pieces.append(piece)
    notes = list(console._held)
    console._held.clear()
    return SimpleNamespace(
        samples=np.concatenate([np.zeros(0, "f4"), *pieces]),
        notes=notes,
        said="\n".join(notes),
        rate=recording.rate,
        freq=recording.input_freq,
        length=recording.length,
        metadata=recording.metadata,
    )


def read(path, **options):
    return drained(opened(path, **options))
