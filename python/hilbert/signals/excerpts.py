# SPDX-License-Identifier: GPL-3.0-or-later
"""A few frames of a recording, kept with their phases, from which any band can be cut."""

import numpy as np

from .frames import Array, transform

_SAMPLES, _MOST = 1 << 19, 32  # the room in samples, and in excerpts
_BANDS = 128
_TAPER = 0.1  # of an excerpt, at each end
_ENOUGH = 1 << 14  # bins in all: a wide band needs only its loudest excerpts


class Excerpts:
    """Frames that do not overlap. Those that hold the most of what the others lack are kept."""

    def __init__(self, size: int, is_complex: bool) -> None:
        room = min(_SAMPLES // size, _MOST) + 1
        self._spectra = np.zeros((room, size if is_complex else size // 2 + 1), "c8")
        self._samples = self._spectra.view("c8" if is_complex else "f4")  # until the end
        self._offsets = np.zeros(room, "c8")
        self._bands = np.zeros((room, min(_BANDS, size // 2)))
        self._size, self._free = size, 0
        self._previous: int | None = None  # the row of the frame before, if that was kept
        self._zero = size // 2 * is_complex

    def offer(self, frame: Array, power: Array) -> None:
        starts = np.linspace(0, len(power), self._bands.shape[1], endpoint=False).astype(int)
        bands, row = np.add.reduceat(power, starts) + 1e-100, self._free
        bands /= np.median(bands)  # or crashes of static would be favoured
        if self._previous is not None:
            row, self._previous = self._previous, None
            if np.sqrt(bands).sum() < 1.1 * np.sqrt(self._bands[row]).sum():
                return
        self._bands[row] = bands
        self._free = int((self._bands / np.sqrt(self._bands.sum(axis=0))).sum(axis=1).argmin())
        self._bands[self._free] = 0
        if row != self._free:
            self._samples[row, : self._size], self._previous = frame, row

    def finish(self) -> None:
        """Turns the samples into spectra, and puts their DC aside."""
        self._kept, size = np.flatnonzero(self._bands[:, 0]), self._size
        inward = np.minimum(np.arange(size), np.arange(size, 0, -1)) / size
        window = np.sin(np.pi / 2 * np.minimum(inward / _TAPER, 1), dtype="f4") ** 2
        for row in self._kept:
            samples = self._samples[row, :size]
            self._offsets[row] = offset = np.average(samples, weights=window)
            self._spectra[row] = transform((samples - offset) * window / size)

    def cut(self, *bands: Array, dc: bool = False) -> list[Array]:
        """The spectra in each set of bins, a row for each excerpt, scaled to a peak of 1."""
        bins = np.concatenate(bands)
        some = bins[:: len(bins) // 1000 + 1]
        loudness = np.abs(self._spectra[np.ix_(self._kept, some)]).sum(axis=1)
        # Lines need several excerpts to show that they stay in step; a crowded band needs fewer.
        count = max(_ENOUGH // (int(np.ptp(bins)) + 1), 6 if len(bins) < 2000 else 3)
        rows = self._kept[np.argsort(-loudness)[:count]]
        spectra = self._spectra[np.ix_(rows, bins)]
        if dc:
            spectra[:, bins == self._zero] += self._offsets[rows, None]
        spectra /= max(np.abs(spectra).max(), 1e-30)
        return np.split(spectra, np.cumsum([len(band) for band in bands[:-1]]), axis=1)


def waveform(spectra: Array, bins: Array, size: int) -> Array:
    """About `size` samples for each excerpt, of what `spectra` hold at `bins`."""
    from scipy import fft  # slow to import

    wide = np.zeros((len(spectra), fft.next_fast_len(max(size, 16))), "c8")
    wide[:, bins % wide.shape[1]] = spectra
    return fft.ifft(wide, norm="forward", overwrite_x=True)


def trimmed(waves: Array) -> Array:
    """Without the excerpts' tapered ends."""
    ends = int(_TAPER * waves.shape[1]) + 1
    return waves[:, ends:-ends]
