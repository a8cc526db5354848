// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/dc_restorer.h"
#include "kernels/detector.h"

#include <gnuradio/hilbert/dc_restorer_ff.h>
#include <gnuradio/hilbert/detector.h>

namespace gr::hilbert::bindings {
namespace {

void bind_detectors(py::module_& blocks, py::module_& kernels)
{
    tunable_block_object<detector_cf>(
        blocks,
        "detector_cf",
        "Envelope ('am'), phase in radians ('pm') or frequency in Hz ('fm').")
        .def(py::init(&detector_cf::make),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a = 0.0,
             "unwrap"_a = false);
    tunable_kernel_object<kernel::detector<complex>>(
        kernels, "detector_cf", "Envelope, phase or frequency of a complex signal.")
        .def(py::init<detector_mode, double, double, bool>(),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a = 0.0,
             "unwrap"_a = false);

    tunable_block_object<detector_ff>(
        blocks,
        "detector_ff",
        "As detector_cf, from a real signal, with taps from design.fir().")
        .def(py::init(&detector_ff::make),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a,
             "taps"_a,
             "unwrap"_a = false);
    tunable_kernel_object<kernel::detector<float>>(
        kernels, "detector_ff", "Envelope, phase or frequency of a real signal.")
        .def(py::init([](detector_mode mode,
                         double samp_rate,
                         double center_freq,
                         const values& taps,
                         bool unwrap) {
                 return make<kernel::detector<float>>(
                     mode, samp_rate, center_freq, unwrap, kernel::hilbert_pair(taps));
             }),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a,
             "taps"_a,
             "unwrap"_a = false);

    block_object<dc_restorer_ff>(
        blocks, "dc_restorer_ff", "Removes DC: (1 - z^-1) / (1 - pole*z^-1).")
        .def(py::init(&dc_restorer_ff::make), "pole"_a = 31.0 / 32)
        .def("set_pole", method<&dc_restorer_ff::set_pole>, "pole"_a)
        .def("pole", method<&dc_restorer_ff::pole>);
    kernel_object<kernel::dc_restorer>(kernels, "dc_restorer_ff", "Removes DC.")
        .def(py::init<double>(), "pole"_a = 31.0 / 32);
}

const family detectors_family(bind_detectors);

} // namespace
} // namespace gr::hilbert::bindings
