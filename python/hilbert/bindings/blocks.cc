// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/hilbert/analytic_fir_fc.h>
#include <gnuradio/hilbert/analytic_iir_fc.h>
#include <gnuradio/hilbert/dc_restorer_ff.h>
#include <gnuradio/hilbert/detector.h>
#include <gnuradio/hilbert/downconverter.h>
#include <gnuradio/hilbert/pll.h>
#include <gnuradio/hilbert/shifter_ff.h>
#include <gnuradio/hilbert/ssb.h>
#include <gnuradio/hilbert/upconverter_cf.h>

namespace gr::hilbert::bindings {
namespace {

template <class Block, class... Bases>
using block = py::class_<Block,
                         Bases...,
                         gr::sync_block,
                         gr::block,
                         gr::basic_block,
                         std::shared_ptr<Block>>;

constexpr const char* delay_doc = "The delay in input samples.";

template <class Block, class... Bases>
block<Block, Bases...> tunable(py::module_& m, const char* name, const char* doc)
{
    return block<Block, Bases...>(m, name, doc)
        .def("set_center_freq", &Block::set_center_freq, "center_freq"_a)
        .def("center_freq", &Block::center_freq)
        .def("delay", &Block::delay, delay_doc);
}

void bind_analytic(py::module_& m)
{
    block<analytic_fir_fc>(
        m,
        "analytic_fir_fc",
        "The analytic signal by a linear-phase filter, with taps from design.fir().")
        .def(py::init(&analytic_fir_fc::make), "taps"_a, "method"_a = "auto")
        .def("set_taps", &analytic_fir_fc::set_taps, "taps"_a)
        .def("taps", &analytic_fir_fc::taps)
        .def("delay", &analytic_fir_fc::delay, delay_doc)
        .def("uses_fft", &analytic_fir_fc::uses_fft);

    block<analytic_iir_fc>(
        m,
        "analytic_iir_fc",
        "The analytic signal by two all-pass chains, with coefs from design.iir().")
        .def(py::init(&analytic_iir_fc::make), "coefs"_a)
        .def("set_coefs", &analytic_iir_fc::set_coefs, "coefs"_a)
        .def("coefs", &analytic_iir_fc::coefs)
        .def("uses_double", &analytic_iir_fc::uses_double);
}

void bind_detectors(py::module_& m)
{
    tunable<detector_cf>(
        m,
        "detector_cf",
        "Envelope ('am'), phase in radians ('pm') or frequency in Hz ('fm').")
        .def(py::init(&detector_cf::make),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a = 0.0,
             "unwrap"_a = false);

    tunable<detector_ff>(
        m,
        "detector_ff",
        "As detector_cf, from a real signal, with taps from design.fir().")
        .def(py::init(&detector_ff::make),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a,
             "taps"_a,
             "unwrap"_a = false);

    block<dc_restorer_ff>(
        m, "dc_restorer_ff", "Removes DC: (1 - z^-1) / (1 - pole*z^-1).")
        .def(py::init(&dc_restorer_ff::make), "pole"_a = 31.0 / 32)
        .def("set_pole", &dc_restorer_ff::set_pole, "pole"_a)
        .def("pole", &dc_restorer_ff::pole);
}

template <class Block>
void bind_downconverter(py::module_& m, const char* name)
{
    tunable<Block, gr::sync_decimator>(m, name, "A downconverter that follows a plan.")
        .def(py::init(&Block::make), "samp_rate"_a, "center_freq"_a, "plan"_a, "invert"_a)
        .def("tuning_range", &Block::tuning_range);
}

template <class Block>
void bind_ssb(py::module_& m, const char* name)
{
    block<Block>(m, name, "An SSB modulator or demodulator that follows a design.")
        .def(py::init(&Block::make), "samp_rate"_a, "sideband"_a, "carrier"_a, "design"_a)
        .def("set_sideband", &Block::set_sideband, "sideband"_a)
        .def("sideband", &Block::sideband)
        .def("set_carrier", &Block::set_carrier, "carrier"_a)
        .def("carrier", &Block::carrier)
        .def("tune", &Block::tune, "sideband"_a, "carrier"_a)
        .def("delay", &Block::delay, delay_doc);
}

template <class Block>
block<Block> loop(py::module_& m, const char* name)
{
    return tunable<Block>(
               m, name, "A phase-locked loop: oscillator, phase error, frequency.")
        .def("set_loop_bandwidth", &Block::set_loop_bandwidth, "loop_bandwidth"_a)
        .def("loop_bandwidth", &Block::loop_bandwidth)
        .def("set_max_offset", &Block::set_max_offset, "max_offset"_a)
        .def("max_offset", &Block::max_offset)
        .def("set_damping", &Block::set_damping, "damping"_a)
        .def("damping", &Block::damping)
        .def("locked", &Block::locked);
}

} // namespace

void bind_blocks(py::module_& m)
{
    bind_analytic(m);
    bind_detectors(m);

    bind_downconverter<downconverter_fc>(m, "downconverter_fc");
    bind_downconverter<downconverter_sc>(m, "downconverter_sc");
    bind_downconverter<downconverter_bc>(m, "downconverter_bc");
    bind_downconverter<downconverter_cc>(m, "downconverter_cc");
    tunable<upconverter_cf, gr::sync_interpolator>(
        m, "upconverter_cf", "An upconverter that follows a plan.")
        .def(py::init(&upconverter_cf::make), "samp_rate"_a, "center_freq"_a, "plan"_a)
        .def("tuning_range", &upconverter_cf::tuning_range);

    block<shifter_ff>(
        m, "shifter_ff", "A frequency and phase shifter on a given filter pair.")
        .def(py::init(&shifter_ff::make), "samp_rate"_a, "pair"_a, "freq"_a, "phase"_a)
        .def("set_freq", &shifter_ff::set_freq, "freq"_a)
        .def("freq", &shifter_ff::freq)
        .def("set_phase", &shifter_ff::set_phase, "phase"_a)
        .def("phase", &shifter_ff::phase)
        .def("delay", &shifter_ff::delay, delay_doc);

    bind_ssb<ssb_modulator_fc>(m, "ssb_modulator_fc");
    bind_ssb<ssb_modulator_ff>(m, "ssb_modulator_ff");
    bind_ssb<ssb_demodulator_cf>(m, "ssb_demodulator_cf");
    bind_ssb<ssb_demodulator_ff>(m, "ssb_demodulator_ff");

    loop<pll_fc>(m, "pll_fc")
        .def(py::init(&pll_fc::make),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a,
             "taps"_a,
             "low_edge"_a);
    loop<pll_cc>(m, "pll_cc")
        .def(py::init(&pll_cc::make),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a = 0.707);
}

} // namespace gr::hilbert::bindings
