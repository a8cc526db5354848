# SPDX-License-Identifier: GPL-3.0-or-later
"""The panel as a block: a Receiver, a volume control, and a ring of samples for the window."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from gnuradio import gr

from .. import blocks
from ..design import limits
from ..hilbert_python import sample_ring, volume_control
from .controls import Controls
from .modes import MODES
from .radio import Radio

if TYPE_CHECKING:
    from .window import Window

LEAST_VOLUME_DB = -60
MOST_SQUELCH_DB = 40
_CEILING = 0.5  # the peak to which the Receiver's AGC brings a station
_RING_SECONDS, _RING_BYTES = 4, 1 << 26
_AUDIO_BUFFER = 4096  # samples. A sound card keeps the buffers full, and the controls lag by them.


def check(width: float, mode: Any, volume_db: Any, squelch_snr_db: Any, deemphasis: Any) -> None:
    """Raises for what a panel refuses, and a Receiver on an input of this `width` would not."""
    MODES[limits.one_of("mode", mode, list(MODES))].check(width)
    _check_range("volume_db", volume_db, LEAST_VOLUME_DB, 0, "dB")
    _check_range("squelch_snr_db", squelch_snr_db or 0, 0, MOST_SQUELCH_DB, "dB")
    _check_range("deemphasis", deemphasis, 1e-6, 1e-3, "s")


def _check_range(name: str, value: float, low: float, high: float, unit: str) -> float:
    if not low <= limits.finite(name, value) <= high:
        raise ValueError(f"{name} is {value:g} {unit}; give {low:g} to {high:g} {unit}")
    return float(value)


class Panel(gr.hier_block2):
    _receiver_type: Any
    _dtype: str

    def __init__(
        self,
        samp_rate: float,
        freq: float,
        mode: str = "am",
        audio_rate: float = 48000,
        *,
        input_freq: float = 0,
        radio: Any = None,
        agc: str = "slow",
        squelch_snr_db: float | None = None,
        volume_db: float = -6,
        deemphasis: float = 75e-6,
        stations: Mapping[float, str] | None = None,
    ) -> None:
        """
        samp_rate, audio_rate: of the input and the output, in S/s
        freq: the first dial, which is the carrier's radio frequency in Hz
        mode: the first mode, which is any of the Receiver's
        input_freq: the radio frequency at the input's 0 Hz, in Hz; with a `radio` it is not used
        radio: the Soapy source that feeds it, whose frequency and gain it then sets
        agc: "slow", "fast" or "off"
        squelch_snr_db: the dB above the noise at which the squelch opens, up to 40; None is open
        volume_db: from -60 to 0 dB, at which the output's peaks are limited to 0.5
        deemphasis: the time constant of "wfm" in seconds; Europe's is 50e-6
        stations: a mode for each of some dials in Hz, to be marked on the spectrum
        """
        dtype = np.dtype(self._dtype)
        super().__init__(
            type(self).__name__,
            gr.io_signature(1, 1, dtype.itemsize),
            gr.io_signature(1, 1, gr.sizeof_float),
        )
        rate, freq = limits.positive("samp_rate", samp_rate), limits.finite("freq", freq)
        width = rate if dtype.kind == "c" else rate / 2
        check(width, mode, volume_db, squelch_snr_db, deemphasis)
        self.stations = checked_stations(stations)
        if radio is not None:
            radio = Radio(radio, rate)
            radio.check(freq)
            input_freq = radio.tune_beside(freq)
        self.receiver = self._receiver_type(
            rate,
            freq,
            mode,
            audio_rate,
            input_freq=input_freq,
            bandwidth=width if width < MODES[mode.lower()].bandwidth else None,
            agc=agc,
            squelch_snr_db=squelch_snr_db or None,
            max_bandwidth=max(each.widest for each in MODES.values()),
        )
        self._controls = Controls(self.receiver, radio, deemphasis)
        self._ring_length = max(int(min(_RING_SECONDS * rate, _RING_BYTES / dtype.itemsize)), 4096)
        self._ring = sample_ring(dtype.itemsize, self._ring_length)
        self._volume = volume_control(audio_rate, _CEILING)
        self._window: Window | None = None
        self._is_muted = False
        self.set_volume_db(volume_db)

        for block in (self.receiver, self._volume):
            block.set_max_output_buffer(_AUDIO_BUFFER)
        self.connect(self, self.receiver, self._volume, self)
        self.connect(self, self._ring)
        self.message_port_register_hier_in("cmd")
        self.message_port_register_hier_out("freq")
        self.msg_connect(self, "cmd", self.receiver, "cmd")
        self.msg_connect(self.receiver, "freq", self, "freq")

    def widget(self) -> "Window":
        """The window, as a QWidget to show or to put in a layout. It needs a QApplication."""
        if self._window is None:
            from .spectrum import Spectrum  # these import SciPy and Qt
            from .window import Window

            spectrum = Spectrum(self._ring, self._ring_length, self._dtype, self._controls)
            self._window = Window(self, self._controls, spectrum)
        return self._window

    def set_freq(self, freq: float) -> None:
        """Moves the dial, in Hz. Outside the band it retunes the radio, or is refused."""
        self._controls.tune(freq)

    def set_mode(self, mode: str) -> None:
        """Changes the mode, and restores that mode's own passband."""
        self._controls.set_mode(mode)

    def set_input_freq(self, input_freq: float) -> None:
        """Follows a radio that something else has retuned, in Hz. The dial stays in the band."""
        self._controls.set_input_freq(input_freq)

    def set_squelch_snr_db(self, squelch_snr_db: float | None) -> None:
        """In dB above the noise. None or 0 leaves it open."""
        level = _check_range("squelch_snr_db", squelch_snr_db or 0, 0, MOST_SQUELCH_DB, "dB")
        self.receiver.set_squelch_snr_db(level or None)

    def set_volume_db(self, volume_db: float) -> None:
        """From -60 to 0 dB."""
        self._volume_db = _check_range("volume_db", volume_db, LEAST_VOLUME_DB, 0, "dB")
        self.set_muted(self._is_muted)

    def volume_db(self) -> float:
        return self._volume_db

    def set_muted(self, muted: bool) -> None:
        self._is_muted = bool(muted)
        self._volume.set_gain(0 if muted else 10 ** (self._volume_db / 20))

    def muted(self) -> bool:
        return self._is_muted


def checked_stations(stations: Mapping[float, str] | None) -> dict[float, str]:
    if not isinstance(stations := stations or {}, Mapping):
        raise ValueError(f"stations is {stations!r}; give a dict, such as {{7.1e6: 'am'}}")
    return {
        limits.finite("stations' dial", dial): limits.one_of("stations' mode", mode, list(MODES))
        for dial, mode in stations.items()
    }


class tuning_panel_cf(Panel):
    """A Receiver of I/Q with a window: spectrum, waterfall, dial, mode, squelch and volume."""

    _receiver_type, _dtype = blocks.receiver_cf, "c8"


class tuning_panel_ff(Panel):
    """A Receiver of a real signal, with a window."""

    _receiver_type, _dtype = blocks.receiver_ff, "f4"


class tuning_panel_sf(Panel):
    """A Receiver of a real int16 signal, with a window."""

    _receiver_type, _dtype = blocks.receiver_sf, "i2"


class tuning_panel_bf(Panel):
    """A Receiver of a real int8 signal, with a window."""

    _receiver_type, _dtype = blocks.receiver_bf, "i1"
