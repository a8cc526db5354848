// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/downconverter.h"
#include "kernels/upconverter.h"

#include <gnuradio/hilbert/downconverter.h>
#include <gnuradio/hilbert/upconverter.h>

namespace gr::hilbert::bindings {
namespace {

template <class In>
void bind_downconverter(py::module_& m, const char* name)
{
    using block = downconverter<In>;
    using core = kernel::downconverter<In>;
    add_center_freq<block>(
        block_object<block, gr::sync_decimator>(m, name, &block::make));
    add_center_freq<guarded<core>>(
        kernel_object<core>(m, name, py::init<double, double, converter_plan, bool>()));
}

template <class Out>
void bind_upconverter(py::module_& m, const char* name)
{
    using block = upconverter<Out>;
    using core = kernel::upconverter<Out>;
    add_center_freq<block>(
        block_object<block, gr::sync_interpolator>(m, name, &block::make));
    add_center_freq<guarded<core>>(
        kernel_object<core>(m, name, py::init<double, double, converter_plan>()));
}

} // namespace

void bind_converters(py::module_& m)
{
    bind_downconverter<float>(m, "downconverter_fc");
    bind_downconverter<std::int16_t>(m, "downconverter_sc");
    bind_downconverter<std::int8_t>(m, "downconverter_bc");
    bind_downconverter<complex>(m, "downconverter_cc");
    bind_upconverter<float>(m, "upconverter_cf");
    bind_upconverter<complex>(m, "upconverter_cc");
}

} // namespace gr::hilbert::bindings
