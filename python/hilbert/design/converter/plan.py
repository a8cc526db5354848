# SPDX-License-Identifier: GPL-3.0-or-later
"""A converter's stages, and what they cost."""

from dataclasses import dataclass
from math import isfinite, prod

import numpy as np

from ..limits import Floats

_PLAIN_NAMES = {
    "Hilbert": "Hilbert transformer",
    "turned low-pass": "band-pass",
    "turned half-band": "band-pass",
}


@dataclass(frozen=True, eq=False)
class Stage:
    """A unit-gain low-pass and a change of rate. Zeros at its ends only add delay."""

    kind: str  # "half-band" or "low-pass"; first in a real plan: "Hilbert" or "turned ..."
    taps: Floats
    factor: int

    @property
    def ntaps(self) -> int:
        return len(np.trim_zeros(self.taps))

    @property
    def multiplies(self) -> int:
        """For one I/Q output, after skipping zeros, and folding pairs if the factor is 1 or 2."""
        used = int(np.count_nonzero(self.taps))
        if self.kind == "Hilbert":
            return used // 2
        return 2 * used if self.factor > 2 else used + 1


@dataclass(frozen=True, eq=False)
class Plan:
    """The stages of a converter, fastest first. Print it to see them."""

    samp_rate: float
    center_freq: float
    bandwidth: float
    attenuation_db: float
    stages: tuple[Stage, ...]
    tuning_range: tuple[float, float]
    mixer_ntaps: int  # of the one low-pass after a mixer that would meet the same specification
    mixes_first: bool = False  # at the fast rate, as for an I/Q input or an upconverter

    @property
    def factor(self) -> int:
        return prod(stage.factor for stage in self.stages)

    @property
    def delay(self) -> int:
        """In samples at `samp_rate`; a multiple of `factor`."""
        return sum(len(stage.taps) // 2 * step for stage, step in self._steps())

    @property
    def multiplies(self) -> float:
        """For each sample at `samp_rate`."""
        filters = sum(stage.multiplies / (step * stage.factor) for stage, step in self._steps())
        return filters + self._heterodyne_multiplies()

    @property
    def mixer_multiplies(self) -> float:
        """The same for a mixer and two filters, computed as a stage is: at the samples kept."""
        return (
            2 + Stage("low-pass", np.ones(self.mixer_ntaps), self.factor).multiplies / self.factor
        )

    def _steps(self) -> list[tuple[Stage, int]]:
        """Each stage, with the decimation before it."""
        return [
            (stage, prod(s.factor for s in self.stages[:i])) for i, stage in enumerate(self.stages)
        ]

    def _heterodyne_step(self) -> int:
        return 1 if self.mixes_first else self.stages[0].factor

    def _heterodyne_multiplies(self) -> float:
        half_turns = 2 * self.center_freq * self._heterodyne_step() / self.samp_rate
        return 0 if half_turns % 1 == 0 else 4 / self._heterodyne_step()

    def __str__(self) -> str:
        def row(name: str, step: int, factor: int, ntaps: int | str, cost: float) -> str:
            fast = self.samp_rate / step
            return f"  {name:<24}{fast:>14.10g}{fast / factor:>14.10g}{ntaps:>8}{cost:>12.2f}"

        rows = [
            row(
                _PLAIN_NAMES.get(s.kind, s.kind),
                step,
                s.factor,
                s.ntaps,
                s.multiplies / (step * s.factor),
            )
            for s, step in self._steps()
        ]
        cost = self._heterodyne_multiplies()
        name = "mixer" if cost else "mixer (a sign change)"
        rows.insert(0 if self.mixes_first else 1, row(name, self._heterodyne_step(), 1, "", cost))
        low, high = self.tuning_range
        tunes = f"{low:.10g} to {high:.10g} Hz" if isfinite(low) else "any frequency"
        return "\n".join(
            [
                f"a channel {self.bandwidth:.10g} Hz wide at {self.center_freq:.10g} Hz, "
                f"with aliases and images {self.attenuation_db:g} dB down",
                f"  {'stage':<24}{'fast rate':>14}{'slow rate':>14}{'taps':>8}{'multiplies':>12}",
                *rows,
                f"multiplies per sample: {self.multiplies:.2f}; the textbook two-filter mixer "
                f"needs {self.mixer_multiplies:.2f} (about {self.mixer_ntaps} taps)",
                f"delay: {self.delay} samples at {self.samp_rate:.10g} S/s "
                f"({1e3 * self.delay / self.samp_rate:.3g} ms)",
                f"tuning range: {tunes}",
            ]
        )
