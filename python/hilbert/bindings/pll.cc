// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/pll.h"

#include <gnuradio/hilbert/pll.h>

namespace gr::hilbert::bindings {
namespace {

template <class It, class In, class MakeKernel>
void bind_loop(py::module_& m, const char* name, MakeKernel make_kernel)
{
    add_center_freq<It>(block_object<It>(m, name, &It::make))
        .def(
            "set_loop_bandwidth", method<It, &It::set_loop_bandwidth>, "loop_bandwidth"_a)
        .def("loop_bandwidth", method<It, &It::loop_bandwidth>)
        .def("set_max_offset", method<It, &It::set_max_offset>, "max_offset"_a)
        .def("max_offset", method<It, &It::max_offset>)
        .def("set_damping", method<It, &It::set_damping>, "damping"_a)
        .def("damping", method<It, &It::damping>)
        .def("locked", method<It, &It::locked>);
    using core = kernel::pll<In>;
    kernel_object<core>(m, name, py::init(make_kernel))
        .def("locked", method<guarded<core>, &core::locked>);
}

auto make_real_loop(double rate,
                    double centre,
                    double width,
                    double max_offset,
                    double damping,
                    const values& taps,
                    double /*low_edge*/)
{
    return std::make_unique<guarded<kernel::pll<float>>>(
        rate,
        kernel::loop_settings{ centre, width, max_offset, damping },
        kernel::hilbert_pair(taps));
}

auto make_iq_loop(
    double rate, double centre, double width, double max_offset, double damping)
{
    return std::make_unique<guarded<kernel::pll<complex>>>(
        rate, kernel::loop_settings{ centre, width, max_offset, damping });
}

} // namespace

void bind_pll(py::module_& m)
{
    bind_loop<pll_fc, float>(m, "pll_fc", &make_real_loop);
    bind_loop<pll_cc, complex>(m, "pll_cc", &make_iq_loop);
}

} // namespace gr::hilbert::bindings
