// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/iq_balance.h"

#include <gnuradio/hilbert/iq_balance_cc.h>

namespace gr::hilbert::bindings {
namespace {

//! For the block or the kernel.
template <class It>
void add_balance_methods(methods type)
{
    const auto estimate = [](py::handle self) {
        const iq_imbalance now = method<It, &It::estimate>(self);
        return std::tuple(now.gain_db, now.phase, now.skew);
    };
    const auto set_each = [](py::handle self, double gain_db, double phase, double skew) {
        method<It, &It::set_estimate>(self, { gain_db, phase, skew });
    };
    const auto set_all = [](py::handle self, const std::array<double, 3>& all) {
        method<It, &It::set_estimate>(self, { all[0], all[1], all[2] });
    };
    type.def("estimate",
             +estimate,
             "(gain_db, phase, skew) of Q against I, in dB, radians and samples.")
        .def("set_estimate", +set_each, "gain_db"_a, "phase"_a, "skew"_a = 0.0)
        .def("set_estimate", +set_all, "estimate"_a, "Takes what estimate() gave.")
        .def("set_adapt",
             method<It, &It::set_adapt>,
             "adapt"_a,
             "False keeps the present estimate.")
        .def("adapt", method<It, &It::adapt>)
        .def("set_time_constant", method<It, &It::set_time_constant>, "time_constant"_a)
        .def("time_constant", method<It, &It::time_constant>);
}

} // namespace

void bind_iq_balance(py::module_& m)
{
    add_balance_methods<iq_balance_cc>(
        block_object<iq_balance_cc>(m, "iq_balance_cc", &iq_balance_cc::make));
    add_balance_methods<guarded<kernel::iq_balance>>(kernel_object<kernel::iq_balance>(
        m, "iq_balance_cc", py::init<double, double, bool>()));
}

} // namespace gr::hilbert::bindings
