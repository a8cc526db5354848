# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel that `demod` listens to: as the user gave it, or as found in the recording."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import units
from ..signals import Signal, voice_carrier
from . import console
from .reading import Recording
from .spectrum import Spectrum

SSB_LOW_EDGE, SSB_WIDTH = 300.0, 2700.0
CW_WIDTH = 500.0
_VOICE_WIDTH = 6000.0
_TONE_WIDTH = 100.0  # a signal narrower than this shows no sidebands


@dataclass(frozen=True)
class Tuning:
    carrier: float
    bandwidth: float
    offset: float = 0  # from the carrier to the middle of the channel

    @property
    def middle(self) -> float:
        return self.carrier + self.offset


def _strongest(recording: Recording, spectrum: Spectrum, margin: float = 0) -> Signal:
    """In a real input, it must lie `margin` inside the band."""
    for signal in spectrum.band.signals + spectrum.band.doubtful:
        if recording.is_complex or margin <= signal.freq <= recording.rate / 2 - margin:
            return signal
    raise ValueError(f"found no carrier in {recording.name}; give --center")


def _on_the_dial(recording: Recording, carrier: float) -> str:
    centre = recording.input_freq
    return f" ({units.radio(round(centre + carrier))})" if centre else ""


def _is_tone(signal: Signal, spectrum: Spectrum) -> bool:
    return signal.high - signal.low < max(_TONE_WIDTH, 8 * spectrum.survey.step)


def _voice_band(strongest: Signal, spectrum: Spectrum) -> tuple[float, float]:
    """Its edges. Tones, and the harmonics of a faint voice, are listed apart and joined here."""
    low, high = strongest.low, strongest.high
    if high - low < SSB_WIDTH / 2:
        for other in spectrum.band.signals:
            fits = max(high, other.high) - min(low, other.low) < SSB_WIDTH
            if fits and other.level_db > strongest.level_db - 20:
                low, high = min(low, other.low), max(high, other.high)
    return low, high


def _sideband_carrier(sign: int, recording: Recording, spectrum: Spectrum) -> float:
    strongest = _strongest(recording, spectrum)
    band, is_tone = _voice_band(strongest, spectrum), _is_tone(strongest, spectrum)
    inner, outer = band[::sign]
    candidates = round(inner) - sign * np.arange(-150.0, 900)
    reach = (inner, inner + sign * min(abs(outer - inner), SSB_WIDTH))[::sign]
    carrier = voice_carrier(
        () if is_tone else recording.preview(),
        recording.rate,
        recording.is_complex,
        (reach[0], reach[1]),
        candidates,
    )
    how = "from the voice's harmonics (--center sets another)"
    if carrier is None:
        # A recording that is already tuned has its carrier on 0 Hz.
        at_zero = -SSB_LOW_EDGE < sign * inner <= (1500 if is_tone else 800) and sign * outer > 0
        carrier = 0.0 if at_zero else float(round(inner - sign * SSB_LOW_EDGE))
        how = "a guess from the band's edge; if the pitch is off, give --center"
    console.note(f"carrier: {carrier:.10g} Hz{_on_the_dial(recording, carrier)}, {how}")
    return carrier


def _widest(recording: Recording, carrier: float) -> float:
    """The most that leaves room for a transition a quarter as wide."""
    nyquist = recording.rate / 2
    return (
        1.3 * nyquist if recording.is_complex else 1.6 * min(carrier % nyquist, -carrier % nyquist)
    )


def _width(carrier: float, spectrum: Spectrum) -> float:
    """That of the signal at `carrier`, with room for its skirts where no neighbour needs it."""
    signals = spectrum.band.signals or spectrum.band.doubtful
    slack = max(_TONE_WIDTH / 2, 2 * spectrum.survey.step)
    here = next((each for each in signals if each.low - slack < carrier < each.high + slack), None)
    # With no sidebands to be seen, they may be under the noise.
    least, width = 2 * slack, max(_VOICE_WIDTH, spectrum.survey.rate / 200)
    if here:
        half = max(carrier - here.low, here.high - carrier)
        least = max(least, 2.1 * half)
        if not _is_tone(here, spectrum):
            width = min(4 * half, 2.4 * max(carrier - here.extent[0], here.extent[1] - carrier))
    for other in signals:
        distance = max(other.low - carrier, carrier - other.high)
        if here and distance > least / 2 and other.level_db > here.level_db - 30:
            width = min(width, distance / 0.75)  # the transition ends there
    return max(width, least)


def choose(
    mode: str,
    center: float | None,
    bandwidth: float | None,
    recording: Recording,
    spectrum: Callable[[], Spectrum],
) -> Tuning:
    """`spectrum` is called only if something is left to find."""
    if mode in ("usb", "lsb"):
        sign, width = 1 if mode == "usb" else -1, bandwidth or SSB_WIDTH
        if center is None:
            center = _sideband_carrier(sign, recording, spectrum())
        return Tuning(center, width, sign * (SSB_LOW_EDGE + width / 2))
    if mode == "cw":
        bandwidth = bandwidth or CW_WIDTH
    nyquist = recording.rate / 2
    if center is None:
        margin = min(0.51 * (bandwidth or 0), nyquist / 2) + nyquist / 1000
        center = _strongest(recording, spectrum(), margin).freq
        console.note(
            f"carrier: {round(center, 2) + 0:.2f} Hz{_on_the_dial(recording, center)}, "
            "found in the spectrum (--center sets another)"
        )
    if bandwidth is None:
        widest = _widest(recording, center)
        if widest <= 0:
            raise ValueError(
                f"--center is {center:.10g} Hz, where a real signal has no channel; "
                f"give more than 0 and less than {nyquist:.10g} Hz, or --iq"
            )
        folded = (center + nyquist) % recording.rate - nyquist
        found = _width(folded if recording.is_complex else abs(folded), spectrum())
        bandwidth = float(f"{min(found, widest):.3g}")
        console.note(f"bandwidth: {bandwidth:.10g} Hz (--bandwidth sets another)")
    return Tuning(center, bandwidth)
