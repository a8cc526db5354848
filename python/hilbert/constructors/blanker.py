# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise blanker's constructor."""

from .base import Constructor


class Blanker(Constructor):
    def __init__(self, samp_rate: float, threshold_db: float = 14.0) -> None:
        """
        samp_rate: in S/s
        threshold_db: how far an impulse must stand above the noise, with the stations cancelled
        """
        self._make(samp_rate, threshold_db)
