# SPDX-License-Identifier: GPL-3.0-or-later
"""The waterfall's rows. They are kept at full resolution, so that zooming loses none."""

import numpy as np

from .spectrum import Array

ROWS = 320
LEAST_DB, DB_PER_COUNT = -180, 0.75  # of a row's bytes. A byte of 0 marks where nothing is known.


class History:
    """`image` is the part in view, newest row first, with about a column for each pixel."""

    def __init__(self, bins: int) -> None:
        self._rows = np.zeros((ROWS, bins), "u1")
        self._newest = 0
        self.look_at(0, bins, 1)

    def look_at(self, first: int, end: int, pixels: int) -> None:
        self.first, self.end = first, end
        columns = min(end - first, max(pixels, 1))
        self._starts = np.arange(columns) * (end - first) // columns
        self.image = np.roll(self.columns(self._rows), -self._newest, axis=0)

    def columns(self, bins: Array) -> Array:
        """Each column shows its strongest bin, so that a narrow carrier is never lost."""
        return np.maximum.reduceat(bins[..., self.first : self.end], self._starts, axis=-1)

    def add(self, power: Array) -> None:
        self._newest = (self._newest - 1) % ROWS
        counts = (10 * np.log10(power) - LEAST_DB) / DB_PER_COUNT
        self._rows[self._newest] = counts.clip(1, 255)
        self.image = np.vstack([self.columns(self._rows[self._newest]), self.image[:-1]])

    def shift(self, bins: int) -> None:
        """For a band that has moved up by so many bins. Call `look_at` afterwards."""
        self._rows = np.roll(self._rows, -bins, axis=1)
        self._rows[:, slice(-bins, None) if bins > 0 else slice(-bins)] = 0
