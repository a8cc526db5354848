// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods.h"
#include "parts/names.h"
#include "simd/plane.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace gr::hilbert::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

using kernel::complex;
using values = std::vector<double>;

constexpr const char* delay_doc = "The delay in input samples; 0 for an IIR path.";

//! The native forms of what hilbert.design returns, and the rules that it must share.
void bind_designs(py::module_& m);

//! A constant of this type enrols the function that binds some blocks and their kernels.
struct family {
    using binder = void (*)(py::module_& blocks, py::module_& kernels);

    explicit family(binder bind) { all().push_back(bind); }

    static std::vector<binder>& all()
    {
        static std::vector<binder> binders;
        return binders;
    }
};

} // namespace gr::hilbert::bindings

// pybind11 2.9 expands its macro only inside this namespace.
namespace pybind11::detail {

//! Shows each enumeration that has names to Python as its words.
template <class Enum>
struct type_caster<Enum, std::void_t<decltype(gr::hilbert::kernel::names<Enum>::words)>> {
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
