// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/shifter.h"
#include "kernels/ssb.h"

#include <gnuradio/hilbert/shifter_ff.h>
#include <gnuradio/hilbert/ssb.h>

namespace gr::hilbert::bindings {
namespace {

template <class It, class Kernel>
void bind_ssb(py::module_& m, const char* name)
{
    block_object<It>(m, name, &It::make)
        .def("set_sideband", method<It, &It::set_sideband>, "sideband"_a)
        .def("sideband", method<It, &It::sideband>)
        .def("set_carrier", method<It, &It::set_carrier>, "carrier"_a)
        .def("carrier", method<It, &It::carrier>)
        .def("tune", method<It, &It::tune>, "sideband"_a, "carrier"_a);

    using core = guarded<Kernel>;
    const auto make =
        [](double rate, sideband side, double hz, const ssb_design& design) {
            return std::make_unique<core>(rate, kernel::ssb_tuning{ side, hz }, design);
        };
    const auto tune = [](py::handle self, sideband side, double carrier) {
        method<core, &Kernel::tune>(self, { side, carrier });
    };
    kernel_object<Kernel>(m, name, py::init(make))
        .def("tune", +tune, "sideband"_a, "carrier"_a);
}

} // namespace

void bind_ssb_and_shifter(py::module_& m)
{
    bind_ssb<ssb_modulator_fc, kernel::ssb_modulator<complex>>(m, "ssb_modulator_fc");
    bind_ssb<ssb_modulator_ff, kernel::ssb_modulator<float>>(m, "ssb_modulator_ff");
    bind_ssb<ssb_demodulator_cf, kernel::ssb_demodulator<complex>>(m,
                                                                   "ssb_demodulator_cf");
    bind_ssb<ssb_demodulator_ff, kernel::ssb_demodulator<float>>(m, "ssb_demodulator_ff");

    using block = shifter_ff;
    block_object<block>(m, "shifter_ff", &block::make)
        .def("set_freq", method<block, &block::set_freq>, "freq"_a)
        .def("freq", method<block, &block::freq>)
        .def("set_phase", method<block, &block::set_phase>, "phase"_a)
        .def("phase", method<block, &block::phase>);

    using core = guarded<kernel::shifter<float>>;
    const auto make =
        [](double rate, const pair_design& pair, double freq, double phase) {
            return std::make_unique<core>(rate, pair, kernel::shift{ freq, phase });
        };
    const auto tune = [](py::handle self, double freq, double phase) {
        method<core, &core::tune>(self, { freq, phase });
    };
    kernel_object<kernel::shifter<float>>(m, "shifter_ff", py::init(make))
        .def("tune", +tune, "freq"_a, "phase"_a);
}

} // namespace gr::hilbert::bindings
