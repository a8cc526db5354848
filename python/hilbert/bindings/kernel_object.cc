// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_object.h"

#include "parts/check.h"

namespace gr::hilbert::bindings {

py::array as_samples(const py::object& source, const py::dtype& wanted)
{
    const py::module_ numpy = py::module_::import("numpy");
    const py::array given = numpy.attr("asarray")(source);
    kernel::require(given.ndim() == 1,
                    "samples has ",
                    given.ndim(),
                    " dimensions; give a one-dimensional array");
    const char* rule = wanted.kind() == 'i' ? "safe" : "same_kind";
    // Not require(): to name a type takes longer than a short call does.
    if (!numpy.attr("can_cast")(given.dtype(), wanted, rule).cast<bool>()) {
        const auto name = [](py::handle type) { return std::string(py::str(type)); };
        throw std::invalid_argument("samples are " + name(given.dtype()) + "; give " +
                                    name(wanted));
    }
    return numpy.attr("require")(given, wanted, "CA");
}

} // namespace gr::hilbert::bindings
