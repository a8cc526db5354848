// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_object.h"

#include "parts/common/check.h"

namespace gr::hilbert::bindings {
namespace {

//! NumPy may give up the GIL, so nothing within the step may own a Python object.
py::object call_numpy(const char* name, const py::tuple& args)
{
    const py::object function = py::module_::import("numpy").attr(name);
    PyObject* result = nullptr;
    surviving_exit([&] { result = PyObject_CallObject(function.ptr(), args.ptr()); });
    if (result == nullptr) {
        throw py::error_already_set();
    }
    return py::reinterpret_steal<py::object>(result);
}

} // namespace

py::array as_samples(const py::object& source, const py::dtype& wanted)
{
    py::array given = py::isinstance<py::array>(source)
                          ? py::reinterpret_borrow<py::array>(source)
                          : py::array(call_numpy("asarray", py::make_tuple(source)));
    kernel::require(given.ndim() == 1,
                    "samples has ",
                    given.ndim(),
                    " dimensions; give a one-dimensional array");
    if (given.dtype().is(wanted) && (given.flags() & py::array::c_style) != 0 &&
        reinterpret_cast<std::uintptr_t>(given.data()) % wanted.itemsize() == 0) {
        return given;
    }
    const char* rule = wanted.kind() == 'i' ? "safe" : "same_kind";
    // Not require(): to name a type takes longer than a short call does.
    if (!call_numpy("can_cast", py::make_tuple(given.dtype(), wanted, rule))
             .cast<bool>()) {
        const auto name = [](py::handle type) { return std::string(py::str(type)); };
        throw std::invalid_argument("samples are " + name(given.dtype()) + "; give " +
                                    name(wanted));
    }
    return call_numpy("array", py::make_tuple(given, wanted));
}

} // namespace gr::hilbert::bindings
