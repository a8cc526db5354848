# SPDX-License-Identifier: GPL-3.0-or-later
"""Headers that have no reader of ours. Taken for raw samples, they would give noise."""

import re

_SAVE = "save its samples as .npy or raw"
_UNPACK = "unpack it first"
_CONVERT = "convert it to WAV or FLAC"

# In both tables, each pattern is long enough that samples will not spell it by chance.
_SOUND = {  # which libsndfile reads
    "FLAC": rb"fLaC",
    "Ogg": rb"OggS",
    "AIFF": rb"FORM....AIF[FC]",
    "IFF": rb"FORM....(8SVX|16SV)",
    "AU": rb"\.snd\0\0|dns\...\0\0",
    "CAF": rb"caff\0\x01",
    "Wave64": rb"riff\x2e\x91\xcf\x11",
    "NIST": rb"NIST_1A\n",
    "IRCAM": rb"(\x64\xa3[\x01-\x04]\0|\0[\x01-\x04]\xa3\x64)....(.\0\0\0|\0\0\0.)",
    "VOC": rb"Creative Voice File",
    "PAF": rb"( paf|fap )\0\0\0\0",
    "PVF": rb"PVF1\n",
    "AVR": rb"2BIT.{8}(\0\0|\xff\xff)",
    "Psion": rb"ALawSoundFile",
    "FastTracker": rb"Extended Instrument: ",
    "MAT4": rb".{20}samplerate\0",
    "MPC 2000": rb"\x01\x04[ -~]{17}\x64\0",
    "MIDI sample": rb"\xf0\x7e.\x01[\0-\x7f]{16}\xf7",
    "MP3": rb"ID3[\x02-\x04]\0|\xff[\xe2\xe3\xf2\xf3\xfa\xfb].{2,36}(Xing|Info|LAME)",
}
_UNREAD = (
    (rb"....ftyp[ -~]{4}", "an MP4 or M4A file", _CONVERT),
    (rb"\x1a\x45\xdf\xa3.{1,8}\x42", "a Matroska or WebM file", _CONVERT),
    (rb"\x30\x26\xb2\x75\x8e\x66", "a Windows Media file", _CONVERT),
    (rb"RIFF....AVI ", "an AVI file", _CONVERT),
    (rb"wvpk.....\x04", "a WavPack file", _CONVERT),
    (rb"MAC .\x0f", "a Monkey's Audio file", _CONVERT),
    (rb"#!AMR", "an AMR file", _CONVERT),
    (rb"\.SoX..\0\0|XoS\.\0\0", "in SoX's own format", _CONVERT),
    (rb"ZIQ[_2]", "a ZIQ file of SatDump's", _SAVE),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB .mat file", _SAVE),
    (rb"\x89HDF\r\n\x1a\n", "an HDF5 file", _SAVE),
    (rb"BLUE(EEEI|IEEE)", "a Midas BLUE file", _SAVE),
    (rb"TDSm....\x69\x12\0\0", "a LabVIEW TDMS file", _SAVE),
    (rb"\x09\x07\x02\0.(strt|version)", "a GNU Radio file with metadata", _SAVE),
    (rb"PK\x03\x04.\0", "a zip archive (as .npz is)", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"\x1f\x8b\x08[\0-\x1f]....[\0\2\4][\0-\x13\xff]", "compressed with gzip", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", _UNPACK),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file with git lfs pull"),
    (rb"(?i)\s*<(!doctype html|html[ >])", "a web page, not WAV, FLAC or Ogg", "download it again"),
)
# Samples could spell a bare MP3's or HTK's header, so these count only where no format is named.
_FAINT = {"MP3": rb"\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd][\x10-\xef]", "HTK": rb".{4}\0\0..\0\x02\0\0"}


def sound_format(head: bytes, may_be_raw: bool) -> str | None:
    signs = [*_SOUND.items(), *(() if may_be_raw else _FAINT.items())]
    return next((kind for kind, sign in signs if re.match(sign, head, re.DOTALL)), None)


def refuse_unread(name: str, head: bytes) -> None:
    for pattern, kind, advice in _UNREAD:
        if re.match(pattern, head, re.DOTALL):
            raise ValueError(f"{name} is {kind}; {advice}")
