// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/iq_balance.h"

#include <gnuradio/hilbert/iq_balance_cc.h>

namespace gr::hilbert::bindings {
namespace {

//! For the block or the kernel, \p Balance, which \p Way reaches.
template <class Balance, class Way, class Object, class Init>
void bind_balance(Object object, Init init)
{
    using self = typename Way::base;
    constexpr auto set_estimate = through<Way, &Balance::set_estimate>;
    const auto estimate = [](self& it) {
        const iq_imbalance now = through<Way, &Balance::estimate>(it);
        return std::tuple(now.gain_db, now.phase, now.skew);
    };
    const auto set_each = [](self& it, double gain_db, double phase, double skew) {
        set_estimate(it, { gain_db, phase, skew });
    };
    const auto set_all = [](self& it, const std::array<double, 3>& all) {
        set_estimate(it, { all[0], all[1], all[2] });
    };
    object.def(std::move(init),
               "samp_rate"_a,
               "time_constant"_a = 2.0,
               py::kw_only(),
               "remove_dc"_a = true);
    methods(object)
        .def("estimate",
             estimate,
             "(gain_db, phase, skew) of Q against I, in dB, radians and samples.")
        .def("set_estimate", set_each, "gain_db"_a, "phase"_a, "skew"_a = 0.0)
        .def("set_estimate", set_all, "estimate"_a, "Takes what estimate() gave.")
        .def("set_adapt",
             through<Way, &Balance::set_adapt>,
             "adapt"_a,
             "False holds the present estimate.")
        .def("adapt", through<Way, &Balance::adapt>)
        .def("set_time_constant",
             through<Way, &Balance::set_time_constant>,
             "time_constant"_a)
        .def("time_constant", through<Way, &Balance::time_constant>);
}

void bind_iq_balance(py::module_& blocks, py::module_& kernels)
{
    const char* doc = "Finds and removes the gain, phase and skew of Q against I.";
    bind_balance<iq_balance_cc, as_block<iq_balance_cc>>(
        block_object<iq_balance_cc>(blocks, "iq_balance_cc", doc),
        py::init(&iq_balance_cc::make));
    bind_balance<kernel::iq_balance, guarded<kernel::iq_balance>>(
        kernel_object<kernel::iq_balance>(kernels, "iq_balance_cc", doc),
        py::init<double, double, bool>());
}

const family iq_balance_family(bind_iq_balance);

} // namespace
} // namespace gr::hilbert::bindings
