# SPDX-License-Identifier: GPL-3.0-or-later
"""The panel's window: its layout, its keys, and a timer that shows the block's state."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets
from PyQt5.QtCore import Qt

from .. import units
from .block import LEAST_VOLUME_DB, MOST_SQUELCH_DB, Panel
from .controls import Controls
from .gestures import ZOOM_STEP, Gestures
from .modes import MODES
from .plots import Plots
from .spectrum import Spectrum
from .widgets import Meter, Readout, Slider

_FRAME_MS = 60
_REFUSAL_SECONDS, _STALL_SECONDS = 6, 3
_ZOOMS_PER_OCTAVE = 4
_MARGINS = QtCore.QSize(48, 48)  # around the panel in a window, and around a window on the screen
_HINT = "Click a signal to tune. The wheel steps, and Ctrl+wheel zooms."
_STEPS: dict[int, int] = {Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1, Qt.Key.Key_PageUp: 10}
_STEPS |= {Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageDown: -10}
_ZOOMS = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP}


class Window(QtWidgets.QWidget):
    def __init__(self, panel: Panel, controls: Controls, spectrum: Spectrum) -> None:
        if QtWidgets.QApplication.instance() is None:  # Qt would abort
            raise RuntimeError("the panel's widget needs a QApplication; make one first")
        super().__init__()
        self._panel, self._controls, self._receiver = panel, controls, controls.receiver
        self._refusal, self._refused_at, self._sampled_at = "", -math.inf, time.monotonic()
        self.plots = Plots(controls, spectrum, panel.stations)
        self.plots.setMinimumSize(400, 260)
        self.plots.installEventFilter(self)
        self._gestures = Gestures(self.plots, controls, spectrum, panel.stations, self._attempt)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 4)
        column.addLayout(self._dial_row())
        column.addLayout(self._mode_row())
        column.addWidget(self.plots, 1)
        column.addLayout(self._status_row())
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.refresh)

    def _attempt(self, action: Callable[..., Any], *arguments: Any) -> None:
        """Shows a refusal, for PyQt aborts the program on an exception in a slot."""
        try:
            action(*arguments)
        except (ValueError, RuntimeError) as error:
            self._refusal, self._refused_at = str(error), time.monotonic()

    def _button(self, text: str, tip: str, action: Callable[[bool], Any]) -> QtWidgets.QToolButton:
        button = QtWidgets.QToolButton()
        button.setText(text)
        button.setToolTip(tip)
        button.setCheckable(True)
        button.setMinimumSize(42, 28)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setStyleSheet(":checked { background: #2a6fd0; color: white; border-radius: 3px }")
        button.clicked.connect(partial(self._attempt, action))
        return button

    def _slider(
        self,
        name: str,
        ends: tuple[int, int],
        words: Callable[[int], str],
        action: Callable[[int], Any],
    ) -> Slider:
        slider = Slider(name, *ends, words)
        slider.moved.connect(partial(self._attempt, action))
        return slider

    def _dial_row(self) -> QtWidgets.QLayout:
        panel, row = self._panel, QtWidgets.QHBoxLayout()
        self.readout, self.meter = Readout(self._controls, self._attempt), Meter()
        self.readout.done.connect(self.plots.setFocus)
        self.volume = self._slider(
            "Volume", (LEAST_VOLUME_DB, 0), "{} dB".format, panel.set_volume_db
        )
        self.mute = self._button("Mute", "Silence (M)", panel.set_muted)
        for widget, share in ((self.readout, 0), (self.meter, 1), (self.volume, 1), (self.mute, 0)):
            row.addWidget(widget, share)
        return row

    def _mode_row(self) -> QtWidgets.QLayout:
        row = QtWidgets.QHBoxLayout()
        row.setSpacing(2)
        self.modes = {
            name: self._button(name.upper(), mode.summary, partial(self._choose_mode, name))
            for name, mode in MODES.items()
        }
        self.agc = QtWidgets.QComboBox()
        for speed in ("slow", "fast", "off"):
            self.agc.addItem(f"AGC {speed}", speed)
        self.agc.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.agc.activated.connect(lambda index: self._receiver.set_agc(self.agc.itemData(index)))
        self.squelch = self._slider(
            "Squelch",
            (0, MOST_SQUELCH_DB),
            lambda db: f"{db} dB" if db else "off",
            self._panel.set_squelch_snr_db,
        )
        self.squelch.setToolTip("Silence unless the signal is this far above the noise")
        for button in self.modes.values():
            row.addWidget(button)
        row.addSpacing(8)
        row.addWidget(self.agc)
        row.addWidget(self.squelch, 1)
        if self._controls.radio is not None:
            self._add_gain(row, self._controls.radio.source)
        return row

    def _add_gain(self, row: QtWidgets.QHBoxLayout, source: Any) -> None:
        gains = source.get_gain_range(0)
        ends = math.ceil(gains.minimum()), math.floor(gains.maximum())
        self.gain = self._slider("Gain", ends, "{} dB".format, partial(source.set_gain, 0))
        self.gain.show_value(source.get_gain(0))
        row.addWidget(self.gain, 1)

        def set_automatic(automatic: bool) -> None:
            source.set_gain_mode(0, automatic)
            self.gain.setEnabled(not automatic)
            if not automatic:
                source.set_gain(0, self.gain.bar.value())

        if source.has_gain_mode(0):
            self.automatic_gain = self._button("Auto", "The radio sets its gain", set_automatic)
            self.automatic_gain.setChecked(source.get_gain_mode(0))
            self.gain.setEnabled(not source.get_gain_mode(0))
            row.addWidget(self.automatic_gain)

    def _status_row(self) -> QtWidgets.QLayout:
        row = QtWidgets.QHBoxLayout()
        self.status, self.passband = QtWidgets.QLabel(), QtWidgets.QLabel()
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.status.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        width = self._controls.width
        self.zoom = self._slider(
            "Zoom",
            (0, round(_ZOOMS_PER_OCTAVE * math.log2(width / self.plots.narrowest))),
            lambda zoom: f"{2 ** (zoom / _ZOOMS_PER_OCTAVE):.0f}x",
            lambda zoom: self._zoom_on_dial(width / 2 ** (zoom / _ZOOMS_PER_OCTAVE)),
        )
        self.zoom.setFixedWidth(220)
        row.addWidget(self.status, 1)
        row.addWidget(self.passband)
        row.addWidget(self.zoom)
        return row

    def _choose_mode(self, name: str, _: bool) -> None:
        self._panel.set_mode(name)

    def _zoom_on_dial(self, width: float) -> None:
        width = max(width, self.plots.narrowest)
        self.plots.look_at(self._receiver.freq() + sum(self._controls.span) / 2 - width / 2, width)

    def refresh(self) -> None:
        """Shows the block as it is, whether this window, a setter or a message made it so."""
        receiver, controls, now = self._receiver, self._controls, time.monotonic()
        self._attempt(controls.follow_dial)
        if self.plots.refresh():
            self._sampled_at = now
        mode, (low, high), (first, last) = controls.mode, controls.span, self.plots.view
        self.readout.refresh()
        self.meter.show_level(receiver.level_db(), receiver.snr_db(), receiver.squelch_snr_db())
        self.volume.show_value(self._panel.volume_db())
        self.squelch.show_value(receiver.squelch_snr_db() or 0)
        self.zoom.show_value(_ZOOMS_PER_OCTAVE * math.log2(controls.width / (last - first)))
        self.mute.setChecked(self._panel.muted())
        self.agc.setCurrentIndex(self.agc.findData(receiver.agc()))
        for name, button in self.modes.items():
            button.setChecked(name == mode.name)
        edges = f"{low:.0f} to {high:.0f} Hz" if mode.side else units.radio(high - low)
        self.passband.setText(f"Passband {edges},  step {units.radio(mode.step)}")
        trouble = "no samples are coming" if now - self._sampled_at > _STALL_SECONDS else ""
        trouble = self._refusal if now - self._refused_at < _REFUSAL_SECONDS else trouble
        if (text := trouble[:1].upper() + trouble[1:] or _HINT) != self.status.text():
            self.status.setText(text)
            self.status.setStyleSheet("color: #d02010; font-weight: bold" if trouble else "")

    def eventFilter(self, _: QtCore.QObject, event: QtCore.QEvent) -> bool:
        """The keys, which act while the plots have the focus."""
        if event.type() != event.Type.KeyPress or not isinstance(event, QtGui.QKeyEvent):
            return False
        if event.key() in _STEPS:
            self._attempt(self._controls.step, _STEPS[event.key()])
        elif event.text() in _ZOOMS:
            self._zoom_on_dial((self.plots.view[1] - self.plots.view[0]) / _ZOOMS[event.text()])
        elif event.text().lower() == "m":
            self._panel.set_muted(not self._panel.muted())
        elif event.text().isdigit():
            self.readout.setFocus()
            self.readout.setText(event.text())
        else:
            return False
        return True

    def sizeHint(self) -> QtCore.QSize:
        room = self.screen().availableSize() - _MARGINS
        return QtCore.QSize(1200, 660).boundedTo(room).expandedTo(self.minimumSizeHint() + _MARGINS)

    def showEvent(self, _: QtGui.QShowEvent) -> None:
        # Companion puts its widgets in a scroll area, and so opens a window too small for them.
        top = self.window()
        if top.size().expandedTo(self.minimumSizeHint()) != top.size():
            top.resize(top.size().expandedTo(self.sizeHint()))
        self.plots.setFocus()
        self._timer.start(_FRAME_MS)

    def hideEvent(self, _: QtGui.QHideEvent) -> None:
        self._timer.stop()
