# SPDX-License-Identifier: GPL-3.0-or-later
"""The waterfall. As an image in a plot it would be coloured and scaled anew for each row."""

import math

import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets

from .spectrum import Array

_ROWS = 512
_LEAST_DB, _DB_PER_COUNT = -180, 0.75  # of a row's bytes. A byte of 0 is where nothing is known.
# From the noise to the strongest signal.
_COLOURS = ("#000018", "#0a1e82", "#1482e6", "#78e6d2", "#ffe628", "#ff3214")


class Waterfall(QtWidgets.QWidget):
    """Keeps each row at full resolution, so that zooming loses nothing, and as pixels too."""

    def __init__(self, parent: QtWidgets.QWidget, bins: int, background: str) -> None:
        super().__init__(parent)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(QtCore.Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._rows = np.zeros((_ROWS, bins), "u1")  # a ring, in which later rows are older
        self._newest = 0
        self._palette = np.full(256, QtGui.QColor(background).rgb(), "u4")
        self.look_at(np.arange(2))

    def look_at(self, edges: Array) -> None:
        """Takes the first bin of each column of pixels, and then the bin after the last."""
        self._edges = edges
        self._pixels = self._palette.take(self.columns(self._rows))
        self.update()

    def columns(self, bins: Array) -> Array:
        """Each shows its strongest bin, so that a narrow carrier is never lost."""
        return np.maximum.reduceat(bins[..., : self._edges[-1]], self._edges[:-1], axis=-1)

    def set_levels(self, floor_db: float, peak_db: float) -> None:
        levels = _LEAST_DB + _DB_PER_COUNT * np.arange(1, 256)
        stops = np.linspace(floor_db, peak_db, len(_COLOURS))
        shades = np.transpose([QtGui.QColor(colour).getRgb()[:3] for colour in _COLOURS])
        red, green, blue = (np.interp(levels, stops, shade).astype("u4") for shade in shades)
        self._palette[1:] = 0xFF000000 | red << 16 | green << 8 | blue
        self.look_at(self._edges)

    def add(self, power: Array) -> None:
        counts = np.log(power)
        counts *= 10 / math.log(10) / _DB_PER_COUNT
        counts -= _LEAST_DB / _DB_PER_COUNT
        self._newest = row = (self._newest - 1) % _ROWS
        self._rows[row] = counts.clip(1, 255, out=counts)
        self._pixels[row] = self._palette[self.columns(self._rows[row])]
        self.update()

    def shift(self, bins: int) -> None:
        """For a band that has moved up by so many bins. Call `look_at` afterwards."""
        self._rows = np.roll(self._rows, -bins, axis=1)
        self._rows[:, slice(-bins, None) if bins > 0 else slice(-bins)] = 0

    def paintEvent(self, _: QtGui.QPaintEvent) -> None:
        width = self._pixels.shape[1]
        image = QtGui.QImage(self._pixels.data, width, _ROWS, QtGui.QImage.Format_RGB32)
        painter = QtGui.QPainter(self)
        painter.scale(self.width() / width, math.ceil(self.height() / _ROWS))
        painter.drawImage(0, -self._newest, image)
        painter.drawImage(0, _ROWS - self._newest, image)
