// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/shifter.h"

#include <gnuradio/hilbert/shifter_ff.h>

namespace gr::hilbert::bindings {
namespace {

void bind_shifter(py::module_& blocks, py::module_& kernels)
{
    constexpr const char* doc = "A frequency and phase shifter on a given filter pair.";
    block_object<shifter_ff>(blocks, "shifter_ff", doc)
        .def(py::init(&shifter_ff::make), "samp_rate"_a, "pair"_a, "freq"_a, "phase"_a)
        .def("set_freq", method<&shifter_ff::set_freq>, "freq"_a)
        .def("freq", method<&shifter_ff::freq>)
        .def("set_phase", method<&shifter_ff::set_phase>, "phase"_a)
        .def("phase", method<&shifter_ff::phase>);

    using shifter = kernel::shifter<float>;
    kernel_object<shifter>(kernels, "shifter_ff", doc)
        .def(
            py::init(
                [](double samp_rate, const pair_design& pair, double freq, double phase) {
                    return make<shifter>(samp_rate, pair, kernel::shift{ freq, phase });
                }),
            "samp_rate"_a,
            "pair"_a,
            "freq"_a,
            "phase"_a)
        .def(
            "tune",
            +[](any_kernel& self, double freq, double phase) {
                guarded<shifter>::with(self, [=](shifter& k) {
                    k.tune({ freq, phase });
                });
            },
            "freq"_a,
            "phase"_a);
}

const family shifter_family(bind_shifter);

} // namespace
} // namespace gr::hilbert::bindings
