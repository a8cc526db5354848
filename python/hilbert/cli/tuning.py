# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel that `demod` listens to: as the user gave it, or as found in the recording."""

from collections.abc import Callable
from dataclasses import dataclass

from . import console
from .carrier import Survey
from .files import Recording
from .spectrum import Spectrum

SSB_LOW_EDGE, SSB_WIDTH = 300.0, 2700.0
_VOICE_WIDTH = 6000.0


@dataclass(frozen=True)
class Tuning:
    carrier: float
    bandwidth: float
    offset: float = 0  # from the carrier to the middle of the channel

    @property
    def middle(self) -> float:
        return self.carrier + self.offset


def _nothing_found(recording: Recording) -> ValueError:
    return ValueError(f"found no carrier in {recording.name}; give --center")


def _sideband(
    mode: str,
    center: float | None,
    bandwidth: float | None,
    recording: Recording,
    survey: Callable[[], Survey],
) -> Tuning:
    sign, width = 1 if mode == "usb" else -1, bandwidth or SSB_WIDTH
    if center is None:
        if (band := survey().band()) is None:
            raise _nothing_found(recording)
        inner, outer = band[::sign]
        at_zero = -SSB_LOW_EDGE < sign * inner <= 1500 and sign * outer > 0
        center = 0.0 if at_zero else float(round(inner - sign * SSB_LOW_EDGE))
        console.note(
            f"carrier: {center:.10g} Hz, a guess from the band's edge; if the pitch is off, "
            "give --center"
        )
    return Tuning(center, width, sign * (SSB_LOW_EDGE + width / 2))


def _widest(recording: Recording, carrier: float) -> float:
    """The most that leaves room for a transition a quarter as wide."""
    nyquist = recording.rate / 2
    return (
        1.3 * nyquist if recording.is_complex else 1.6 * min(carrier % nyquist, -carrier % nyquist)
    )


def choose(
    mode: str,
    center: float | None,
    bandwidth: float | None,
    recording: Recording,
    spectrum: Callable[[], Spectrum],
) -> Tuning:
    """`spectrum` is called only if something is left to find."""

    def survey() -> Survey:
        return Survey(spectrum(), real=not recording.is_complex)

    if mode in ("usb", "lsb"):
        return _sideband(mode, center, bandwidth, recording, survey)
    nyquist = recording.rate / 2
    if center is None:
        margin = min(0.51 * (bandwidth or 0), nyquist / 2) + nyquist / 1000
        low, high = (-nyquist, nyquist) if recording.is_complex else (margin, nyquist - margin)
        if (center := survey().carrier(mode, low, high)) is None:
            raise _nothing_found(recording)
        console.note(f"carrier: {center:.2f} Hz, found in the spectrum (--center sets another)")
    if bandwidth is None:
        widest = _widest(recording, center)
        if widest <= 0:
            raise ValueError(
                f"--center is {center:.10g} Hz, where a real signal has no channel; "
                f"give more than 0 and less than {nyquist:.10g} Hz, or --iq"
            )
        folded = (center + nyquist) % recording.rate - nyquist
        seen, where = survey(), folded if recording.is_complex else abs(folded)
        found = 2.4 * seen.half_width(where)
        if mode == "fm":  # its faint skirts are not worth the clicks that their noise brings
            found = min(found, 4 * seen.carson_half_width(where))
        if found < recording.rate / 200:  # no sidebands to be seen: they may be under the noise
            found = max(_VOICE_WIDTH, recording.rate / 200)
        bandwidth = float(f"{min(found, widest):.3g}")
        console.note(f"bandwidth: {bandwidth:.10g} Hz (--bandwidth sets another)")
    return Tuning(center, bandwidth)
