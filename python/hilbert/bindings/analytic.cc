// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/analytic.h"

#include <gnuradio/hilbert/analytic_fir_fc.h>
#include <gnuradio/hilbert/analytic_iir_fc.h>

namespace gr::hilbert::bindings {

void bind_analytic(py::module_& m)
{
    using fir = analytic_fir_fc;
    block_object<fir>(m, "analytic_fir_fc", &fir::make)
        .def("set_taps", method<fir, &fir::set_taps>, "taps"_a)
        .def("taps", method<fir, &fir::taps>)
        .def("uses_fft", method<fir, &fir::uses_fft>);
    using kernel::analytic_fir;
    kernel_object<analytic_fir>(m, "analytic_fir_fc", py::init<values, convolution>())
        .def("uses_fft", method<guarded<analytic_fir>, &analytic_fir::uses_fft>);

    using iir = analytic_iir_fc;
    block_object<iir>(m, "analytic_iir_fc", &iir::make)
        .def("set_coefs", method<iir, &iir::set_coefs>, "coefs"_a)
        .def("coefs", method<iir, &iir::coefs>)
        .def("uses_double", method<iir, &iir::uses_double>);
    using kernel::analytic_iir;
    kernel_object<analytic_iir>(m, "analytic_iir_fc", py::init<values>())
        .def("uses_double", method<guarded<analytic_iir>, &analytic_iir::uses_double>);
}

} // namespace gr::hilbert::bindings
