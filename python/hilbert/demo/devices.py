# SPDX-License-Identifier: GPL-3.0-or-later
"""In place of a radio, of a recording, and of a sound card that is missing."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from gnuradio import gr

from .air import CENTER_FREQ, SAMP_RATE, TWO_WAY_FREQ, TWO_WAY_RATE, band_samples, two_way_samples
from .sounds import Sound

NO_SOUND_CARD = "no sound card could be opened; going on without sound"


class band(gr.hier_block2):
    """A source that plays `band_samples()` for ever, at a radio's pace."""

    def __init__(self) -> None:
        from gnuradio import blocks  # slow to import

        size = gr.sizeof_gr_complex
        super().__init__("demo_band", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, size))
        self._loop = blocks.vector_source_c(band_samples(), True)
        self._pace = blocks.throttle(size, SAMP_RATE)
        self.connect(self._loop, self._pace, self)


def recording() -> str:
    """The name of a WAV that holds `band_samples()`. It is written once, into the user's cache."""
    return _cached("demo", band_samples, SAMP_RATE, CENTER_FREQ)


def two_way_recording() -> str:
    """The name of such a WAV of 16 two-way channels from 446.00625 MHz, with five calls on them."""
    return _cached("two_way", two_way_samples, TWO_WAY_RATE, TWO_WAY_FREQ)


def _cached(name: str, samples: Callable[[], Sound], rate: int, centre: int) -> str:
    from ..recordings.staging import Staging  # slow to import
    from ..recordings.writers import Signal, Writer

    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gr-hilbert")
    path = folder / f"{name}_{centre}Hz_IQ.wav"  # named as SDR# would, to state its centre
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with Staging() as staging:
            wav = Writer(str(path), Signal(rate, True, audio=True), staging.create, print)
            wav.write(samples())
            wav.finish()
    return str(path)


@contextmanager
def silenced() -> Iterator[None]:
    """Hides what a driver and GNU Radio's log print while a device is looked for."""
    kept = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        with open(os.devnull, "wb") as nowhere:
            for stream in kept:
                os.dup2(nowhere.fileno(), stream)
        yield
    finally:
        for stream, copy in kept.items():
            os.dup2(copy, stream)
            os.close(copy)


def sound_card(rate: int) -> Any:
    """An Audio Sink on the default device, or None if that cannot be opened."""
    from gnuradio import audio

    # ALSA takes 88 lines to say that it has no card.
    with suppress(RuntimeError), silenced():
        return audio.sink(rate, "")
    return None


@cache  # Companion asks at every edit
def speaker() -> str:
    """A device name for an Audio Sink: the default one, or without a sound card ALSA's "null"."""
    if sound_card(48000) is None:
        gr.logger("speaker").warn(NO_SOUND_CARD)
        return "null"
    return ""
