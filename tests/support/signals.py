# SPDX-License-Identifier: GPL-3.0-or-later
"""Test signals and measurements on them. Frequencies are in cycles a sample."""

import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from scipy import signal


def phasor(freq, length, phase=0.0):
    return np.exp(1j * (2 * np.pi * (freq * np.arange(length) % 1) + phase))


def cosine(freq, length, phase=0.0):
    return phasor(freq, length, phase).real


def noise(length, dtype="f4", seed=1):
    rng, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind == "i":
        return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, length, dtype, endpoint=True)
    parts = rng.uniform(-1, 1, (2, length))
    return (parts[0] + 1j * parts[1] if dtype.kind == "c" else parts[0]).astype(dtype)


def db(amplitude):
    return 20 * np.log10(np.maximum(np.abs(amplitude), 1e-30))


def lines(y, *freqs):
    """The complex amplitudes at these frequencies, by least squares: no window leaks."""
    basis = np.stack([phasor(f, len(y)) for f in freqs], axis=1)
    if np.iscomplexobj(y):
        return np.linalg.lstsq(basis, y.astype(complex), rcond=None)[0]
    both = np.linalg.lstsq(np.hstack([basis.real, basis.imag]), y.astype(float), rcond=None)[0]
    return both[: len(freqs)] - 1j * both[len(freqs) :]


def spectrum(y):
    """Frequencies and amplitudes, under a window whose side lobes are 170 dB down."""
    window = np.kaiser(len(y), 22)
    return np.fft.fftfreq(4 * len(y)), np.abs(np.fft.fft(y * window, 4 * len(y))) / window.sum()


def rms(x):
    return np.sqrt(np.mean(np.abs(x) ** 2))


def error_db(actual, expected):
    return db(rms(actual - expected) / rms(expected))


def speech(text, folder, rate, low, high):
    """Spoken by espeak-ng and limited to the band, with a little silence at each end."""
    if not shutil.which("espeak-ng"):
        pytest.skip("needs espeak-ng")
    path = folder / "speech.wav"
    subprocess.run(["espeak-ng", "-w", path, text], check=True)
    spoken, spoken_rate = soundfile.read(path)
    band = signal.firwin(
        2001, [low + 100, high - 100], pass_zero=False, window=("kaiser", 12), fs=rate
    )
    return signal.fftconvolve(signal.resample_poly(spoken, rate, spoken_rate), band)
