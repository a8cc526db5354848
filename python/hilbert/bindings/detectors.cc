// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/dc_restorer.h"
#include "kernels/detector.h"

#include <gnuradio/hilbert/dc_restorer_ff.h>
#include <gnuradio/hilbert/detector.h>

namespace gr::hilbert::bindings {

void bind_detectors(py::module_& m)
{
    using of_iq = kernel::detector<complex>;
    add_center_freq<detector_cf>(
        block_object<detector_cf>(m, "detector_cf", &detector_cf::make));
    add_center_freq<guarded<of_iq>>(kernel_object<of_iq>(
        m, "detector_cf", py::init<detector_mode, double, double, bool>()));

    using of_real = kernel::detector<float>;
    const auto make = [](detector_mode mode,
                         double rate,
                         double centre,
                         const values& taps,
                         bool unwrap) {
        return std::make_unique<guarded<of_real>>(
            mode, rate, centre, unwrap, kernel::hilbert_pair(taps));
    };
    add_center_freq<detector_ff>(
        block_object<detector_ff>(m, "detector_ff", &detector_ff::make));
    add_center_freq<guarded<of_real>>(
        kernel_object<of_real>(m, "detector_ff", py::init(make)));

    using restorer = dc_restorer_ff;
    block_object<restorer>(m, "dc_restorer_ff", &restorer::make)
        .def("set_pole", method<restorer, &restorer::set_pole>, "pole"_a)
        .def("pole", method<restorer, &restorer::pole>);
    kernel_object<kernel::dc_restorer>(m, "dc_restorer_ff", py::init<double>());
}

} // namespace gr::hilbert::bindings
