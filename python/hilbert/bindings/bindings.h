// SPDX-License-Identifier: GPL-3.0-or-later
// The native classes take designs. The classes in blocks.py and kernel.py stand before
// them, take a user's arguments, and have the documentation.
#pragma once

#include "methods.h"
#include "parts/reception/modes.h"
#include "simd/plane.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace gr::hilbert::bindings {

using namespace pybind11::literals;

using kernel::complex;
using values = std::vector<double>;

void bind_designs(py::module_& m);
void bind_analytic(py::module_& m);
void bind_blanker(py::module_& m);
void bind_converters(py::module_& m);
void bind_detectors(py::module_& m);
void bind_iq_balance(py::module_& m);
void bind_panel(py::module_& m);
void bind_pll(py::module_& m);
void bind_radios(py::module_& m);
void bind_ssb_and_shifter(py::module_& m);

//! The methods that blocks and kernels all have. \p name ends in the types' letters.
template <class Object>
methods add_shared_methods(py::handle type, const std::string& name)
{
    type.attr("_types") = name.substr(name.size() - 2);
    return methods(type).def("delay",
                             method<Object, &Object::delay>,
                             "The delay in input samples; 0 for an IIR path.");
}

} // namespace gr::hilbert::bindings

// pybind11 2.9 expands its macro only inside this namespace.
namespace pybind11::detail {

template <class Enum>
using if_named = std::void_t<decltype(gr::hilbert::kernel::names<Enum>::words)>;

#if PYBIND11_VERSION_MAJOR >= 3
//! Or pybind11's own caster would compete with the one below.
template <class Enum>
struct type_caster_enum_type_enabled<Enum, if_named<Enum>> : std::false_type {
};
#endif

//! Shows each enumeration that has names to Python as its words.
template <class Enum>
struct type_caster<Enum, if_named<Enum>> {
    PYBIND11_TYPE_CASTER(Enum, _("str"));

    bool load(handle source, bool /*convert*/)
    {
        value = gr::hilbert::kernel::named<Enum>(str(source));
        return true;
    }

    static handle cast(Enum source, return_value_policy /*policy*/, handle /*parent*/)
    {
        return str(gr::hilbert::kernel::name_of(source)).release();
    }
};

} // namespace pybind11::detail
