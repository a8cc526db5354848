# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmitters on 0 Hz with a mean power of 1, and bands that are made of them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from .signals import cosine, phasor, rms


def hiss(rng, length):
    return (rng.standard_normal(length) + 1j * rng.standard_normal(length)) / np.sqrt(2)


def noise_between(rng, length, rate, low, high):
    freqs = np.fft.fftfreq(length, 1 / rate)
    z = np.fft.ifft(np.fft.fft(hiss(rng, length)) * ((low < freqs) & (freqs < high)))
    return z / rms(z)


def babble(rng, length, rate):
    """One sideband of something like speech: noise from 300 to 3000 Hz, in syllables."""
    syllables = np.maximum(noise_between(rng, length, rate, -4, 4).real + 0.5, 0)
    z = syllables * (
        noise_between(rng, length, rate, 300, 3000) + noise_between(rng, length, rate, 300, 900)
    )
    return z / rms(z)


def keying(rng, length, rate, dot=0.06):
    """Random marks and spaces, with edges of 8 ms."""
    marks = rng.permutation(np.arange(int(length / rate / dot) + 1) % 2)
    edge = np.hanning(int(0.008 * rate))
    return np.convolve(
        marks[(np.arange(length) / rate / dot).astype(int)], edge / edge.sum(), "same"
    )


def frequency_modulated(hertz, rate):
    return np.exp(2j * np.pi * np.cumsum(hertz) / rate)


@dataclass
class Station:
    kind: str
    wave: np.ndarray
    low: float  # the channel that it needs, from its carrier
    high: float
    tolerance: float | None  # of the carrier that is found; None if there is none to find
    carrier: float = 0
    level_db: float = 0


KINDS = ("am tone", "am voice", "fm tone", "fm voice", "usb", "lsb", "morse", "fsk", "dsb")


def station(kind, rng, length, rate):
    pitch = rng.uniform(300, 1500)
    tone, voice = cosine(pitch / rate, length, rng.uniform(0, 6)), babble(rng, length, rate)
    if kind == "am tone":
        wave, half, tolerance = 1 + rng.uniform(0.3, 0.9) * tone, pitch, 1
    elif kind == "am voice":
        wave, half, tolerance = 1 + 0.3 * voice.real, 3000, 1
    elif kind == "fm tone":
        deviation = rng.uniform(500, 2500)
        wave, half, tolerance = (
            frequency_modulated(deviation * tone, rate),
            deviation + 3 * pitch,
            5,
        )
    elif kind == "fm voice":
        wave, half, tolerance = frequency_modulated(1000 * voice.real, rate), 5000, 60
    elif kind == "morse":
        wave, half, tolerance = keying(rng, length, rate), 200, 2
    elif kind == "fsk":
        shift = rng.choice([170, 450, 850])
        wave = frequency_modulated(shift * (keying(rng, length, rate, 0.02) - 0.5), rate)
        half, tolerance = shift / 2 + 200, shift / 2 + 10
    elif kind == "dsb":
        wave, half, tolerance = voice.real, 3000, 2
    else:
        sent = (voice, 300, 3000) if kind == "usb" else (voice.conj(), -3000, -300)
        return Station(kind, *sent, None)
    return Station(kind, wave / rms(wave), -half, half, tolerance)


def random_band(seed, rate=48000, seconds=3):
    """I/Q with stations from edge to edge, 0 to 25 dB below one another, and maybe a DC spike."""
    rng, length = np.random.default_rng(seed), seconds * rate
    z, stations, edge = 10 ** (-65 / 20) * hiss(rng, length), [], -0.47 * rate
    while True:
        new = station(rng.choice(KINDS), rng, length, rate)
        new.carrier = edge + rng.uniform(400, 3000) - new.low
        new.level_db = rng.uniform(-45, -20)
        edge = new.carrier + new.high
        if edge > 0.47 * rate:
            return z + rng.choice([0, 0.003, 0.3]), stations
        if abs(new.carrier) > 100:
            turning = phasor(new.carrier / rate, length, rng.uniform(0, 6))
            z += 10 ** (new.level_db / 20) * new.wave * turning
            stations.append(new)


def held(symbols, baud, length, rate):
    """Each symbol for 1/`baud` seconds, from the first again when they run out."""
    return np.asarray(symbols)[(np.arange(length) * baud / rate).astype(int) % len(symbols)]


def rounded(x, samples):
    return ndimage.gaussian_filter1d(np.asarray(x, float), samples)


def repeating_fsk(rng, length, rate, symbols=120):
    """Four levels at 4800 baud, about 7 kHz wide, that send the same `symbols` over and over."""
    levels = held(rng.choice([-3, -1, 1, 3], symbols), 4800, length, rate)
    return frequency_modulated(620 * rounded(levels, rate / 14000), rate)


def vowels(rng, length, rate, pitch):
    """One sideband of a buzz whose pitch wanders, from 250 to 2900 Hz and in syllables."""
    hertz = pitch * np.exp(0.15 * noise_between(rng, length, rate, -2, 2).real)
    turning, z = frequency_modulated(hertz, rate), 0
    for number in range(2, int(2900 / pitch) + 4):
        is_sent = np.abs(number * hertz - 1575) < 1325
        z = z + is_sent * np.exp(2j * np.pi * rng.random()) * turning**number / number**0.7
    z *= np.maximum(noise_between(rng, length, rate, -4, 4).real + 0.6, 0)
    return z / rms(z)
