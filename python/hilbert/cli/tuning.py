# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel that `demod` listens to: as the user gave it, or as found in the recording."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import units
from ..recordings.encodings import Array
from ..signals import Signal, voice_carriers
from . import console, doubts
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

    @property
    def edges(self) -> tuple[float, float]:
        return self.middle - self.bandwidth / 2, self.middle + self.bandwidth / 2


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
    for other in spectrum.band.signals:
        touches = other.extent[0] <= strongest.extent[1] and strongest.extent[0] <= other.extent[1]
        if touches and other.level_db > strongest.level_db - 4:  # voices that overlap
            low, high = min(low, other.low), max(high, other.high)
    return low, high


def _power_below(spectrum: Spectrum, freqs: Array, low: float, high: float) -> Array:
    """The share of the power from `low` to `high` that is below each of `freqs`, DC apart."""
    survey = spectrum.survey
    counts = (low <= survey.freqs) & (survey.freqs <= high) & (abs(survey.freqs) > 2 * survey.step)
    powers = np.cumsum(np.maximum(survey.power - spectrum.band.floor, 0) * counts)
    return np.interp(freqs, survey.freqs, powers / max(powers[-1], 1e-300))


def _sideband_carriers(sign: int, recording: Recording, spectrum: Spectrum) -> list[float]:
    """That of the strongest signal, and that of a voice which overlaps it and is nearly as loud."""
    strongest = _strongest(recording, spectrum)
    (low, high), is_tone = _voice_band(strongest, spectrum), _is_tone(strongest, spectrum)
    inner, outer = (low, high)[::sign]
    # The band may be two voices that overlap, and then the louder one's carrier may lie inside it.
    width = min(high - low, 2 * SSB_WIDTH)
    candidates = round(inner) + sign * np.arange(-900.0, max(width - SSB_WIDTH / 2, 150))
    reach = sorted([inner, inner + sign * width])
    below = _power_below(spectrum, candidates, low, high)
    odds = np.minimum(1.25 * (1 - below if sign > 0 else below), 1)
    carriers = voice_carriers(
        () if is_tone else recording.preview(),
        recording.rate,
        recording.is_complex,
        (reach[0], reach[1]),
        candidates,
        odds,
    )
    how = "from the voice's harmonics (--center sets another)"
    if not carriers:
        # A recording that is already tuned has its carrier on 0 Hz.
        at_zero = -SSB_LOW_EDGE < sign * inner <= (1500 if is_tone else 800) and sign * outer > 0
        carriers = [0.0 if at_zero else float(round(inner - sign * SSB_LOW_EDGE))]
        how = "a guess from the band's edge; if the pitch is off, give --center"
    console.note(f"carrier: {carriers[0]:.10g} Hz{_on_the_dial(recording, carriers[0])}, {how}")
    return carriers


def _widest(recording: Recording, carrier: float) -> float:
    """The most that leaves room for a transition a quarter as wide."""
    nyquist = recording.rate / 2
    return (
        1.3 * nyquist if recording.is_complex else 1.6 * min(carrier % nyquist, -carrier % nyquist)
    )


def _width(carrier: float, spectrum: Spectrum) -> float:
    """That of the signal at `carrier`, with room for its skirts where no neighbour needs it."""
    band = spectrum.band
    slack = max(_TONE_WIDTH / 2, 2 * spectrum.survey.step)
    signals = band.signals or band.doubtful
    here = next((each for each in signals if each.low - slack < carrier < each.high + slack), None)
    # With no sidebands to be seen, they may be under the noise.
    width = max(_VOICE_WIDTH, spectrum.survey.rate / 200)
    if here is None:
        return width
    half = max(carrier - here.low, here.high - carrier)
    least = max(2 * slack, 2.1 * half)
    faintest_db = here.level_db - 20  # beside a bare carrier, fainter things may be its sidebands
    if not _is_tone(here, spectrum):
        faintest_db = here.level_db - 30
        skirts = 2.4 * max(carrier - here.extent[0], here.extent[1] - carrier)
        width = max(min(3 * half, skirts), least)
    for other in band.signals + ([band.spike] if band.spike and band.signals else []):
        if other is here or other.level_db < faintest_db:
            continue
        distance = max(other.low - carrier, carrier - other.high)
        width = min(width, max(distance / 0.75, least))  # the transition ends there
        if slack < distance < 0.7 * width and other.level_db > here.level_db - doubts.HARMFUL_DB:
            # It is better to lose the signal's skirts than to let this in.
            edges = carrier + distance / 0.7 * np.array([-0.5, 0.5])
            if np.ptp(_power_below(spectrum, edges, here.low, here.high)) > 0.96:
                width = distance / 0.7
    return width


def _say_the_first(*lines: str) -> None:
    if lines:
        console.note(f"in doubt: {lines[0]}")


def _sideband(sign: int, width: float, recording: Recording, spectrum: Spectrum) -> Tuning:
    carrier, *others = _sideband_carriers(sign, recording, spectrum)
    found = Tuning(carrier, width, sign * (SSB_LOW_EDGE + width / 2))
    rivals = doubts.rivals(spectrum.band, *found.edges)
    guesses = [(rival.low, rival.high)[sign < 0] - sign * SSB_LOW_EDGE for rival in rivals]
    _say_the_first(
        *(f"another voice overlaps this one; --center {other:.10g} takes that" for other in others),
        *(f"another signal is about as strong; try --center {round(guess)}" for guess in guesses),
        *doubts.spike(spectrum.band, carrier, *found.edges),
    )
    return found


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
            return _sideband(sign, width, recording, spectrum())
        return Tuning(center, width, sign * (SSB_LOW_EDGE + width / 2))
    if mode == "cw":
        bandwidth = bandwidth or CW_WIDTH
    if center is not None and bandwidth is not None:
        return Tuning(center, bandwidth)
    nyquist, is_found = recording.rate / 2, center is None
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
    channel, band = Tuning(center, bandwidth), spectrum().band
    rivals = doubts.rivals(band, *channel.edges) if is_found else ()
    _say_the_first(
        *doubts.other_half(band, *channel.edges),
        *(
            f"another signal is about as strong; --center {round(x.freq)} takes that"
            for x in rivals
        ),
        *doubts.spike(band, center, *channel.edges),
    )
    return channel
