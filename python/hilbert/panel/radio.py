# SPDX-License-Identifier: GPL-3.0-or-later
"""The Soapy source that a panel retunes."""

import math
from typing import Any

from .. import units
from .modes import MODES, rounded


class Radio:
    """The first channel of a gr-soapy `source`, which runs at `rate`."""

    def __init__(self, source: Any, rate: float) -> None:
        if not hasattr(source, "get_frequency_range"):
            raise ValueError(f"radio is {source!r}; give a Soapy source, or None")
        self.source = source
        ranges = source.get_frequency_range(0)
        self.lowest: float = min((each.minimum() for each in ranges), default=0)
        self.highest: float = max((each.maximum() for each in ranges), default=math.inf)
        # The dial is kept clear of the spike at 0 Hz, with room for a broadcast beyond it.
        room = (rate - MODES["wfm"].bandwidth) / 2
        self._offset = rounded(room if 0 < room < rate / 4 else rate / 4, 1000)

    def check(self, freq: float) -> None:
        if not self.lowest <= freq <= self.highest:
            raise ValueError(
                f"{units.radio(freq)} is beyond the radio, which tunes from "
                f"{units.radio(self.lowest)} to {units.radio(self.highest)}"
            )

    def tune_beside(self, dial: float, side: int = 1) -> float:
        """Puts the dial above (1) or below (-1) the middle of the band, and returns the middle."""
        middle = dial - side * self._offset
        if not self.lowest <= middle <= self.highest:
            middle = min(max(dial + side * self._offset, self.lowest), self.highest)
        try:
            self.source.set_frequency(0, middle)
        except RuntimeError as error:
            raise ValueError(f"the radio would not tune to {units.radio(dial)}: {error}") from error
        return float(self.source.get_frequency(0))
