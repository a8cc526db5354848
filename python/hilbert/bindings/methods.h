// SPDX-License-Identifier: GPL-3.0-or-later
// The methods of blocks and kernels. They run without the GIL, since they may wait for a
// lock or work for long.
//
// pybind11 compiles a dispatcher for each type of function that it is given, and each
// class's members have types of their own. So members are bound as plain functions of
// `self`, and all that have the same arguments share one dispatcher.
#pragma once

#include "gil.h"

#include <pybind11/pybind11.h>

#include <mutex>

namespace gr::hilbert::bindings {

namespace py = pybind11;

//! A kernel as Python holds it. Blocks lock themselves, and kernels do not.
template <class Kernel>
struct guarded : Kernel {
    template <class... Args>
    explicit guarded(const Args&... args) : Kernel(args...)
    {
    }

    std::mutex mutex;
};

template <class Block>
auto lock_for(Block& /*block*/)
{
    return std::unique_lock<std::mutex>();
}

template <class Kernel>
auto lock_for(guarded<Kernel>& kernel)
{
    return std::unique_lock(kernel.mutex);
}

//! Returns what \p action makes of the \p Object behind \p self.
template <class Object, class Action>
auto with(py::handle self, Action action)
{
    // Not by way of gr::block: to cast to that, pybind11 tries every block that it knows.
    auto& object = self.cast<Object&>();
    const auto locked_action = [&] {
        const auto lock = lock_for(object);
        return action(object);
    };
    using result = decltype(locked_action());
    if constexpr (std::is_void_v<result>) {
        without_gil(locked_action);
    } else {
        result value{};
        without_gil([&] { value = locked_action(); });
        return value;
    }
}

template <class Pointer>
struct member_function;

template <class Result, class Owner, class... Args>
struct member_function<Result (Owner::*)(Args...)> {
    template <class Object, auto Member>
    static std::decay_t<Result> call(py::handle self, Args... args)
    {
        return with<Object>(self, [&](Object& it) { return (it.*Member)(args...); });
    }
};

template <class Result, class Owner, class... Args>
struct member_function<Result (Owner::*)(Args...) const>
    : member_function<Result (Owner::*)(Args...)> {
};

//! \p Member of the bound class \p Object, as a function of `self`.
template <class Object, auto Member>
constexpr auto method = &member_function<decltype(Member)>::template call<Object, Member>;

//! Adds methods to a class of any type.
class methods
{
public:
    explicit methods(py::handle type) : d_type(type) {}

    template <class Function, class... Extra>
    methods& def(const char* name, Function function, const Extra&... extra)
    {
        d_type.attr(name) =
            py::cpp_function(function,
                             py::name(name),
                             py::is_method(d_type),
                             py::sibling(py::getattr(d_type, name, py::none())),
                             extra...);
        return *this;
    }

private:
    py::handle d_type;
};

} // namespace gr::hilbert::bindings
