# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans for the down- and the upconverter.

Seen from the channel's centre, a downconverter is one low-pass in stages. It passes half the
bandwidth, and no stage may let anything fold to within `guard` of the centre. If nothing but
aliasing matters, that guard is half the bandwidth. It is wider if all beyond some `stop` must
vanish: because the user gave a transition width, or because the real input's mirror image
lies there. A Hilbert first stage removes the mirror itself, but grows long near 0 and
samp_rate/2; a turned one stays short and leaves the mirror to the later stages.

The planner sketches each way (search.py), estimates its time (cost.py), and designs the quickest.
Frequencies in a sketch are fractions of the input rate.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..lowpass import HalfBand, LowPass
from . import cost
from .plan import Plan, Stage
from .search import Sketcher, Way, ns_of
from .specification import Channel

# Of all stages together. An upconverter's seldom reach their share.
_RIPPLE = 0.003  # 0.026 dB
FRONT_END_RIPPLE = 0.002
_UPCONVERTER_RIPPLE = 0.004
_ONE_FILTER_RIPPLE = 0.004  # of the mixer's low-pass, with which a plan compares itself


def _cheapest(ways: list[Way], channel: Channel, spare: dict[str, float]) -> Way:
    """`spare` has the room, in Hz, that each parameter leaves for a transition."""
    possible = [way for way in ways if all(step.fits() for step in way)]
    if possible:
        return min(possible, key=ns_of)
    name = min(spare, key=spare.__getitem__)
    raise ValueError(
        f"{name} leaves {spare[name]:.4g} Hz for a filter's transition, which would take more than "
        f"{limits.MAX_TAPS} taps; {channel.advice_on_room(spare)}"
    )


def _designed(steps: Way, *, turned: bool) -> tuple[Stage, ...]:
    """Pads the taps so that the delay is a whole number of samples at the slow rate."""
    stages = []
    delay = 0  # so far, in samples at the next stage's input rate
    for step in steps:
        taps = step.spec.taps()
        padding = -(delay + len(taps) // 2) % step.factor
        delay = (delay + len(taps) // 2 + padding) // step.factor
        kind = "half-band" if isinstance(step.spec, HalfBand) else "low-pass"
        stages.append(Stage(kind, np.pad(taps, padding), step.factor))
    if turned:
        stages[0] = replace(
            stages[0], kind="Hilbert" if steps[0].hilbert else f"turned {stages[0].kind}"
        )
    return tuple(stages)


@dataclass(frozen=True)
class Sketch:
    """A plan that is known to be possible, before the work of designing its filters."""

    channel: Channel
    steps: Way
    tuning_range: tuple[float, float]
    mixer: LowPass
    mixes_first: bool

    @property
    def ns(self) -> float:
        """The time that an input sample is expected to take."""
        return ns_of(self.steps) + (cost.READ_AND_MIX if self.mixes_first else cost.READ_REAL)

    def design(self) -> Plan:
        c = self.channel
        stages = _designed(self.steps, turned=not self.mixes_first)
        return Plan(
            c.samp_rate,
            c.center_freq,
            c.bandwidth,
            c.attenuation_db,
            stages,
            self.tuning_range,
            self.mixer.expected_length(),
            self.mixes_first,
        )


def _one_filter(sketcher: Sketcher, stop: float) -> LowPass:
    return LowPass(sketcher.half, stop, sketcher.asked_db, _ONE_FILTER_RIPPLE)


def sketch_downconverter(
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    decimation: int,
    attenuation_db: float,
    *,
    transition_width: float | None,
    tuning_range: tuple[float, float] | None,
    real: bool,
) -> Sketch:
    """Raises what `downconverter` would, without designing."""
    channel = Channel.checked(
        samp_rate, center_freq, bandwidth, ("decimation", decimation), attenuation_db, real=real
    )
    rate, sketcher = channel.samp_rate, Sketcher(channel, _RIPPLE)
    spare = {"bandwidth": rate / channel.factor - channel.bandwidth}
    stop = None
    if transition_width is not None:
        spare["transition_width"] = limits.positive("transition_width", transition_width)
        stop = min(sketcher.half + spare["transition_width"] / rate, sketcher.alias)
    if not real:
        steps = _cheapest(sketcher.low_passes(stop, turned=False), channel, spare)
        return Sketch(
            channel,
            steps,
            (-math.inf, math.inf),
            _one_filter(sketcher, stop or sketcher.alias),
            True,
        )

    clearance = channel.clearance_for(tuning_range)
    spare["center_freq" if tuning_range is None else "center_freq or tuning_range"] = (
        2 * clearance - channel.bandwidth
    )
    mirror = 2 * clearance / rate - sketcher.half
    reach = min(mirror, stop or sketcher.alias)
    ways = sketcher.hilbert_first(clearance / rate, stop) + sketcher.low_passes(reach, turned=True)
    steps = _cheapest(ways, channel, spare)
    if not steps[0].hilbert and reach < mirror:
        clearance = (
            (reach + sketcher.half) / 2 * rate
        )  # the mirror may come as near as the stop band
    return Sketch(
        channel, steps, channel.range_with(clearance), _one_filter(sketcher, reach), False
    )


def downconverter(
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    decimation: int = 2,
    attenuation_db: float = 80,
    *,
    transition_width: float | None = None,
    tuning_range: tuple[float, float] | None = None,
    real: bool = True,
) -> Plan:
    """The cheapest plan that keeps the downconverter's promises. `real=False` is for I/Q input."""
    return sketch_downconverter(
        samp_rate,
        center_freq,
        bandwidth,
        decimation,
        attenuation_db,
        transition_width=transition_width,
        tuning_range=tuning_range,
        real=real,
    ).design()


def sketch_front_end(
    samp_rate: float, bandwidth: float, decimation: int, attenuation_db: float, *, real: bool
) -> Sketch:
    """A tuner's first stages: flat to 0.02 dB and free of aliases within `bandwidth`, at any
    centre. A real input's mirror image is a signal like any other, for the tuner to remove.
    """
    channel = Channel(samp_rate, 0, bandwidth, decimation, attenuation_db, real)
    sketcher = Sketcher(channel, FRONT_END_RIPPLE)
    spare = {"bandwidth": samp_rate / decimation - bandwidth}
    steps = _cheapest(sketcher.low_passes(None, turned=real), channel, spare)
    mixer = _one_filter(sketcher, sketcher.alias)
    return Sketch(channel, steps, (-math.inf, math.inf), mixer, not real)


def sketch_upconverter(
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    interpolation: int,
    attenuation_db: float,
    *,
    real: bool = True,
) -> Sketch:
    """Raises what `upconverter` would, without designing."""
    channel = Channel.checked(
        samp_rate,
        center_freq,
        bandwidth,
        ("interpolation", interpolation),
        attenuation_db,
        real=real,
    )
    sketcher = Sketcher(channel, _UPCONVERTER_RIPPLE)
    spare = {"bandwidth": channel.samp_rate / channel.factor - channel.bandwidth}
    steps = _cheapest([sketcher.by_primes()], channel, spare)
    return Sketch(
        channel,
        steps,
        channel.range_with(channel.bandwidth / 2) if real else (-math.inf, math.inf),
        _one_filter(sketcher, sketcher.alias),
        True,
    )


def upconverter(
    samp_rate: float,
    center_freq: float,
    bandwidth: float,
    interpolation: int = 2,
    attenuation_db: float = 80,
    *,
    real: bool = True,
) -> Plan:
    """The interpolating stages that leave every image of the channel `attenuation_db` down.
    `real=False` is for I/Q output.
    """
    return sketch_upconverter(
        samp_rate, center_freq, bandwidth, interpolation, attenuation_db, real=real
    ).design()
