# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals that a radio might receive. Each joins up with itself, to be played in a loop."""

import math
from collections.abc import Sequence

import numpy as np

from . import sounds
from .sounds import Sound

SAMP_RATE = 384_000
CENTER_FREQ = 7_100_000

# Each station's dial, with its mode and its peak in dB of full scale.
STATIONS = {
    7_070_000: ("cw", -42),
    7_071_000: ("cw", -58),
    7_085_000: ("lsb", -36),
    7_100_000: ("am", -24),
    7_115_000: ("usb", -30),
    7_130_000: ("fm", -36),
    7_150_000: ("nfm", -40),
    7_000_000: ("wfm", -12),
}

TWO_WAY_RATE = 240_000
TWO_WAY_FREQ = 446_100_000

# Each call's dial, start and length in seconds, voice's pitch in Hz, and dB of full scale.
_CALLS = (
    (446_006_250, 0.5, 2.5, 115, -30),
    (446_093_750, 1.5, 3.0, 190, -42),
    (446_006_250, 3.7, 2.0, 170, -36),
    (446_143_750, 5.0, 2.5, 100, -24),
    (446_093_750, 6.2, 1.2, 130, -33),
)

_RATE, _WIDE_RATE = 24_000, 192_000  # of one station, and of the broadcast
_SECONDS = 32 * sounds.BEAT
_NOISE_DB = -66  # in the whole band


def _fm(deviation: Sound, rate: float) -> Sound:
    return np.exp(2j * np.pi * np.cumsum(deviation - deviation.mean()) / rate)


def _emphasised(sound: Sound, seconds: float, rate: int = _RATE) -> Sound:
    """With pre-emphasis of this time constant, at `rate`, and with peaks of 1."""
    bins = np.fft.rfft(sound) * (1 + 2j * np.pi * seconds * np.fft.rfftfreq(len(sound), 1 / _RATE))
    sound = np.fft.irfft(bins, round(_SECONDS * rate))
    return sound / np.abs(sound).max()


def _two_way(speech: Sound) -> Sound:
    """Narrow FM, with a CTCSS tone of 100 Hz."""
    tone = np.sin(2 * np.pi * 100 * np.arange(len(speech)) / _RATE)
    return _fm(4000 * _emphasised(speech, 750e-6) + 500 * tone, _RATE)


def _broadcast() -> Sound:
    """Stereo FM. It is held within 65 kHz of its carrier, to stay clear of the other stations."""
    from scipy import fft  # slow to import

    left, right = (_emphasised(side, 75e-6, _WIDE_RATE) for side in sounds.duet(_RATE))
    pilot = 2 * np.pi * 19_000 * np.arange(len(left)) / _WIDE_RATE
    multiplex = (left + right) / 2 + (left - right) / 2 * np.sin(2 * pilot)
    wave = _fm(40_000 * multiplex + 6750 * np.sin(pilot), _WIDE_RATE).astype("c8")
    mask = np.clip((65_000 - np.abs(fft.fftfreq(len(wave), 1 / _WIDE_RATE))) / 8000, 0, 1)
    return fft.ifft(fft.fft(wave) * mask.astype("f4") ** 2)


def _transmissions(rng: np.random.Generator) -> list[Sound]:
    """On 0 Hz, in the order of STATIONS."""
    length = round(_SECONDS * _RATE)
    t = np.arange(length) / _RATE
    call = np.pad(np.tile(sounds.arpeggio(_RATE), 2), (_RATE // 4, length))[:length]
    on_air = np.clip(np.minimum(t, 6.5 - t) / 0.02, 0, 1)  # a pause, for the squelch to close in
    return [
        sounds.morse("CQ CQ DE HILBERT", 0.06, length, _RATE),
        sounds.morse("VVV TEST", 0.11, length, _RATE),
        sounds.voice(190, length, _RATE, rng).conj(),
        (1 + 0.9 * sounds.ode_to_joy(_RATE)) / 1.9,
        sounds.voice(115, length, _RATE, rng),
        on_air * np.exp(2j * np.pi * 3000 * np.cumsum(call) / _RATE),
        _two_way(sounds.voice(140, length, _RATE, rng).real),
        _broadcast(),
    ]


def band_samples() -> Sound:
    """The STATIONS in noise, as I/Q at SAMP_RATE around CENTER_FREQ."""
    from scipy import fft  # slow to import

    rng, length = np.random.default_rng(0), round(_SECONDS * SAMP_RATE)
    bins = rng.standard_normal(2 * length, "f4").view("c8")
    bins *= 10 ** (_NOISE_DB / 20) / math.sqrt(2 * length)
    for (dial, (_, peak_db)), wave in zip(STATIONS.items(), _transmissions(rng), strict=True):
        lowest = round((dial - CENTER_FREQ) * _SECONDS) - len(wave) // 2
        own = fft.fftshift(fft.fft(wave, norm="forward"))
        bins[lowest + np.arange(len(wave))] += 10 ** (peak_db / 20) * own
    return fft.ifft(bins, norm="forward", overwrite_x=True)


def two_way_samples() -> Sound:
    """Eight seconds of the licence-free channels at 446 MHz, with five calls in narrow FM."""
    rng, length = np.random.default_rng(0), 8 * TWO_WAY_RATE
    air = 1e-3 * rng.standard_normal(2 * length, "f4").view("c8")
    for dial, start, seconds, pitch, peak_db in _CALLS:
        t = np.arange(round(seconds * TWO_WAY_RATE)) / TWO_WAY_RATE
        talk = sounds.voice(pitch, round(seconds * _RATE), _RATE, rng).real
        # To modulate the phase is to pre-emphasise, as these radios do.
        phase = 2.5 * np.interp(t, np.arange(len(talk)) / _RATE, talk)
        keyed = np.clip(np.minimum(t, seconds - t) / 0.005, 0, 1)
        wave = keyed * np.exp(1j * (2 * np.pi * (dial - TWO_WAY_FREQ) * t + phase))
        air[round(start * TWO_WAY_RATE) :][: len(t)] += 10 ** (peak_db / 20) * wave
    return air


def adc_tones(samp_rate: float, dials: Sequence[float]) -> list[int]:
    """An ADC's int16, with a tone above each dial: by 500 Hz, 750 Hz, and so on.

    The loop is 4 ms long, so each tone is moved to the nearest multiple of 250 Hz.
    """
    length = round(samp_rate / 250)
    cycles = np.rint(np.divide(dials, 250)).astype(int) + 2 + np.arange(len(dials))
    bins = np.zeros(length, complex)
    bins[cycles % length] = 16384 / len(dials)
    return np.rint(np.fft.fft(bins).real).astype(int).tolist()
