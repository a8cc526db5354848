// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_object.h"

#include "parts/common/check.h"

namespace gr::hilbert::bindings {

py::array as_samples(const py::object& source, const py::dtype& wanted)
{
    py::array given =
        py::isinstance<py::array>(source)
            ? py::reinterpret_borrow<py::array>(source)
            : py::array(py::module_::import("numpy").attr("asarray")(source));
    kernel::require(given.ndim() == 1,
                    "samples has ",
                    given.ndim(),
                    " dimensions; give a one-dimensional array");
    if (given.dtype().is(wanted) && (given.flags() & py::array::c_style) != 0 &&
        reinterpret_cast<std::uintptr_t>(given.data()) % wanted.itemsize() == 0) {
        return given;
    }
    const py::module_ numpy = py::module_::import("numpy");
    const char* rule = wanted.kind() == 'i' ? "safe" : "same_kind";
    // Not require(): to name a type takes longer than a short call does.
    if (!numpy.attr("can_cast")(given.dtype(), wanted, rule).cast<bool>()) {
        const auto name = [](py::handle type) { return std::string(py::str(type)); };
        throw std::invalid_argument("samples are " + name(given.dtype()) + "; give " +
                                    name(wanted));
    }
    py::object converted;
    // NumPy gives up the GIL while it converts.
    surviving_exit([&] { converted = numpy.attr("array")(given, wanted); });
    return converted;
}

} // namespace gr::hilbert::bindings
