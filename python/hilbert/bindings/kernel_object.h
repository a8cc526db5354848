// SPDX-License-Identifier: GPL-3.0-or-later
// A kernel as a Python object.
#pragma once

#include "bindings.h"

#include <pybind11/numpy.h>

#include <mutex>

namespace gr::hilbert::bindings {

struct any_kernel {
    virtual ~any_kernel() = default;
};

//! Calls run without the GIL, so two threads could meet in one kernel. The lock parts
//! them.
template <class Kernel>
class guarded : public any_kernel
{
public:
    using base = any_kernel;

    template <class... Args>
    explicit guarded(const Args&... args) : d_kernel(args...)
    {
    }

    template <class Action>
    static auto with(any_kernel& object, Action action)
    {
        auto& self = dynamic_cast<guarded&>(object);
        const py::gil_scoped_release others_run;
        const std::lock_guard lock(self.d_mutex);
        return action(self.d_kernel);
    }

private:
    std::mutex d_mutex;
    Kernel d_kernel;
};

//! A member function of the kernel, called under the lock.
template <class Kernel, auto Member>
constexpr auto locked = through<guarded<Kernel>, Member>;

template <class Kernel, class... Args>
guarded<Kernel>* make(const Args&... args)
{
    return new guarded<Kernel>(args...); // for Python to own
}

//! A contiguous array of the \p wanted type. Converts what would not lose its meaning on
//! the way, and refuses the rest.
py::array as_samples(const py::object& source, const py::dtype& wanted);

template <class Kernel>
py::array process(any_kernel& self, const py::object& source)
{
    using input = typename Kernel::input;
    using output = typename Kernel::output;
    const py::array in = as_samples(source, py::dtype::of<input>());
    const auto n = static_cast<std::size_t>(in.size());
    const std::size_t most = guarded<Kernel>::with(self, [&](Kernel& k) {
        return (n + k.decimation() - 1) / k.decimation() * k.interpolation();
    });
    py::array out(py::dtype::of<output>(), std::vector{ most });
    const auto* from = static_cast<const input*>(in.data());
    auto* to = static_cast<output*>(out.mutable_data());
    const std::size_t written =
        guarded<Kernel>::with(self, [&](Kernel& k) { return k.process(from, n, to); });
    out.resize({ written }, false);
    return out;
}

template <class Kernel>
auto kernel_object(py::module_& m, const char* name, const char* doc)
{
    py::class_<guarded<Kernel>, any_kernel> made(m, name, doc);
    methods(made)
        .def("process",
             &process<Kernel>,
             "samples"_a,
             "Takes the next samples of the stream and returns their output.")
        .def("reset", locked<Kernel, &Kernel::reset>, "Sets the state to zero.")
        .def("delay", locked<Kernel, &Kernel::delay>, delay_doc);
    return made;
}

template <class Kernel>
auto tunable_kernel_object(py::module_& m, const char* name, const char* doc)
{
    auto made = kernel_object<Kernel>(m, name, doc);
    methods(made).def(
        "set_center_freq", locked<Kernel, &Kernel::set_center_freq>, "center_freq"_a);
    return made;
}

} // namespace gr::hilbert::bindings
