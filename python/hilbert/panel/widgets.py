# SPDX-License-Identifier: GPL-3.0-or-later
"""The frequency display, the S-meter and a labelled slider."""

import re
from collections.abc import Callable

from PyQt5 import QtCore, QtGui, QtWidgets
from PyQt5.QtCore import Qt

from .. import units
from .controls import Controls, clipped

Attempt = Callable[..., None]  # calls a function with its arguments, and shows any refusal

_METER_DB = (-120, 0)


class Notches:
    """Counts a wheel's notches. A touchpad sends small parts of one."""

    def __init__(self) -> None:
        self._angle = 0

    def count(self, event: QtGui.QWheelEvent) -> int:
        self._angle += event.angleDelta().y()
        notches = int(self._angle / 120)
        self._angle -= 120 * notches
        return notches


def typed_freq(text: str, controls: Controls) -> float:
    """A number with no unit is MHz, kHz or Hz: the first that is in the band, or else in reach."""
    text = "".join(text.split())
    try:
        value = units.number(text.replace("m", "M"))
    except ValueError:
        raise ValueError(f"{text[:30]!r} is not a frequency like 7.1M, 7100k or 7100000") from None
    if text[-1].isalpha():
        return value
    readings = [units.number(f"{value!r}{prefix}") for prefix in ("M", "k", "")]
    ranges = (controls.band, controls.reach)
    return next((f for low, high in ranges for f in readings if low <= f <= high), value)


class Readout(QtWidgets.QLineEdit):
    """Shows the dial, takes a typed one, and steps the digit under the wheel."""

    done = QtCore.pyqtSignal()

    def __init__(self, controls: Controls, attempt: Attempt) -> None:
        super().__init__()
        self._controls, self._attempt, self._notches = controls, attempt, Notches()
        font = QtGui.QFontDatabase.systemFont(QtGui.QFontDatabase.FixedFont)
        font.setPointSize(22)
        self.setFont(font)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setStyleSheet("background: #10141c; color: white; border: none; padding: 4px")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("1000.000 000 MHz") + 20)
        self.setToolTip("Type a frequency, or turn the wheel over a digit")

    def refresh(self) -> None:
        if self.hasFocus():
            return
        freq = round(self._controls.receiver.freq())
        if max(map(abs, self._controls.band)) >= 1e6:
            text = re.sub(r"\d{3}$", r" \g<0> MHz", f"{freq / 1e6:.6f}")
        else:
            text = f"{freq / 1e3:.3f} kHz"
        if text != self.text():
            self.setText(text)

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        if self.hasFocus() and (self.isModified() or self.hasSelectedText()):
            super().mousePressEvent(event)
        else:
            self.selectAll()

    def mouseDoubleClickEvent(self, _: QtGui.QMouseEvent) -> None:
        self.selectAll()

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._attempt(lambda: self._controls.tune(typed_freq(self.text(), self._controls)))
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self.done.emit()
        else:
            super().keyPressEvent(event)
            event.accept()

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        self.done.emit()
        self.refresh()
        # The nearest place between letters, half a letter to the left, is the one before the digit.
        half = QtCore.QPoint(self.fontMetrics().horizontalAdvance("0") // 2, 0)
        rest = self.text()[self.cursorPositionAt(event.pos() - half) :]
        if (digits := sum(map(str.isdigit, rest))) and (notches := self._notches.count(event)):
            freq = self._controls.receiver.freq() + notches * 10 ** (digits - 1)
            self._attempt(self._controls.nudge, freq)


class Meter(QtWidgets.QWidget):
    """The channel's level, with a mark at the squelch's threshold."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(230, 44)
        self.setToolTip("The passband's level. The squelch opens at the red mark.")
        self.level_db, self._snr_db, self._squelch_db = _METER_DB[0], 0, 0.0

    def show_level(self, level_db: float, snr_db: float, squelch_db: float | None) -> None:
        shown = round(clipped(level_db, -199, 99)), round(clipped(snr_db, 0, 199)), squelch_db or 0
        if shown != (self.level_db, self._snr_db, self._squelch_db):
            self.level_db, self._snr_db, self._squelch_db = shown
            self.update()

    def paintEvent(self, _: QtGui.QPaintEvent) -> None:
        painter, (low, high) = QtGui.QPainter(self), _METER_DB
        painter.fillRect(self.rect(), QtGui.QColor("#10141c"))
        inside = self.rect().adjusted(8, 4, -8, -6)

        def bar(first_db: float, last_db: float, colour: str, more: int = 0) -> None:
            left, right = (
                round(inside.width() * clipped((db - low) / (high - low), 0, 1))
                for db in (first_db, last_db)
            )
            box = (
                inside.left() + left,
                inside.bottom() - 10 - more,
                right - left + more,
                10 + 2 * more,
            )
            painter.fillRect(*box, QtGui.QColor(colour))

        noise_db = self.level_db - self._snr_db
        bar(low, high, "#283040")
        bar(low, noise_db, "#2f7048")
        bar(noise_db, self.level_db, "#48e080")
        if self._squelch_db:
            bar(noise_db + self._squelch_db, noise_db + self._squelch_db, "#ff5040", more=2)
        painter.setPen(Qt.GlobalColor.white)
        painter.drawText(inside, Qt.AlignmentFlag.AlignLeft, f"{self.level_db} dBFS")
        painter.drawText(inside, Qt.AlignmentFlag.AlignRight, f"SNR {self._snr_db} dB")


class Slider(QtWidgets.QWidget):
    """Whole numbers, between a name and the value in words. `moved` is the user's doing alone."""

    moved = QtCore.pyqtSignal(int)

    def __init__(self, name: str, low: int, high: int, words: Callable[[int], str]) -> None:
        super().__init__()
        self.bar, value = QtWidgets.QSlider(Qt.Orientation.Horizontal), QtWidgets.QLabel(words(low))
        self.bar.setRange(low, high)
        self.bar.setValue(low)
        self.bar.setPageStep(3)
        self.bar.setMinimumWidth(70)
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.setAccessibleName(name)
        self.bar.valueChanged.connect(lambda number: value.setText(words(number)))
        self.bar.actionTriggered.connect(lambda _: self.moved.emit(self.bar.sliderPosition()))
        widths = (value.fontMetrics().horizontalAdvance(words(n)) for n in (low, high))
        value.setFixedWidth(max(widths) + 4)
        row = QtWidgets.QHBoxLayout(self)
        row.setContentsMargins(8, 0, 0, 0)
        for widget in (QtWidgets.QLabel(name), self.bar, value):
            row.addWidget(widget)

    def show_value(self, value: float) -> None:
        if not self.bar.isSliderDown():
            self.bar.setValue(round(value))
