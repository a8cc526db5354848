# SPDX-License-Identifier: GPL-3.0-or-later
"""A channel as a user states it, checked against the sample rate."""

import math
from dataclasses import dataclass
from typing import Any

from .. import limits

_SPARE_DB = 47  # covers the planner's margins, and the pass band's ripple at a low rejection
_PRIME_SHARE = 0.4  # of the slow rate: a transition that a stage of any factor reaches


@dataclass(frozen=True)
class Channel:
    samp_rate: float
    center_freq: float
    bandwidth: float
    factor: int
    attenuation_db: float
    real: bool  # whether the fast side is a real signal

    @classmethod
    def checked(
        cls,
        samp_rate: Any,
        center_freq: Any,
        bandwidth: Any,
        factor: tuple[str, Any],
        attenuation_db: Any,
        *,
        real: bool,
    ) -> "Channel":
        """`factor` is its name and value: decimation or interpolation."""
        self = cls(
            limits.positive("samp_rate", samp_rate),
            limits.finite("center_freq", center_freq),
            limits.positive("bandwidth", bandwidth),
            limits.count(*factor, 1, limits.MAX_FACTOR),
            limits.attenuation(attenuation_db),
            real,
        )
        if self.bandwidth >= self.widest:
            # The greatest factor that fits may leave no room for its filter's transition.
            slowest = min(self.bandwidth + self._sharpest, self.bandwidth / (1 - _PRIME_SHARE))
            most = math.floor(self.samp_rate / slowest)
            advice = f", or {factor[0]} {most} or less" if most > real else ""
            raise ValueError(
                f"bandwidth is {self.bandwidth:.10g} Hz; at {self.samp_rate:.10g} S/s and "
                f"{factor[0]} {self.factor} give less than {self.widest:.10g} Hz{advice}"
            )
        if real:
            self.check_inside("center_freq", self.center_freq)
        return self

    @property
    def widest(self) -> float:
        return self.samp_rate / max(self.factor, 2 if self.real else 1)

    @property
    def _sharpest(self) -> float:
        """A transition, in Hz, that one filter at the fast rate surely reaches."""
        return (self.attenuation_db + _SPARE_DB) / 14 * self.samp_rate / limits.MAX_TAPS

    def advice_on_room(self, spare: dict[str, float]) -> str:
        """What to give, when the Hz that these parameters leave for a transition are too few."""
        enough = min(self._sharpest, _PRIME_SHARE * self.samp_rate / self.factor)
        enough = limits.rounded_up(enough)
        bandwidth = min(self.bandwidth, limits.rounded_down(self.widest - 1.001 * enough, 10))
        clearance, (low, high) = (bandwidth + enough) / 2, self.zone
        centres = (
            f"from {limits.rounded_up(low + clearance, 10):.10g} "
            f"to {limits.rounded_down(high - clearance, 10):.10g}"
        )
        changes = [f"bandwidth at most {bandwidth:.10g} Hz"] * (bandwidth < self.bandwidth)
        for name, room in spare.items():
            if name == "transition_width" and room < enough:
                changes.append(f"{name} at least {enough:g} Hz")
            elif name.startswith("center_freq") and room + self.bandwidth < 2 * clearance:
                changes.append(f"{name.replace(' or ', ' and ')} {centres} Hz")
        return f"leave {enough:g} Hz: give {' and '.join(changes)}"

    @property
    def zone(self) -> tuple[float, float]:
        """The Nyquist zone of the centre frequency."""
        half = self.samp_rate / 2
        first = max(self.center_freq, 0) // half * half
        return first, first + half

    def clearance(self, freq: float) -> float:
        """How far `freq` lies inside that zone."""
        return min(freq - self.zone[0], self.zone[1] - freq)

    def range_with(self, clearance: float) -> tuple[float, float]:
        """The frequencies that have that clearance; rounding never leaves the centre out."""
        low, high = self.zone
        return min(low + clearance, self.center_freq), max(high - clearance, self.center_freq)

    def check_inside(self, name: str, freq: float) -> None:
        half, (low, high) = self.bandwidth / 2, self.zone
        if self.clearance(freq) <= half:
            room = 2 * self.clearance(freq)
            advice = f", or a bandwidth below {room:.10g} Hz" if room > 0 else ""
            raise ValueError(
                f"{name} is {freq:.10g} Hz, so a bandwidth of {self.bandwidth:.10g} Hz does not "
                f"lie inside the Nyquist zone from {low:.10g} to {high:.10g} Hz; give more than "
                f"{low + half:.10g} and less than {high - half:.10g} Hz{advice}"
            )

    def clearance_for(self, tuning_range: Any) -> float:
        """The least clearance of any frequency that the plan must serve."""
        if tuning_range is None:
            usual = self.samp_rate / self.factor if self.factor >= 8 else math.inf
            return min(self.clearance(self.center_freq), usual)
        try:
            low, high = (limits.finite("tuning_range", end) for end in tuning_range)
        except (TypeError, ValueError):
            low, high = 1, 0
        if low > high:
            raise ValueError(f"tuning_range is {tuning_range!r}; give a pair (low, high), in Hz")
        for end in (low, high):
            self.check_inside("an end of tuning_range", end)
        return min(map(self.clearance, (low, high, self.center_freq)))
