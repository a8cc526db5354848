# SPDX-License-Identifier: GPL-3.0-or-later
"""Tuning a Receiver so that its passband never leaves the band, and the radio behind it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import units
from ..design import limits
from .modes import MODES, Mode, rounded
from .radio import Radio

Range = tuple[float, float]

_NARROWEST = 100.0  # Hz, of a passband
_LEAST_LOW_CUT = 50.0


def clipped(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


class Controls:
    """The Receiver holds the settings, so whatever else changes them is seen here too."""

    def __init__(self, receiver: Any, radio: Radio | None, deemphasis: float) -> None:
        self.receiver, self.radio, self._deemphasis = receiver, radio, deemphasis
        plan = receiver.plan()
        self.rate: float = plan.samp_rate
        self.is_real: bool = plan.real
        self.width = self.rate / 2 if self.is_real else self.rate
        self._widest: float = plan.max_bandwidth
        self._lowest = -self.width / 2  # the band's lower edge, from the input's 0 Hz
        self.is_mirrored = False
        if self.is_real:
            zone = max(receiver.freq() + sum(plan.span) / 2 - plan.input_freq, 0) // self.width
            self._lowest, self.is_mirrored = zone * self.width, zone % 2 == 1
        self._apply_deemphasis()

    @property
    def mode(self) -> Mode:
        return MODES[self.receiver.mode()]

    @property
    def band(self) -> Range:
        """The radio frequencies in the input. For a real one, its first dial's Nyquist zone."""
        low = self.receiver.input_freq() + self._lowest
        return low, low + self.width

    @property
    def span(self) -> Range:
        """The passband's edges, in Hz from the dial."""
        width = self.receiver.bandwidth()
        middle = self.mode.side * ((self.receiver.low_cut() or 0) + width / 2)
        return middle - width / 2, middle + width / 2

    @property
    def reach(self) -> Range:
        """Where the dial can go."""
        low, high = self.band
        if self.radio is None:
            return low, high
        return min(low, self.radio.lowest), max(high, self.radio.highest)

    def _within_band(self, freq: float, span: Range) -> float:
        low, high = self.band
        return clipped(freq, low - min(span[0], 0), high - max(span[1], 0))

    @contextmanager
    def _in_one_move(self) -> Iterator[None]:
        """Between two setters the channel may be outside the input, which merits no warning."""
        level = self.receiver.log_level()
        self.receiver.set_log_level("error")
        try:
            yield
        finally:
            self.receiver.set_log_level(level)

    def tune_within_band(self, freq: float) -> None:
        self.receiver.set_freq(self._within_band(freq, self.span))

    def tune(self, freq: float) -> None:
        """Retunes the radio if it must."""
        (low, high), freq = self.band, limits.finite("freq", freq)
        if self.radio is None and not low <= freq <= high:
            raise ValueError(
                f"{units.radio(freq)} is outside the band, "
                f"which is {units.radio(low)} to {units.radio(high)}"
            )
        with self._in_one_move():
            if self.radio is not None and self._within_band(freq, self.span) != freq:
                if not low <= freq <= high:
                    self.radio.check(freq)
                side = 1 if freq > (low + high) / 2 else -1
                self.receiver.set_input_freq(self.radio.tune_beside(freq, side))
            self.tune_within_band(freq)

    def follow_dial(self) -> None:
        """Brings the band to a dial that a message has sent out of it, or else the dial back."""
        freq = self.receiver.freq()
        if abs(self._within_band(freq, self.span) - freq) > 1:
            try:
                self.tune(freq)
            finally:
                self.tune_within_band(freq)

    def set_input_freq(self, input_freq: float) -> None:
        with self._in_one_move():
            self.receiver.set_input_freq(input_freq)
            self.tune_within_band(self.receiver.freq())

    def step(self, count: int) -> None:
        """Moves by so many steps of the mode's grid. A dial that is off the grid joins it."""
        step, now = self.mode.step, self.receiver.freq()
        start = math.floor(now / step + 1e-6) if count > 0 else math.ceil(now / step - 1e-6)
        self.nudge((start + count) * step)

    def nudge(self, freq: float) -> None:
        """As `tune`, but it stops at the end."""
        self.tune(clipped(freq, *self.reach))

    def set_mode(self, name: str) -> None:
        """With the mode's own passband."""
        mode = MODES[limits.one_of("mode", name, list(MODES))]
        mode.check(self.width)
        with self._in_one_move():
            self.receiver.set_bandwidth(None)
            self.receiver.set_low_cut(None)
            self.receiver.set_high_cut(None)
            self.receiver.set_mode(mode.name)
            self._apply_deemphasis()
            self.nudge(self.receiver.freq())

    def _apply_deemphasis(self) -> None:
        self.receiver.set_deemphasis(self._deemphasis if self.mode.name == "wfm" else 0)

    def move_edge(self, edge: int, freq: float) -> None:
        """Moves the passband's lower (0) or upper (1) edge. Only in SSB does the other stay."""
        mode, dial, (low, high) = self.mode, self.receiver.freq(), self.band
        outwards = mode.side or (-1, 1)[edge]
        distance = rounded(outwards * (freq - dial), 10 if mode.name == "cw" else 50)
        widest = min(mode.widest, self._widest)
        if not mode.side:
            widest = min(widest, 2 * (dial - low), 2 * (high - dial))
            self.receiver.set_bandwidth(clipped(2 * distance, _NARROWEST, widest))
            return
        near, far = sorted(map(abs, self.span))
        if edge == (mode.side > 0):
            room = high - dial if mode.side > 0 else dial - low
            self.receiver.set_high_cut(clipped(distance, near + _NARROWEST, min(widest, room)))
        else:
            least = max(_LEAST_LOW_CUT, far - widest)
            self.receiver.set_high_cut(far)
            self.receiver.set_low_cut(clipped(distance, least, far - _NARROWEST))
