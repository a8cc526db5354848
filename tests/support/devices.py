# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio and a sound card made of files, below the real gr-soapy and gr-audio.

Both libraries read their settings once, so a flowgraph on these runs in a process of its own.
"""

import functools
import os
import tempfile
from pathlib import Path

import numpy as np

from .building import call

_FULL_SCALE = 2**31  # gr-audio asks ALSA for 32-bit integers first


@functools.cache
def _driver_folder():
    folder = tempfile.TemporaryDirectory(prefix="soapy")
    flags = call("pkg-config", "--cflags", "--libs", "SoapySDR").split()
    source, module = Path(__file__).with_name("radio.cc"), Path(folder.name, "stand_in.so")
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O1", "-shared", "-fPIC"]
    call(*compiler, source, "-o", module, *flags)
    return folder


class Devices:
    """`air` is the I/Q that the radio receives, over and over. `microphone` is played once.

    With a `middle`, the air is at that radio frequency. Without, it is wherever the radio tunes.
    """

    def __init__(self, folder, air=(0,), microphone=(), middle=0):
        self._folder = folder
        (folder / "middle").write_text(str(middle))
        np.asarray(air, "c8").tofile(folder / "air")
        np.rint(np.multiply(microphone, _FULL_SCALE - 1)).astype("i4").tofile(folder / "microphone")
        (folder / "alsa.conf").write_text(
            "pcm.!default { type file; format raw; slave.pcm { type null }\n"
            f'  infile "{folder}/microphone"; file "{folder}/speaker" }}\n'
        )

    def environment(self):
        """It hides the installed drivers too, so that no test can key a real transmitter."""
        return {
            "SOAPY_SDR_ROOT": str(self._folder),
            "SOAPY_SDR_PLUGIN_PATH": _driver_folder().name,
            "STAND_IN_RADIO": str(self._folder),
            "GR_CONF_AUDIO_AUDIO_MODULE": "alsa",
            "ALSA_CONFIG_PATH": str(self._folder / "alsa.conf"),
            # gr-soapy's sink (3.10.5) never initialises its count of a burst's samples, and so may
            # lose the first burst, behind any block. This has glibc hand out zeroed memory.
            "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0:glibc.malloc.perturb=255",
        }

    def logged(self, event):
        """Each "rate", "freq" or "gain" that was set, or the samples sent by each "end_burst"."""
        lines = map(str.split, (self._folder / "log").read_text().splitlines())
        return [float(value) for name, value in lines if name == event]

    def sent(self):
        return np.fromfile(self._folder / "sent", "c8")

    def heard(self):
        return np.fromfile(self._folder / "speaker", "i4") / _FULL_SCALE
