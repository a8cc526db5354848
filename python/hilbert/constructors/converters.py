# SPDX-License-Identifier: GPL-3.0-or-later
"""The down- and the upconverter."""

from .. import design
from ..hilbert_python import converter_plan, stage
from .base import Constructor


def native_plan(plan: design.Plan) -> converter_plan:
    stages = [stage(s.taps, s.factor) for s in plan.stages]
    return converter_plan(stages, any(s.kind == "Hilbert" for s in plan.stages), *plan.tuning_range)


class _Converter(Constructor):
    _plan: design.Plan

    def plan(self) -> design.Plan:
        """The stages and their cost. Print it."""
        return self._plan

    def tuning_range(self) -> tuple[float, float]:
        """The centre frequencies at which the specification holds, in Hz."""
        return self._plan.tuning_range


class Downconverter(_Converter):
    def __init__(
        self,
        samp_rate: float,
        center_freq: float,
        bandwidth: float,
        decimation: int = 2,
        attenuation_db: float = 80,
        *,
        transition_width: float | None = None,
        invert: bool = False,
        tuning_range: tuple[float, float] | None = None,
    ) -> None:
        """
        samp_rate: the input's, in S/s
        center_freq, bandwidth: the channel's middle and its whole width, in Hz
        decimation: the input's rate over the output's
        attenuation_db: how many dB down aliases and images in the channel are
        transition_width: removes all that lies more than so many Hz outside the channel
        invert: mirrors the spectrum
        tuning_range: the lowest and highest center_freq that will be set, in Hz
        """
        channel = (samp_rate, center_freq, bandwidth, decimation, attenuation_db)
        self._plan = design.downconverter(
            *channel,
            transition_width=transition_width,
            tuning_range=tuning_range,
            real=self._types != "cc",
        )
        self._make(samp_rate, center_freq, native_plan(self._plan), bool(invert))


class Upconverter(_Converter):
    def __init__(
        self,
        samp_rate: float,
        center_freq: float,
        bandwidth: float,
        interpolation: int = 2,
        attenuation_db: float = 80,
    ) -> None:
        """
        samp_rate: the output's, in S/s
        center_freq, bandwidth: the channel's middle and its whole width, in Hz
        interpolation: the output's rate over the input's
        attenuation_db: how many dB down the channel's images are
        """
        channel = (samp_rate, center_freq, bandwidth, interpolation, attenuation_db)
        self._plan = design.upconverter(*channel, real=self._types != "cc")
        self._make(samp_rate, center_freq, native_plan(self._plan))
