// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/analytic.h"

#include <gnuradio/hilbert/analytic_fir_fc.h>
#include <gnuradio/hilbert/analytic_iir_fc.h>

namespace gr::hilbert::bindings {
namespace {

void bind_analytic(py::module_& blocks, py::module_& kernels)
{
    block_object<analytic_fir_fc>(
        blocks,
        "analytic_fir_fc",
        "The analytic signal by a linear-phase filter, with taps from design.fir().")
        .def(py::init(&analytic_fir_fc::make), "taps"_a, "method"_a = "auto")
        .def("set_taps", method<&analytic_fir_fc::set_taps>, "taps"_a)
        .def("taps", method<&analytic_fir_fc::taps>)
        .def("uses_fft", method<&analytic_fir_fc::uses_fft>);

    using fir = kernel::analytic_fir;
    kernel_object<fir>(kernels, "analytic_fir_fc", "The analytic signal by FIR taps.")
        .def(py::init<values, convolution>(), "taps"_a, "method"_a = "auto")
        .def("uses_fft", locked<fir, &fir::uses_fft>);

    block_object<analytic_iir_fc>(
        blocks,
        "analytic_iir_fc",
        "The analytic signal by two all-pass chains, with coefs from design.iir().")
        .def(py::init(&analytic_iir_fc::make), "coefs"_a)
        .def("set_coefs", method<&analytic_iir_fc::set_coefs>, "coefs"_a)
        .def("coefs", method<&analytic_iir_fc::coefs>)
        .def("uses_double", method<&analytic_iir_fc::uses_double>);

    using iir = kernel::analytic_iir;
    kernel_object<iir>(
        kernels, "analytic_iir_fc", "The analytic signal by all-pass coefficients.")
        .def(py::init<values>(), "coefs"_a)
        .def("uses_double", locked<iir, &iir::uses_double>);
}

const family analytic_family(bind_analytic);

} // namespace
} // namespace gr::hilbert::bindings
