# SPDX-License-Identifier: GPL-3.0-or-later
"""The spectrum above the waterfall, on one axis of radio frequency."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from PyQt5 import QtCore

# isort: split
import pyqtgraph as pg  # after PyQt5, or it may choose another Qt

from .controls import Controls, Range, clipped
from .spectrum import Spectrum
from .waterfall import Waterfall

_BACKGROUND, _TEXT, _TRACE, _DIAL, _MARK = "#10141c", "#c8d0dc", "#7fd4ff", "#ff5040", "#ffd24a"
_SPECTRUM_SHARE, _AXIS_HEIGHT = 0.38, 26
_FRAMES_PER_FIT = 10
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
        self._controls, self._spectrum = controls, spectrum
        self.waterfall = Waterfall(self.viewport(), spectrum.bins, _BACKGROUND)
        self.setBackground(_BACKGROUND)
        self.ci.setContentsMargins(0, 6, 6, 0)
        self.ci.setSpacing(0)
        self._box = self.addViewBox(0, 1, enableMouse=False, enableMenu=False)
        self._box.setRange(xRange=controls.band, yRange=(-120, 0), padding=0)
        self.addItem(pg.GraphicsWidget(), 2, 1)  # room for the waterfall
        level = pg.AxisItem("left", _TEXT, _TEXT, linkView=self._box)
        level.setWidth(40)
        level.setTickSpacing(levels=[(20, 0)])
        self.axis = FrequencyAxis("bottom", _TEXT, _TEXT, linkView=self._box, maxTickLength=4)
        self.axis.setHeight(_AXIS_HEIGHT)
        self.addItem(level, 0, 0)
        self.addItem(self.axis, 1, 1)
        for axis in (level, self.axis):
            axis.setCacheMode(axis.CacheMode.DeviceCoordinateCache)

        self._trace = pg.PlotCurveItem(pen=_TRACE, antialias=False, skipFiniteCheck=True)
        shade, edge = (255, 255, 255, 40), (255, 255, 255, 110)
        self._passband = pg.LinearRegionItem(brush=shade, pen=edge, movable=False)
        self._dial = pg.InfiniteLine(pen=_DIAL)
        self._marks = {
            dial: pg.TextItem(m.upper(), _MARK, anchor=(0.5, 0)) for dial, m in stations.items()
        }
        for item in (self._passband, self._trace, self._dial, *self._marks.values()):
            self._box.addItem(item, ignoreBounds=True)

        self._smooth = np.zeros(spectrum.bins, "f4")
        self._levels: Range = (0, 0)
        self._frames = itertools.count()
        self._tuning = (math.nan, controls.span)
        self._drawn: object = None  # the view, and its pixels, for which the waterfall was made
        self.narrowest = _FEWEST_BINS * spectrum.step
        self.view = controls.band

    @property
    def area(self) -> QtCore.QRectF:
        """The spectrum's, in pixels. The waterfall is below it, and as wide."""
        return self._box.geometry()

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
        return next(
            (dial for dial, mark in shown if mark.sceneBoundingRect().contains(place)), None
        )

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
            self.waterfall.shift(moved)
            self._smooth[:], self._drawn = 0, None
            self.look_at(self.view[0], width)
        self._follow_dial()
        if is_moved := (now := (self.view, self.size())) != self._drawn:
            self._drawn = now
            self._follow_view()
        if is_new := spectrum.take_frame():
            if spectrum.frames == 1 or next(self._frames) % _FRAMES_PER_FIT == 0:
                self._fit_levels()
            self.waterfall.add(spectrum.power)
            self._smooth += max(_SMOOTHING, 1 / spectrum.frames) * (spectrum.power - self._smooth)
        if is_new or is_moved:
            power = self.waterfall.columns(self._smooth)[self._points] + 1e-20
            self._trace.setData(self._freqs, 10 * np.log10(power))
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
        self.ci.layout.setRowFixedHeight(0, round(_SPECTRUM_SHARE * self.height()))
        self.ci.layout.activate()
        spectrum, area = self._spectrum, self.area.toRect()
        top = area.bottom() + _AXIS_HEIGHT
        self.waterfall.setGeometry(area.left(), top, area.width(), self.height() - top)
        borders = np.linspace(*self.view, max(area.width(), 1) + 1)
        edges = np.rint((borders - spectrum.low) / spectrum.step).astype(int)
        edges[-1] += 1
        edges[:-1] = edges[:-1].clip(0, spectrum.bins - 1)
        self.waterfall.look_at(edges)
        # Zoomed in, several pixels show one bin, and the trace has one point for them.
        bins, self._points, counts = np.unique(edges[:-1], return_index=True, return_counts=True)
        spans = np.diff(edges)[self._points + counts - 1].clip(1)
        self._freqs = spectrum.low + (bins + (spans - 1) / 2) * spectrum.step
        self._box.setXRange(*self.view, padding=0)
        self._place_marks()

    def _place_marks(self) -> None:
        """One that would cover another waits until the view is zoomed in."""
        free = -math.inf
        for dial, mark in sorted(self._marks.items()):
            half = mark.boundingRect().width() / 2
            mark.setPos(dial, self._levels[1])
            mark.setVisible(self.x_of(dial) - half >= free)
            free = self.x_of(dial) + half if mark.isVisible() else free

    def _fit_levels(self) -> None:
        """Fits the scale to the band's noise and its strongest signal, unless it is near enough."""
        mean, (low, high) = self._spectrum.mean, self._levels
        floor, peak = 10 * np.log10([np.quantile(mean[::16], 0.3), mean.max()])
        floor = max(floor, peak - 120)
        peak = max(peak, floor + 45)
        if not (3 < floor - low < 17 and 8 < high - peak < 35):
            self._levels = 5 * round(floor / 5) - 10, 5 * round(peak / 5) + 20
            self._box.setYRange(*self._levels, padding=0)
            self._place_marks()
            self.waterfall.set_levels(floor, floor + clipped(peak - floor, 50, 85))
