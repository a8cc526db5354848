# SPDX-License-Identifier: GPL-3.0-or-later
"""What the mouse does on the plots."""

from PyQt5 import QtCore, QtGui
from PyQt5.QtCore import QEvent, Qt

from . import aim
from .controls import Controls
from .modes import rounded
from .plots import Plots
from .spectrum import Spectrum
from .widgets import Attempt, Notches

_SLACK = 6  # pixels by which a click may miss a station or an edge, or move without dragging
ZOOM_STEP = 1.5


class Gestures(QtCore.QObject):
    """A press that does not move is a click. One that does drags what it began on."""

    def __init__(
        self,
        plots: Plots,
        controls: Controls,
        spectrum: Spectrum,
        stations: dict[float, str],
        attempt: Attempt,
    ) -> None:
        super().__init__(plots)
        self._plots, self._controls, self._spectrum = plots, controls, spectrum
        self._stations, self._attempt, self._notches = stations, attempt, Notches()
        self._pressed: QtCore.QPointF | None = None
        self._handlers = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseButtonDblClick: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.Wheel: self._wheel,
        }
        plots.viewport().installEventFilter(self)

    def eventFilter(self, _: QtCore.QObject, event: QEvent) -> bool:
        if handler := self._handlers.get(event.type()):
            self._attempt(handler, event)
            event.accept()
        return handler is not None

    def _part_at(self, place: QtCore.QPointF) -> str:
        """One of "lower edge", "upper edge", "passband" and "band"."""
        dial, x = self._controls.receiver.freq(), place.x()
        low, high = (self._plots.x_of(dial + edge) for edge in self._controls.span)
        if place.y() > self._plots.area.bottom() or not low - _SLACK <= x <= high + _SLACK:
            return "band"
        inside = min(_SLACK, (high - low) / 4)  # a narrow passband keeps a middle to hold
        if low + inside <= x <= high - inside or abs(x - (low + high) / 2) < 2:
            return "passband"
        return "lower edge" if x < (low + high) / 2 else "upper edge"

    def _press(self, event: QtGui.QMouseEvent) -> None:
        self._plots.setFocus()
        self._pressed, self._is_dragging = QtCore.QPointF(event.localPos()), False
        self._part, self._first_view = self._part_at(event.localPos()), self._plots.view
        self._first_dial = self._controls.receiver.freq()

    def _move(self, event: QtGui.QMouseEvent) -> None:
        plots, controls, place = self._plots, self._controls, event.localPos()
        if self._pressed is None:
            part = self._part_at(place)
            shape = {
                "band": Qt.CursorShape.CrossCursor,
                "passband": Qt.CursorShape.OpenHandCursor,
            }.get(part, Qt.CursorShape.SizeHorCursor)
            is_mark = plots.station_at(place) is not None
            plots.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_mark else shape)
            return
        pixels = place.x() - self._pressed.x()
        self._is_dragging |= abs(pixels) > _SLACK / 2
        if not self._is_dragging:
            return
        if self._part == "band":
            low, high = self._first_view
            plots.look_at(low - pixels * plots.hertz_per_pixel, high - low)
        elif self._part == "passband":
            dial = self._first_dial + pixels * plots.hertz_per_pixel
            controls.tune_within_band(
                rounded(min(max(dial, plots.view[0]), plots.view[1]), controls.mode.step)
            )
        else:
            controls.move_edge(self._part == "upper edge", plots.freq_at(place.x()))

    def _release(self, event: QtGui.QMouseEvent) -> None:
        place, self._pressed = self._pressed, None
        if place is None or self._is_dragging or place.x() < self._plots.area.left():
            return
        controls, freq = self._controls, self._plots.freq_at(place.x() + 0.5)
        if (dial := self._plots.station_at(place)) is not None:
            controls.set_mode(self._stations[dial])
        elif (
            event.button() == Qt.MouseButton.LeftButton
            and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            dial = aim.dial_for(
                freq, _SLACK * self._plots.hertz_per_pixel, self._spectrum, controls
            )
        else:
            dial = rounded(freq, controls.mode.step)
        controls.tune_within_band(dial)

    def _wheel(self, event: QtGui.QWheelEvent) -> None:
        plots, notches = self._plots, self._notches.count(event)
        on_axis = 0 <= event.posF().y() - plots.area.bottom() <= plots.axis.height()
        if on_axis or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            width = (plots.view[1] - plots.view[0]) / ZOOM_STEP**notches
            plots.zoom(width, plots.freq_at(event.posF().x()))
        elif notches:
            self._controls.step(
                notches * (10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
            )
