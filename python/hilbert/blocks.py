# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks. A suffix gives the input's type and then the output's: c is complex, f float,
s int16 and b int8. Integers are scaled so that full scale is 1.
"""

from . import hilbert_python as native
from .constructors import analytic, blanker, converters, radios


class analytic_fir_fc(analytic.AnalyticFir, native.analytic_fir_fc):
    """A real signal as I/Q, with its image removed by a linear-phase filter."""


class analytic_iir_fc(analytic.AnalyticIir, native.analytic_iir_fc):
    """A real signal as I/Q, by two all-pass filters: little delay, but no linear phase."""


class detector_cf(analytic.IqDetector, native.detector_cf):
    """The envelope, phase or frequency of an I/Q signal."""


class detector_ff(analytic.RealDetector, native.detector_ff):
    """The envelope, phase or frequency of a real signal."""


class dc_restorer_ff(analytic.DcRestorer, native.dc_restorer_ff):
    """Removes DC, such as the carrier's share of an envelope."""


class iq_balance_cc(analytic.IqBalance, native.iq_balance_cc):
    """Finds the gain, phase and skew of Q against I, and removes the images that they cause."""


class blanker_cc(blanker.Blanker, native.blanker_cc):
    """Repairs the samples that impulses have hit, and only delays the rest."""


class shifter_ff(analytic.Shifter, native.shifter_ff):
    """Adds the same Hz to every frequency in a real signal, and the same angle to every phase."""


class ssb_modulator_fc(analytic.SsbModulator, native.ssb_modulator_fc):
    """Audio to one sideband, as I/Q."""


class ssb_modulator_ff(analytic.SsbModulator, native.ssb_modulator_ff):
    """Audio to one sideband of a real carrier."""


class ssb_demodulator_cf(analytic.SsbDemodulator, native.ssb_demodulator_cf):
    """One sideband of an I/Q signal to audio."""


class ssb_demodulator_ff(analytic.SsbDemodulator, native.ssb_demodulator_ff):
    """One sideband of a real signal to audio."""


class pll_cc(analytic.Pll, native.pll_cc):
    """An oscillator of magnitude 1, locked to the carrier in an I/Q signal."""


class pll_fc(analytic.Pll, native.pll_fc):
    """An oscillator of magnitude 1, locked to the carrier in a real signal."""


class downconverter_cc(converters.Downconverter, native.downconverter_cc):
    """One channel of an I/Q signal, as I/Q at a lower rate."""


class downconverter_fc(converters.Downconverter, native.downconverter_fc):
    """One channel of a real signal, as I/Q at a lower rate."""


class downconverter_sc(converters.Downconverter, native.downconverter_sc):
    """One channel of a real int16 signal, as I/Q at a lower rate."""


class downconverter_bc(converters.Downconverter, native.downconverter_bc):
    """One channel of a real int8 signal, as I/Q at a lower rate."""


class upconverter_cc(converters.Upconverter, native.upconverter_cc):
    """I/Q onto any centre, negative too, in faster I/Q."""


class upconverter_cf(converters.Upconverter, native.upconverter_cf):
    """I/Q onto a carrier in a faster real signal."""


class tuner_cc(radios.Tuner, native.tuner_cc):
    """Channels of an I/Q signal, as I/Q at an exact rate and without neighbours."""


class tuner_fc(radios.Tuner, native.tuner_fc):
    """Channels of a real signal, as I/Q at an exact rate and without neighbours."""


class tuner_sc(radios.Tuner, native.tuner_sc):
    """Channels of a real int16 signal, as I/Q at an exact rate and without neighbours."""


class tuner_bc(radios.Tuner, native.tuner_bc):
    """Channels of a real int8 signal, as I/Q at an exact rate and without neighbours."""


class receiver_cf(radios.Receiver, native.receiver_cf):
    """Stations in an I/Q signal as audio: it tunes, filters, demodulates and levels."""


class receiver_ff(radios.Receiver, native.receiver_ff):
    """Stations in a real signal as audio: it tunes, filters, demodulates and levels."""


class receiver_sf(radios.Receiver, native.receiver_sf):
    """Stations in a real int16 signal as audio: it tunes, filters, demodulates and levels."""


class receiver_bf(radios.Receiver, native.receiver_bf):
    """Stations in a real int8 signal as audio: it tunes, filters, demodulates and levels."""
