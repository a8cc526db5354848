// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/names.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::hilbert::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

void bind_blocks(py::module_& m);
void bind_kernels(py::module_& m);

//! Shows an enumeration to Python as its words.
template <class Enum>
struct word_caster {
    PYBIND11_TYPE_CASTER(Enum, py::detail::_("str"));

    bool load(py::handle source, bool /*convert*/)
    {
        value = kernel::named<Enum>(py::str(source));
        return true;
    }

    static py::handle
    cast(Enum source, py::return_value_policy /*policy*/, py::handle /*parent*/)
    {
        return py::str(kernel::name_of(source)).release();
    }
};

} // namespace gr::hilbert::bindings

namespace pybind11::detail {

template <>
struct type_caster<gr::hilbert::detector_mode>
    : gr::hilbert::bindings::word_caster<gr::hilbert::detector_mode> {
};

template <>
struct type_caster<gr::hilbert::sideband>
    : gr::hilbert::bindings::word_caster<gr::hilbert::sideband> {
};

template <>
struct type_caster<gr::hilbert::convolution>
    : gr::hilbert::bindings::word_caster<gr::hilbert::convolution> {
};

} // namespace pybind11::detail
