# SPDX-License-Identifier: GPL-3.0-or-later
"""What lets the examples run with no radio, no recording and no sound card."""

from .air import CENTER_FREQ, SAMP_RATE, STATIONS, adc_tones, band_samples
from .devices import band, recording, speaker, two_way_recording

__all__ = ["CENTER_FREQ", "SAMP_RATE", "STATIONS", "adc_tones", "band", "band_samples", "speaker"]
__all__ += ["recording", "two_way_recording"]
