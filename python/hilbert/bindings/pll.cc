// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/pll.h"

#include <gnuradio/hilbert/pll.h>

namespace gr::hilbert::bindings {
namespace {

template <class Block>
auto loop_object(py::module_& blocks, const char* name)
{
    return tunable_block_object<Block>(
               blocks, name, "A phase-locked loop: oscillator, phase error, frequency.")
        .def("set_loop_bandwidth", method<&Block::set_loop_bandwidth>, "loop_bandwidth"_a)
        .def("loop_bandwidth", method<&Block::loop_bandwidth>)
        .def("set_max_offset", method<&Block::set_max_offset>, "max_offset"_a)
        .def("max_offset", method<&Block::max_offset>)
        .def("set_damping", method<&Block::set_damping>, "damping"_a)
        .def("damping", method<&Block::damping>)
        .def("locked", method<&Block::locked>);
}

void bind_pll(py::module_& blocks, py::module_& kernels)
{
    using kernel::loop_settings;

    loop_object<pll_fc>(blocks, "pll_fc")
        .def(py::init(&pll_fc::make),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a,
             "taps"_a,
             "low_edge"_a);
    using real_loop = kernel::pll<float>;
    kernel_object<real_loop>(kernels, "pll_fc", "An oscillator locked to a real signal.")
        .def(py::init([](double samp_rate,
                         double centre,
                         double bandwidth,
                         double max_offset,
                         double damping,
                         const values& taps,
                         double /*low_edge*/) {
                 return make<real_loop>(
                     samp_rate,
                     loop_settings{ centre, bandwidth, max_offset, damping },
                     kernel::hilbert_pair(taps));
             }),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a,
             "taps"_a,
             "low_edge"_a)
        .def("locked", locked<real_loop, &real_loop::locked>);

    loop_object<pll_cc>(blocks, "pll_cc")
        .def(py::init(&pll_cc::make),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a = 0.707);
    using complex_loop = kernel::pll<complex>;
    kernel_object<complex_loop>(
        kernels, "pll_cc", "An oscillator locked to a complex signal.")
        .def(py::init([](double samp_rate,
                         double centre,
                         double bandwidth,
                         double max_offset,
                         double damping) {
                 return make<complex_loop>(
                     samp_rate, loop_settings{ centre, bandwidth, max_offset, damping });
             }),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a = 0.707)
        .def("locked", locked<complex_loop, &complex_loop::locked>);
}

const family pll_family(bind_pll);

} // namespace
} // namespace gr::hilbert::bindings
