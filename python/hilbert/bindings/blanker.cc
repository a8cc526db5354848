// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/blanker.h"

#include <gnuradio/hilbert/blanker_cc.h>

namespace gr::hilbert::bindings {
namespace {

//! For the block or the kernel.
template <class It>
void add_blanker_methods(methods type)
{
    type.def("set_threshold_db", method<It, &It::set_threshold_db>, "threshold_db"_a)
        .def("threshold_db", method<It, &It::threshold_db>)
        .def("repaired_share",
             method<It, &It::repaired_share>,
             "The share of the samples repaired in about the last second, from 0 to 1.");
}

} // namespace

void bind_blanker(py::module_& m)
{
    add_blanker_methods<blanker_cc>(
        block_object<blanker_cc>(m, "blanker_cc", &blanker_cc::make));
    add_blanker_methods<guarded<kernel::blanker>>(
        kernel_object<kernel::blanker>(m, "blanker_cc", py::init<double, double>()));
}

} // namespace gr::hilbert::bindings
