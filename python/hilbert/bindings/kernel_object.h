// SPDX-License-Identifier: GPL-3.0-or-later
// A kernel as a Python object.
#pragma once

#include "bindings.h"

#include <pybind11/numpy.h>

namespace gr::hilbert::bindings {

//! A contiguous array of the \p wanted type. Converts what would not lose its meaning on
//! the way, and refuses the rest.
py::array as_samples(const py::object& source, const py::dtype& wanted);

template <class Kernel>
py::array process(py::handle self, const py::object& source)
{
    using input = typename Kernel::input;
    using output = typename Kernel::output;
    const py::array in = as_samples(source, py::dtype::of<input>());
    const auto n = static_cast<std::size_t>(in.size());
    const Kernel& shape = self.cast<guarded<Kernel>&>();
    const std::size_t most =
        (n + shape.decimation() - 1) / shape.decimation() * shape.interpolation();
    py::array out(py::dtype::of<output>(), std::vector{ most });
    const auto* from = static_cast<const input*>(in.data());
    auto* to = static_cast<output*>(out.mutable_data());
    const std::size_t written =
        with<guarded<Kernel>>(self, [&](Kernel& k) { return k.process(from, n, to); });
    out.resize({ written }, false);
    return out;
}

//! The class `kernel_NAME`. \p init is a py::init() of guarded<Kernel>.
template <class Kernel, class Init>
methods kernel_object(py::module_& m, const std::string& name, Init init)
{
    using object = guarded<Kernel>;
    py::class_<object> type(m, ("kernel_" + name).c_str());
    return add_shared_methods<object>(type.def(std::move(init)), name)
        .def("process",
             &process<Kernel>,
             "samples"_a,
             "Takes the next samples of the stream and returns their output.")
        .def("reset", method<object, &Kernel::reset>, "Sets the state to zero.");
}

} // namespace gr::hilbert::bindings
