# SPDX-License-Identifier: GPL-3.0-or-later
"""What the panel knows of each of the Receiver's modes."""

from typing import NamedTuple

from .. import units
from ..hilbert_python import MODES as BANDWIDTHS


class Mode(NamedTuple):
    name: str
    summary: str
    step: float  # of its grid, in Hz
    widest: float  # the passband to which its edges can be dragged, in Hz
    side: int = 0  # of the dial, on which a single sideband lies

    @property
    def bandwidth(self) -> float:
        return BANDWIDTHS[self.name]

    def check(self, width: float) -> None:
        """An input of this width may cut a passband short, which only spoils a broadcast."""
        if self.name == "wfm" and width < self.bandwidth:
            raise ValueError(
                f"mode 'wfm' needs an input {units.radio(self.bandwidth)} wide, "
                f"and this one is {units.radio(width)} wide"
            )


MODES = {
    mode.name: mode
    for mode in (
        Mode("am", "AM", 1000, 20e3),
        Mode("sam", "Synchronous AM, for a carrier that fades", 1000, 20e3),
        Mode("lsb", "Lower sideband", 100, 10e3, side=-1),
        Mode("usb", "Upper sideband", 100, 10e3, side=1),
        Mode("cw", "Morse", 10, 3000),
        Mode("nfm", "Narrow FM, for two-way radio", 2500, 30e3),
        Mode("wfm", "Broadcast FM, in mono", 100e3, 200e3),
        Mode("fm", "Flat FM, as a decoder takes it", 2500, 200e3),
        Mode("pm", "Phase modulation", 2500, 200e3),
    )
}
SSB_LOW_CUT = 300.0  # Hz from the carrier to where speech begins


def rounded(freq: float, step: float) -> float:
    return float(round(freq / step) * step)
