// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

namespace gr::hilbert::bindings {
namespace {

//! The native forms of what hilbert.design returns.
void bind_designs(py::module_& m)
{
    using values = std::vector<double>;
    py::class_<pair_design>(m, "pair_design")
        .def(py::init<values, values, values>(),
             "real_taps"_a,
             "imag_taps"_a,
             "allpass"_a);
    py::class_<ssb_design>(m, "ssb_design")
        .def(py::init<double, double, pair_design, pair_design, double>(),
             "low_edge"_a,
             "high_edge"_a,
             "audio"_a,
             "front"_a,
             "margin"_a);
    py::class_<stage>(m, "stage")
        .def(py::init<values, std::size_t>(), "taps"_a, "factor"_a);
    py::class_<converter_plan>(m, "converter_plan")
        .def(py::init<std::vector<stage>, bool, double, double>(),
             "stages"_a,
             "hilbert_front"_a,
             "tuning_low"_a,
             "tuning_high"_a);
}

} // namespace

PYBIND11_MODULE(hilbert_python, m)
{
    py::module_::import("gnuradio.gr"); // the blocks' base classes
    bind_designs(m);
    bind_blocks(m);
    py::module_ kernels = m.def_submodule("kernel");
    bind_kernels(kernels);
}

} // namespace gr::hilbert::bindings
