// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/ssb.h"

#include <gnuradio/hilbert/ssb.h>

namespace gr::hilbert::bindings {
namespace {

template <class Block, class Kernel>
void bind_ssb_pair(py::module_& blocks, py::module_& kernels, const char* name)
{
    constexpr const char* doc = "An SSB modulator or demodulator that follows a design.";
    block_object<Block>(blocks, name, doc)
        .def(py::init(&Block::make), "samp_rate"_a, "sideband"_a, "carrier"_a, "design"_a)
        .def("set_sideband", method<&Block::set_sideband>, "sideband"_a)
        .def("sideband", method<&Block::sideband>)
        .def("set_carrier", method<&Block::set_carrier>, "carrier"_a)
        .def("carrier", method<&Block::carrier>)
        .def("tune", method<&Block::tune>, "sideband"_a, "carrier"_a);

    kernel_object<Kernel>(kernels, name, doc)
        .def(py::init([](double samp_rate,
                         sideband side,
                         double carrier,
                         const ssb_design& design) {
                 return make<Kernel>(
                     samp_rate, kernel::ssb_tuning{ side, carrier }, design);
             }),
             "samp_rate"_a,
             "sideband"_a,
             "carrier"_a,
             "design"_a)
        .def(
            "tune",
            +[](any_kernel& self, sideband side, double carrier) {
                guarded<Kernel>::with(self, [=](Kernel& k) {
                    k.tune({ side, carrier });
                });
            },
            "sideband"_a,
            "carrier"_a);
}

void bind_ssb(py::module_& blocks, py::module_& kernels)
{
    bind_ssb_pair<ssb_modulator_fc, kernel::ssb_modulator<complex>>(
        blocks, kernels, "ssb_modulator_fc");
    bind_ssb_pair<ssb_modulator_ff, kernel::ssb_modulator<float>>(
        blocks, kernels, "ssb_modulator_ff");
    bind_ssb_pair<ssb_demodulator_cf, kernel::ssb_demodulator<complex>>(
        blocks, kernels, "ssb_demodulator_cf");
    bind_ssb_pair<ssb_demodulator_ff, kernel::ssb_demodulator<float>>(
        blocks, kernels, "ssb_demodulator_ff");
}

const family ssb_family(bind_ssb);

} // namespace
} // namespace gr::hilbert::bindings
