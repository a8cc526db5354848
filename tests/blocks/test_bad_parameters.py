# SPDX-License-Identifier: GPL-3.0-or-later
"""Each refusal names the parameter, its value and what would work."""

import math
import re

import numpy as np
import pytest
from gnuradio import hilbert as h
from gnuradio.hilbert import design as d

TAPS = d.fir_window(31)

REFUSALS = [
    (lambda: d.fir(48000, 12000), r"low_edge is 12000 .* less than .*12000"),
    (lambda: d.fir(48000, 0), r"low_edge is 0 .* more than 0"),
    (lambda: d.fir(48000, 0.1), r"low_edge is 0.1 .*65535 taps; give at least 1.7"),
    (lambda: d.fir(-1, 10), r"samp_rate is -1; give .* above 0"),
    (lambda: d.fir(math.nan, 10), r"samp_rate is nan; give a finite"),
    (lambda: d.fir("48k", 10), r"samp_rate is '48k'"),
    (lambda: d.fir(48000, 300, 121), r"attenuation_db is 121; give 20 to 120"),
    (lambda: d.iir(48000, 300, -80), r"attenuation_db is -80; give 20 to 120"),
    (lambda: d.fir_equiripple(1, 0.1, 64), r"ntaps is 64; .*63 or 65"),
    (lambda: d.fir_window(10**9 + 1), r"ntaps is 1000000001; .* to 65535"),
    (lambda: d.fir_window(31, "hamm1ng"), r"window is 'hamm1ng'; .*'hamming'"),
    (lambda: d.halfband(1, 0.3, 31), r"pass_edge is 0.3 .*0.25"),
    (lambda: d.from_halfband(TAPS), r"taps .* no half-band .*0.5 at the centre"),
    (lambda: d.quantize(TAPS, 1), r"bits is 1; .*2 to 32"),
    (lambda: d.iir_elliptic(1, 0.1, 65), r"ncoefs is 65; .* to 64"),
    (lambda: d.iir_geometric(64), r"ncoefs is 64.* at most 5\d"),
    (lambda: h.analytic_fir_fc([]), r"taps has 0 .* 3 to 65535"),
    (lambda: h.analytic_fir_fc(TAPS[1:]), r"taps has 30 .* odd"),
    (lambda: h.analytic_fir_fc(-TAPS), r"opposite sign .*remez.* negate"),
    (lambda: h.analytic_fir_fc(abs(TAPS)), r"taps\[0\] is .* antisymmetric"),
    (lambda: h.analytic_fir_fc(0 * TAPS), r"taps are all 0"),
    (lambda: h.analytic_fir_fc([-1, math.nan, 1]), r"taps\[1\] is nan"),
    (lambda: h.analytic_fir_fc(np.pad(TAPS, 32753)), r"taps has 65537 .* at most 65535"),
    (lambda: h.analytic_fir_fc(TAPS, "fast"), r"method is 'fast'; .*'direct'"),
    (lambda: h.analytic_iir_fc([0.2, 1.0]), r"coefs\[1\] is 1; .* below 1 .*unstable"),
    (lambda: h.analytic_iir_fc([0.8, 0.2]), r"coefs\[1\] is 0.2 .* ascending"),
    (lambda: h.analytic_iir_fc([0.5] * 65), r"coefs has 65 .* 1 to 64"),
    (lambda: h.detector_cf("ssb", 1), r"mode is 'ssb'; .*'am', 'pm', 'fm'"),
    (lambda: h.detector_cf("fm", 0), r"samp_rate is 0; .* above 0"),
    (lambda: h.detector_cf("fm", 1).set_center_freq(math.inf), r"center_freq is inf"),
    (lambda: h.dc_restorer_ff(1), r"pole is 1; .* below 1"),
    (lambda: h.blanker_cc(0), r"samp_rate is 0; .* above 0"),
    (lambda: h.blanker_cc(48000, -3), r"threshold_db is -3; .* above 0"),
    (lambda: h.blanker_cc(48000).set_threshold_db(math.nan), r"threshold_db is nan; .* finite"),
    (
        lambda: h.downconverter_fc(48000, 12000, 6000, 8),
        r"bandwidth is 6000 .* less than 6000 Hz, or decimation 7",
    ),
    (
        lambda: h.downconverter_fc(48000, 23000, 4000),
        r"center_freq is 23000 .*Nyquist zone.* less than 22000",
    ),
    (lambda: h.downconverter_fc(48000, -5000, 4000), r"center_freq is -5000 .* more than 2000"),
    (lambda: h.downconverter_fc(48000, 2000.001, 4000), r"center_freq leaves 0.002 Hz .* leave 6"),
    (lambda: h.downconverter_fc(1e9, 1e8, 1, 65537), r"decimation is 65537; .* to 65536"),
    (lambda: h.downconverter_fc(48000, 12000, 100, 2.5), r"decimation is 2.5; .* whole"),
    (
        lambda: h.downconverter_fc(48000, 12000, 100, transition_width=0.01),
        r"transition_width leaves 0.01 Hz",
    ),
    (
        lambda: h.downconverter_fc(48000, 12000, 4000, tuning_range=(0, 9000)),
        r"tuning_range is 0 Hz.* more than 2000",
    ),
    (
        lambda: h.downconverter_fc(48000, 12000, 4000, tuning_range=5),
        r"tuning_range is 5; .*\(low, high\)",
    ),
    (lambda: h.upconverter_cf(48000, 12000, 100, 0), r"interpolation is 0; .* from 1"),
    (lambda: h.shifter_ff(48000, 300, method="weaver"), r"method is 'weaver'; .*'fir', 'iir'"),
    (lambda: h.shifter_ff(48000, 300, math.nan), r"freq is nan"),
    (lambda: h.ssb_modulator_fc(48000, "dsb"), r"sideband is 'dsb'; .*'usb', 'lsb'"),
    (
        lambda: h.ssb_modulator_fc(48000, "usb").set_sideband("dsb"),
        r"sideband is 'dsb'; .*'usb', 'lsb'",
    ),
    (lambda: h.ssb_modulator_ff(48000, "lsb", 1000), r"carrier is 1000 .* above 3000"),
    (
        lambda: h.ssb_demodulator_ff(48000, "usb", 9000).set_carrier(22000),
        r"carrier is 22000 .* below 21000",
    ),
    (lambda: h.ssb_demodulator_cf(4000, "usb"), r"high_edge is 3000 .*2000"),
    (lambda: h.ssb_demodulator_cf(48e6, "usb"), r"low_edge leaves 300 Hz .*'iir'"),
    (lambda: h.pll_fc(48000, 1000, 20000, 100), r"loop_bandwidth is 20000 .*stable.*4800"),
    (lambda: h.pll_fc(48000, 1000, 20, 100, 0), r"damping is 0; .* above 0"),
    (lambda: h.pll_fc(48000, 1000, 20, 1000), r"max_offset is 1000 .* at most 998"),
    (lambda: h.analytic([1j], 1, 0.1), r"x is complex128 .* real"),
    (lambda: h.kernel.analytic_fir_fc(TAPS).process(np.zeros((2, 2))), r"2 dimensions"),
    (lambda: h.kernel.analytic_fir_fc(TAPS).process([1j]), r"complex128; give float32"),
    (lambda: h.kernel.downconverter_sc(48000, 12000, 100).process([0.5]), r"float64; give int16"),
    (lambda: h.kernel.set_instruction_set("mmx"), r"'mmx'; this machine has \w+"),
]


@pytest.mark.parametrize(
    ("attempt", "message"), REFUSALS, ids=[re.sub(r"\W+", "-", m)[:30] for _, m in REFUSALS]
)
def test_a_bad_parameter_is_refused_with_advice(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_a_refused_change_leaves_the_block_as_it_was():
    block = h.analytic_fir_fc(TAPS)
    with pytest.raises(ValueError, match="opposite"):
        block.set_taps(-TAPS)
    assert np.array_equal(block.taps(), TAPS)
