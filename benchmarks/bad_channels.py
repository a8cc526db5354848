# SPDX-License-Identifier: GPL-3.0-or-later
"""Stations on a bad channel, and meters for what a receiver makes of them.

Each function at the end gives one figure for `receive`, which takes I/Q and its rate, with the
dial on 0 Hz, and returns audio at 48 kS/s with its delay taken out. The tests use them too.
"""

from collections.abc import Callable

import numpy as np
from gnuradio.hilbert.demo import sounds
from scipy import fft, signal

from .checks import Array

AUDIO = 48_000
NARROW, SHORT_WAVE, BROADCAST = 96_000, 192_000, 960_000  # rates of I/Q
Receive = Callable[[Array, int], Array]


def db(power: float) -> float:
    return 10 * np.log10(max(power, 1e-30))


def power(x: Array) -> float:
    return float(np.mean(np.abs(x) ** 2))


def between(x: Array, start: float, stop: float) -> Array:
    """Of audio, in seconds."""
    return x[round(start * AUDIO) : round(stop * AUDIO)]


def clock(seconds: float, rate: int) -> Array:
    return np.arange(round(seconds * rate)) / rate


def hiss(length: int, rate: int, down_db: float, width: float, seed: int) -> Array:
    """White noise, whose power in `width` Hz is `down_db` below 1."""
    re, im = np.random.default_rng(seed).standard_normal((2, length))
    return (re + 1j * im) * np.sqrt(rate / width / 2) * 10 ** (-down_db / 20)


def aired(z: Array, rate: int, snr_db: float, width: float, seed: int) -> Array:
    """A power of 1 becomes -40 dBFS, with noise."""
    return (0.01 * (z + hiss(len(z), rate, snr_db, width, seed))).astype("c8")


def talk(seconds: float, rate: int, seed: int, pitch: float = 120) -> Array:
    """The upper sideband of a voice, with a mean power of 1."""
    z = sounds.voice(pitch, round(seconds * 8000), 8000, np.random.default_rng(seed))
    z = signal.resample(z, round(seconds * rate))
    return z / np.sqrt(power(z))


def am(voice: Array) -> Array:
    return 1 + 0.8 * voice.real / np.abs(voice.real).max()


def fm(t: Array, *tones: tuple[float, float]) -> Array:
    """Each tone is its pitch and its deviation."""
    return np.exp(1j * sum(swing / pitch * np.sin(2 * np.pi * pitch * t) for pitch, swing in tones))


def static(t: Array, starts: tuple[float, ...], size_db: float, seed: int) -> Array:
    """Crashes that begin `size_db` above a power of 1, in 2.7 kHz, and decay in 5 ms."""
    envelope = sum(np.exp(-np.abs(t - at) / 0.005) * (t >= at) for at in starts)
    return envelope * hiss(len(t), round(1 / t[1]), -size_db, 2700, seed)


def ignition(length: int, rate: int, seed: int) -> Array:
    """100 impulses a second with peaks of about 50 dB, through a radio's own filter."""
    rng, count = np.random.default_rng(seed), 100 * length // rate
    spikes = np.zeros(4 * length, complex)
    sizes = 10 ** (rng.normal(50, 6, count) / 20) * np.exp(2j * np.pi * rng.random(count))
    spikes[rng.integers(0, len(spikes), count)] = sizes
    pulse = signal.firwin(97, 0.2, window=("kaiser", 7))
    return signal.upfirdn(pulse / pulse.max(), spikes, down=4)[:length]


def neighbours(seconds: float, rate: int, seed: int) -> Array:
    """Three AM stations, each 40 dB above a power of 1."""
    t = clock(seconds, rate)
    return 100 * sum(
        am(talk(seconds, rate, seed + k, 100 + 40 * k)) * np.exp(2j * np.pi * dial * t)
        for k, dial in enumerate((-42e3, -17e3, 29e3))
    )


def powers(audio: Array, *bands: tuple[float, float]) -> list[float]:
    """In each band, from 0.3 s on."""
    x = audio[AUDIO * 3 // 10 :]
    bins = np.abs(fft.rfft(x * signal.windows.kaiser(len(x), 18))) ** 2
    freqs = fft.rfftfreq(len(x), 1 / AUDIO)
    return [bins[(low <= freqs) & (freqs <= high)].sum() for low, high in bands]


def sinad_db(audio: Array, top: float) -> float:
    """Of a tone at 1 kHz, unweighted, from 20 Hz to `top`."""
    below, tone, above = powers(audio, (20, 985), (985, 1015), (1015, top))
    return db(1 + tone / (below + above))


def tone_db(audio: Array, pitch: float) -> float:
    """Against the tone at 1 kHz."""
    one, other = powers(audio, (985, 1015), (pitch - 15, pitch + 15))
    return db(other / one)


def fidelity_db(audio: Array, sent: Array) -> float:
    """Speech over all that no fixed filter makes of it, from 400 to 2800 Hz."""
    heard, meant = (x[AUDIO // 2 : len(audio) - AUDIO // 10].real for x in (audio, sent))
    freqs, both = signal.csd(meant, heard, AUDIO, nperseg=4096)
    (_, source), (_, whole) = (signal.welch(x, AUDIO, nperseg=4096) for x in (meant, heard))
    voice = (freqs >= 400) & (freqs <= 2800)
    speech = (np.abs(both) ** 2 / source)[voice].sum()
    return db(speech / (whole[voice].sum() - speech))


def speech_lost_to_static(receive: Receive, seed: int, mode: str = "usb") -> float:
    """From 0.2 to 0.6 s after a crash."""
    starts, voice = (1.5, 3.5, 5.5), talk(7, AUDIO, seed)
    crashes = static(clock(7, AUDIO), starts, 35 if mode == "usb" else 25, seed + 1)
    z = voice if mode == "usb" else am(voice)
    calm, struck = (receive(aired(x, AUDIO, 30, 2700, seed), AUDIO) for x in (z, z + crashes))
    levels = [[power(between(y, at + 0.2, at + 0.6)) for at in starts] for y in (calm, struck)]
    return float(np.mean([db(a / b) for a, b in zip(*levels, strict=True)]))


def empty_channel_over_speech(receive: Receive, seed: int) -> float:
    voice = talk(6, AUDIO, seed)
    speech, empty = (receive(aired(z, AUDIO, 30, 2700, seed), AUDIO) for z in (voice, 0 * voice))
    return db(power(between(empty, 3, 6)) / power(between(speech, 3, 6)))


def carrier_for_12_db_sinad(receive: Receive, seed: int, deviation: float) -> float:
    """The C/N in 12.5 kHz."""
    z, ratios = fm(clock(4, NARROW), (1000, deviation)), np.arange(4, 17)
    last = (0.0, 0.0)
    for ratio in ratios:
        sinad = sinad_db(receive(aired(z, NARROW, ratio, 12500, seed), NARROW), 20e3)
        if sinad >= 12:
            return float(np.interp(12, (last[0], sinad), (last[1], ratio)))
        last = (sinad, ratio)
    return np.inf


def ctcss_in_the_audio(receive: Receive, seed: int) -> float:
    z = fm(clock(2, NARROW), (1000, 3000), (100, 500))
    return tone_db(receive(aired(z, NARROW, 60, 12500, seed), NARROW), 100)


def broadcast(seed: int) -> Array:
    z = fm(clock(1, BROADCAST), (1000, 67500), (19000, 6750))
    return aired(z, BROADCAST, 120, 200e3, seed)


def pilot_in_the_audio(receive: Receive, seed: int) -> float:
    return tone_db(receive(broadcast(seed), BROADCAST), 19000)


def overs(snr_db: float, seed: int) -> Array:
    """Narrow FM, on the air in the second half of each second. The noise is -60 dBFS."""
    t = clock(4.5, NARROW)
    z = (t % 1 >= 0.5) * fm(t, (1000, 3000)) * 10 ** (snr_db / 20)
    return aired(z, NARROW, 0, 12500, seed) / 10


def squelch_tail_ms(receive: Receive, seed: int) -> float:
    """Until the audio stays below 0.03, after a carrier 20 dB above the noise."""
    audio = receive(overs(20, seed), NARROW)
    loud = [np.flatnonzero(np.abs(between(audio, end, end + 0.4)) > 0.03) for end in (1, 2, 3, 4)]
    return float(np.mean([each.max(initial=0) for each in loud])) / AUDIO * 1000


def fidelity_among_impulses(receive: Receive, seed: int) -> float:
    """Of USB 25 dB above the noise, with strong neighbours."""
    voice = talk(4, SHORT_WAVE, seed)
    z = voice + neighbours(4, SHORT_WAVE, seed + 1) + ignition(len(voice), SHORT_WAVE, seed)
    audio = receive(aired(z, SHORT_WAVE, 25, 2700, seed), SHORT_WAVE)
    return fidelity_db(audio, talk(4, AUDIO, seed))


def fidelity_with_a_jammed_sideband(receive: Receive, seed: int, jammed: str = "upper") -> float:
    """Of AM, under an SSB voice 10 dB below its carrier."""
    t, voice = clock(6, AUDIO), talk(6, AUDIO, seed)
    other = 0.316 * talk(6, AUDIO, seed + 1, 200) * np.exp(2j * np.pi * 400 * t)
    z = am(voice) + {"upper": other, "lower": other.conj(), "neither": 0}[jammed]
    audio = receive(aired(z * np.exp(2j * np.pi * 40 * t), AUDIO, 40, 9000, seed), AUDIO)
    return fidelity_db(audio[AUDIO // 2 :], voice[AUDIO // 2 :])
