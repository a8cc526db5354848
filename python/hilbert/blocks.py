# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that are made from a specification. Their arguments are in `specified`."""

from . import hilbert_python as native
from .specified import Downconverter, Loop, Shifter, Ssb, Upconverter


class downconverter_fc(Downconverter, native.downconverter_fc):
    """One channel of a real signal, as I/Q at a lower rate."""


class downconverter_sc(Downconverter, native.downconverter_sc):
    """As `downconverter_fc`, from int16. Full scale becomes 1."""


class downconverter_bc(Downconverter, native.downconverter_bc):
    """As `downconverter_fc`, from int8. Full scale becomes 1."""


class downconverter_cc(Downconverter, native.downconverter_cc):
    """One channel of an I/Q signal. It tunes anywhere, to negative frequencies too."""

    _real = False


class upconverter_cf(Upconverter, native.upconverter_cf):
    """I/Q onto a carrier in a real signal. `samp_rate` is the real side's."""


class shifter_ff(Shifter, native.shifter_ff):
    """Shifts every frequency of a real signal by `freq` Hz and every phase by `phase`."""


class ssb_modulator_fc(Ssb, native.ssb_modulator_fc):
    """Audio to one sideband, as I/Q."""

    _real, _demodulator = False, False


class ssb_modulator_ff(Ssb, native.ssb_modulator_ff):
    """Audio to one sideband of a real carrier."""

    _real, _demodulator = True, False


class ssb_demodulator_cf(Ssb, native.ssb_demodulator_cf):
    """One sideband of an I/Q signal to audio."""

    _real, _demodulator = False, True


class ssb_demodulator_ff(Ssb, native.ssb_demodulator_ff):
    """One sideband of a real signal to audio."""

    _real, _demodulator = True, True


class pll_fc(Loop, native.pll_fc):
    """A unit oscillator locked to a real signal; optionally its phase error and frequency."""
