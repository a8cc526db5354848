// SPDX-License-Identifier: GPL-3.0-or-later
// pybind11 compiles a dispatcher for each type of function that it is given, and each
// class's members have types of their own. So members are bound as plain functions of a
// common base, and all that have the same arguments share one dispatcher.
#pragma once

#include <pybind11/pybind11.h>

namespace gr::hilbert::bindings {

template <class Pointer>
struct member_function;

template <class Result, class Owner, class... Args>
struct member_function<Result (Owner::*)(Args...)> {
    using owner = Owner;

    template <class Way, auto Member>
    static std::decay_t<Result> call(typename Way::base& self, Args... args)
    {
        return Way::with(self, [&](auto& it) { return (it.*Member)(args...); });
    }
};

template <class Result, class Owner, class... Args>
struct member_function<Result (Owner::*)(Args...) const>
    : member_function<Result (Owner::*)(Args...)> {
};

//! \p Member as a function of `Way::base`, from which `Way::with()` reaches its owner.
template <class Way, auto Member>
constexpr auto through = &member_function<decltype(Member)>::template call<Way, Member>;

//! Adds methods to a class of any type.
class methods
{
public:
    explicit methods(pybind11::handle type) : d_type(type) {}

    template <class Function, class... Extra>
    methods& def(const char* name, Function function, const Extra&... extra)
    {
        namespace py = pybind11;
        d_type.attr(name) =
            py::cpp_function(function,
                             py::name(name),
                             py::is_method(d_type),
                             py::sibling(py::getattr(d_type, name, py::none())),
                             extra...);
        return *this;
    }

private:
    pybind11::handle d_type;
};

} // namespace gr::hilbert::bindings
