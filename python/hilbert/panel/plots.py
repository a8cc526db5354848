# SPDX-License-Identifier: GPL-3.0-or-later
"""The spectrum above the waterfall, on one axis of radio frequency."""

import math
from collections.abc import Sequence

import numpy as np
from PyQt5 import QtCore, QtGui

# isort: split
import pyqtgraph as pg  # after PyQt5, or it may choose another Qt

from .controls import Controls, Range, clipped
from .history import DB_PER_COUNT, LEAST_DB, ROWS, History
from .spectrum import Array, Spectrum

_BACKGROUND, _TEXT, _TRACE, _DIAL, _MARK = "#10141c", "#c8d0dc", "#7fd4ff", "#ff5040", "#ffd24a"
# From the noise to the strongest signal.
_COLOURS = [(0, 0, 24), (10, 30, 130), (20, 130, 230), (120, 230, 210), (255, 230, 40), (255, 50, 20)]
_FEWEST_BINS = 64  # in view
_SMOOTHING = 0.3  # the newest frame's share in the trace


class FrequencyAxis(pg.AxisItem):
    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """One level of ticks, with room for a long label at each."""
        least = (high - low) * 90 / max(size, 1)
        decade = 10 ** math.floor(math.log10(least))
        step = next(decade * n for n in (1, 2, 5, 10) if decade * n >= least)
        return [(step, list(step * np.arange(math.ceil(low / step), high // step + 1)))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        power, unit = (6, "M") if max(map(abs, self.range)) >= 1e6 else (3, "k")
        digits = max(power - math.floor(math.log10(spacing)), 0)
        return [f"{value / 10**power:.{digits}f} {unit}Hz" for value in values]


class Plots(pg.GraphicsLayoutWidget):
    """It draws, and converts between pixels and Hz. `gestures` handles the mouse."""

    def __init__(self, controls: Controls, spectrum: Spectrum, stations: dict[float, str]) -> None:
        super().__init__()
        self._controls, self._spectrum, self.history = controls, spectrum, History(spectrum.bins)
        self.setBackground(_BACKGROUND)
        self.ci.setContentsMargins(0, 6, 6, 0)
        self.ci.setSpacing(0)
        self._upper, self._lower = (
            self.addViewBox(row, 1, enableMouse=False, enableMenu=False) for row in (0, 2)
        )
        self._lower.invertY()
        self._lower.setYRange(0, ROWS, padding=0)
        for row, share in ((0, 2), (2, 3)):
            self.ci.layout.setRowPreferredHeight(row, 0)
            self.ci.layout.setRowStretchFactor(row, share)
        level = pg.AxisItem("left", _TEXT, _TEXT, linkView=self._upper)
        level.setWidth(40)
        level.setTickSpacing(levels=[(20, 0)])
        self.axis = FrequencyAxis("bottom", _TEXT, _TEXT, linkView=self._upper, maxTickLength=4)
        self.axis.setHeight(26)
        self.addItem(level, 0, 0)
        self.addItem(self.axis, 1, 1)

        self._trace = pg.PlotCurveItem(pen=_TRACE, antialias=False, skipFiniteCheck=True)
        self._waterfall = pg.ImageItem(axisOrder="row-major")
        shade, edge = (255, 255, 255, 40), (255, 255, 255, 110)
        self._passband = pg.LinearRegionItem(brush=shade, pen=edge, movable=False)
        self._dial = pg.InfiniteLine(pen=_DIAL)
        self._marks = {dial: pg.TextItem(m.upper(), _MARK, anchor=(0.5, 0)) for dial, m in stations.items()}
        for item in (self._passband, self._trace, self._dial, *self._marks.values()):
            self._upper.addItem(item, ignoreBounds=True)
        self._lower.addItem(self._waterfall)

        self._smooth = np.zeros(spectrum.bins, "f4")
        self._levels: Range = (-120, -20)
        self._tuning = (math.nan, controls.span)
        self._drawn: object = None  # the view, and its pixels, for which the waterfall was made
        self.narrowest = _FEWEST_BINS * spectrum.step
        self.view = controls.band

    @property
    def area(self) -> QtCore.QRectF:
        """The spectrum's, in pixels. The waterfall is below it, and as wide."""
        return self._upper.geometry()

    @property
    def hertz_per_pixel(self) -> float:
        return (self.view[1] - self.view[0]) / max(self.area.width(), 1)

    def freq_at(self, x: float) -> float:
        return self.view[0] + (x - self.area.left()) * self.hertz_per_pixel

    def x_of(self, freq: float) -> float:
        return self.area.left() + (freq - self.view[0]) / self.hertz_per_pixel

    def station_at(self, place: QtCore.QPointF) -> float | None:
        """The dial of the mark that is there."""
        shown = ((dial, mark) for dial, mark in self._marks.items() if mark.isVisible())
        return next((dial for dial, mark in shown if mark.sceneBoundingRect().contains(place)), None)

    def look_at(self, low: float, width: float) -> None:
        first, last = self._controls.band
        width = clipped(width, self.narrowest, last - first)
        low = clipped(low, first, last - width)
        self.view = (low, low + width)

    def zoom(self, width: float, about: float) -> None:
        """The frequency `about` keeps its place."""
        low, high = self.view
        width = clipped(width, self.narrowest, self._controls.width)
        self.look_at(about - (about - low) * width / (high - low), width)

    def refresh(self) -> bool:
        """Returns whether new samples had come."""
        spectrum, width = self._spectrum, self.view[1] - self.view[0]
        if moved := spectrum.follow_band():
            self.history.shift(moved)
            self._smooth[:], self._drawn = 0, None
            self.look_at(self.view[0], width)
        self._follow_dial()
        if is_moved := (now := (self.view, self.area.width())) != self._drawn:
            self._drawn = now
            self._follow_view()
        if is_new := spectrum.take_frame():
            self.history.add(spectrum.power)
            self._smooth += max(_SMOOTHING, 1 / spectrum.frames) * (spectrum.power - self._smooth)
        if is_new or is_moved:
            self._draw()
        return is_new

    def _follow_dial(self) -> None:
        dial, span = tuning = self._controls.receiver.freq(), self._controls.span
        if tuning != self._tuning:
            low, high = self.view
            if dial != self._tuning[0] and not low <= dial + sum(span) / 2 <= high:
                self.look_at(dial - (high - low) / 2, high - low)
            self._tuning = tuning
            self._dial.setPos(dial)
            self._passband.setRegion([dial + edge for edge in span])

    def _follow_view(self) -> None:
        spectrum = self._spectrum
        first, last = ((edge - spectrum.low) / spectrum.step for edge in self.view)
        end = min(math.ceil(last) + 1, spectrum.bins)
        self.history.look_at(max(int(first), 0), end, round(self.area.width()))
        for box in (self._upper, self._lower):
            box.setXRange(*self.view, padding=0)
        self._place_marks()

    def _place_marks(self) -> None:
        """One that would cover another waits until the view is zoomed in."""
        free = -math.inf
        for dial, mark in sorted(self._marks.items()):
            half = mark.boundingRect().width() / 2
            mark.setPos(dial, self._levels[1])
            mark.setVisible(self.x_of(dial) - half >= free)
            free = self.x_of(dial) + half if mark.isVisible() else free

    def _follow_levels(self) -> None:
        """Fits the scale to the band's noise and its strongest signal, and then leaves it be."""
        mean, (low, high) = self._spectrum.mean, self._levels
        floor, peak = 10 * np.log10([np.quantile(mean[::16], 0.3), mean.max()])
        floor = max(floor, peak - 120)
        peak = max(peak, floor + 45)
        if self._waterfall.lut is not None and 3 < floor - low < 17 and 8 < high - peak < 35:
            return
        low, high = self._levels = 5 * round(floor / 5) - 10, 5 * round(peak / 5) + 20
        self._upper.setYRange(low, high, padding=0)
        self._place_marks()
        levels = LEAST_DB + DB_PER_COUNT * np.arange(256)
        stops = np.linspace(floor, floor + clipped(peak - floor, 50, 85), len(_COLOURS))
        colours = np.stack([np.interp(levels, stops, each) for each in np.transpose(_COLOURS)], 1)
        colours[0] = QtGui.QColor(_BACKGROUND).getRgb()[:3]
        self._waterfall.setLookupTable(colours.astype("u1"))

    def _draw(self) -> None:
        spectrum, history = self._spectrum, self.history
        low = spectrum.low + (history.first - 0.5) * spectrum.step
        width = (history.end - history.first) * spectrum.step
        if spectrum.frames:
            self._follow_levels()
        power: Array = history.columns(self._smooth)
        middles = low + (np.arange(len(power)) + 0.5) * width / len(power)
        self._trace.setData(middles, 10 * np.log10(power + 1e-20).clip(-19, 19))
        self._waterfall.setImage(history.image, autoLevels=False, levels=(0, 255))
        self._waterfall.setRect(QtCore.QRectF(low, 0, width, ROWS))
