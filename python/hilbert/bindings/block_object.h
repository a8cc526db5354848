// SPDX-License-Identifier: GPL-3.0-or-later
// A block as a Python object.
#pragma once

#include "bindings.h"

#include <gnuradio/sync_block.h>

namespace gr::hilbert::bindings {

//! The methods that all blocks have, and those of GNU Radio's that they limit.
void add_conventions(py::handle type);

//! \p Base is the nearest of GNU Radio's classes.
template <class Block, class Base = gr::sync_block, class Make>
methods block_object(py::module_& m, const std::string& name, Make make)
{
    py::class_<Block, Base, std::shared_ptr<Block>> type(
        m, name.c_str(), py::multiple_inheritance());
    add_conventions(type.def(py::init(make)));
    return add_shared_methods<Block>(type, name);
}

template <class Object>
methods add_center_freq(methods type)
{
    return type
        .def("set_center_freq", method<Object, &Object::set_center_freq>, "center_freq"_a)
        .def("center_freq", method<Object, &Object::center_freq>);
}

} // namespace gr::hilbert::bindings
