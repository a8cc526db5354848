# SPDX-License-Identifier: GPL-3.0-or-later
"""Each block's kernel as a streaming object, with the block's name and arguments.

`process(array)` takes the next samples and returns their output, without holding the GIL.
`reset()` sets the state to zero.
"""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike, NDArray

from . import hilbert_python as native
from .constructors import analytic, blanker, converters, radios

instruction_sets = native.instruction_sets
instruction_set = native.instruction_set
set_instruction_set = native.set_instruction_set


class _Rows:
    _listed: bool
    _process: Callable[..., NDArray[Any]]

    def process(self, samples: ArrayLike) -> NDArray[Any]:
        """Takes the next samples. For a list of frequencies, it returns (channel, sample), or if
        packed (sample, channel).
        """
        return self._process(samples) if self._listed else self._process(samples).ravel()


class analytic_fir_fc(analytic.AnalyticFir, native.kernel_analytic_fir_fc):
    """A real signal as I/Q, with its image removed by a linear-phase filter."""


class analytic_iir_fc(analytic.AnalyticIir, native.kernel_analytic_iir_fc):
    """A real signal as I/Q, by two all-pass filters: little delay, but no linear phase."""


class detector_cf(analytic.IqDetector, native.kernel_detector_cf):
    """The envelope, phase or frequency of an I/Q signal."""


class detector_ff(analytic.RealDetector, native.kernel_detector_ff):
    """The envelope, phase or frequency of a real signal."""


class dc_restorer_ff(analytic.DcRestorer, native.kernel_dc_restorer_ff):
    """Removes DC, such as the carrier's share of an envelope."""


class iq_balance_cc(analytic.IqBalance, native.kernel_iq_balance_cc):
    """Finds the gain, phase and skew of Q against I, and removes the images that they cause."""


class blanker_cc(blanker.Blanker, native.kernel_blanker_cc):
    """Repairs the samples that impulses have hit, and only delays the rest."""


class shifter_ff(analytic.Shifter, native.kernel_shifter_ff):
    """Adds the same Hz to every frequency in a real signal, and the same angle to every phase."""


class ssb_modulator_fc(analytic.SsbModulator, native.kernel_ssb_modulator_fc):
    """Audio to one sideband, as I/Q."""


class ssb_modulator_ff(analytic.SsbModulator, native.kernel_ssb_modulator_ff):
    """Audio to one sideband of a real carrier."""


class ssb_demodulator_cf(analytic.SsbDemodulator, native.kernel_ssb_demodulator_cf):
    """One sideband of an I/Q signal to audio."""


class ssb_demodulator_ff(analytic.SsbDemodulator, native.kernel_ssb_demodulator_ff):
    """One sideband of a real signal to audio."""


class pll_cc(analytic.Pll, native.kernel_pll_cc):
    """An oscillator of magnitude 1, locked to the carrier in an I/Q signal."""


class pll_fc(analytic.Pll, native.kernel_pll_fc):
    """An oscillator of magnitude 1, locked to the carrier in a real signal."""


class downconverter_cc(converters.Downconverter, native.kernel_downconverter_cc):
    """One channel of an I/Q signal, as I/Q at a lower rate."""


class downconverter_fc(converters.Downconverter, native.kernel_downconverter_fc):
    """One channel of a real signal, as I/Q at a lower rate."""


class downconverter_sc(converters.Downconverter, native.kernel_downconverter_sc):
    """One channel of a real int16 signal, as I/Q at a lower rate."""


class downconverter_bc(converters.Downconverter, native.kernel_downconverter_bc):
    """One channel of a real int8 signal, as I/Q at a lower rate."""


class upconverter_cc(converters.Upconverter, native.kernel_upconverter_cc):
    """I/Q onto any centre, negative too, in faster I/Q."""


class upconverter_cf(converters.Upconverter, native.kernel_upconverter_cf):
    """I/Q onto a carrier in a faster real signal."""


class tuner_cc(_Rows, radios.Tuner, native.kernel_tuner_cc):
    """Channels of an I/Q signal, as I/Q at an exact rate and without neighbours."""


class tuner_fc(_Rows, radios.Tuner, native.kernel_tuner_fc):
    """Channels of a real signal, as I/Q at an exact rate and without neighbours."""


class tuner_sc(_Rows, radios.Tuner, native.kernel_tuner_sc):
    """Channels of a real int16 signal, as I/Q at an exact rate and without neighbours."""


class tuner_bc(_Rows, radios.Tuner, native.kernel_tuner_bc):
    """Channels of a real int8 signal, as I/Q at an exact rate and without neighbours."""


class receiver_cf(_Rows, radios.Receiver, native.kernel_receiver_cf):
    """Stations in an I/Q signal as audio: it tunes, filters, demodulates and levels."""


class receiver_ff(_Rows, radios.Receiver, native.kernel_receiver_ff):
    """Stations in a real signal as audio: it tunes, filters, demodulates and levels."""


class receiver_sf(_Rows, radios.Receiver, native.kernel_receiver_sf):
    """Stations in a real int16 signal as audio: it tunes, filters, demodulates and levels."""


class receiver_bf(_Rows, radios.Receiver, native.kernel_receiver_bf):
    """Stations in a real int8 signal as audio: it tunes, filters, demodulates and levels."""
