# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block's kernel as a streaming object, with the block's name and arguments.

`process(array)` takes the next samples and returns their output, without holding the GIL.
`reset()` sets the state to zero.
"""

from .hilbert_python import kernel as _native
from .specified import Downconverter, Loop, Shifter, Ssb, Upconverter

instruction_sets = _native.instruction_sets
instruction_set = _native.instruction_set
set_instruction_set = _native.set_instruction_set

analytic_fir_fc = _native.analytic_fir_fc
analytic_iir_fc = _native.analytic_iir_fc
detector_cf = _native.detector_cf
detector_ff = _native.detector_ff
dc_restorer_ff = _native.dc_restorer_ff
pll_cc = _native.pll_cc


class downconverter_fc(Downconverter, _native.downconverter_fc):
    """Takes floats."""


class downconverter_sc(Downconverter, _native.downconverter_sc):
    """Takes int16."""


class downconverter_bc(Downconverter, _native.downconverter_bc):
    """Takes int8."""


class downconverter_cc(Downconverter, _native.downconverter_cc):
    """Takes complex samples."""

    _real = False


class upconverter_cf(Upconverter, _native.upconverter_cf):
    """Returns `interpolation` floats for each complex sample."""


class shifter_ff(Shifter, _native.shifter_ff):
    """`tune(freq, phase)` changes it between calls."""


class ssb_modulator_fc(Ssb, _native.ssb_modulator_fc):
    """`tune(sideband, carrier)` changes it between calls, as in all four."""

    _real, _demodulator = False, False


class ssb_modulator_ff(Ssb, _native.ssb_modulator_ff):
    _real, _demodulator = True, False


class ssb_demodulator_cf(Ssb, _native.ssb_demodulator_cf):
    _real, _demodulator = False, True


class ssb_demodulator_ff(Ssb, _native.ssb_demodulator_ff):
    _real, _demodulator = True, True


class pll_fc(Loop, _native.pll_fc):
    """Returns the oscillator."""
