# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a channel that `demod` chose could as well have been another, and what settles it."""

from collections.abc import Iterator

from ..signals import Band, Signal

HARMFUL_DB = 12  # a stranger that is less than this far down spoils the detector's work
_RIVAL_DB = 1.5  # a fade or a pause would put a signal this much weaker first


def heard(band: Band, low: float, high: float) -> Signal | None:
    """The strongest signal that reaches into the channel from `low` to `high` Hz."""
    return next((each for each in band.signals if each.low < high and low < each.high), None)


def spike(band: Band, carrier: float, low: float, high: float) -> Iterator[str]:
    here = heard(band, low, high)
    if here and band.spike and band.spike.level_db > here.level_db - HARMFUL_DB:
        slope = (high - low) / 10  # of the filter, where the spike is not yet far down
        if not low - slope < 0 < high + slope:
            return
        what = f"a DC spike of {band.spike.level_db:.0f} dBFS is in the channel"
        if low < carrier < high:
            room = abs(carrier) / 0.75
        else:  # a sideband, which starts at the edge that is nearer to its carrier
            room = (-low if carrier < low else high) / 1.25
        if room > (high - low) / 5:
            yield f"{what}; --bandwidth {room:.0f} leaves it out, but may cut the signal"
        else:
            yield f"{what}; if it is the station's carrier, give --center 0"


def other_half(band: Band, low: float, high: float) -> Iterator[str]:
    for pair in band.pairs:
        first, last = pair[0].low, pair[1].high
        if heard(band, low, high) in pair and (first < low or high < last):
            both = f"--center {round((first + last) / 2)} --bandwidth {round(1.1 * (last - first))}"
            yield f"the signal beside this one may be part of it; {both} takes both"


def rivals(band: Band, low: float, high: float) -> Iterator[Signal]:
    """Those outside the channel that are about as strong as what is in it."""
    here = heard(band, low, high)
    for other in band.signals:
        is_apart = other is not here and not low < other.freq < high
        if here and is_apart and abs(other.level_db - here.level_db) < _RIVAL_DB:
            yield other
