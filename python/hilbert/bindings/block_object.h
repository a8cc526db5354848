// SPDX-License-Identifier: GPL-3.0-or-later
// A block as a Python object.
#pragma once

#include "bindings.h"

#include <gnuradio/sync_block.h>

namespace gr::hilbert::bindings {

template <class Block>
struct as_block {
    using base = gr::block;

    template <class Action>
    static auto with(gr::block& self, Action action)
    {
        return action(dynamic_cast<Block&>(self));
    }
};

//! A member function of a block.
template <auto Member>
constexpr auto method =
    through<as_block<typename member_function<decltype(Member)>::owner>, Member>;

//! The methods that all blocks have, and those of GNU Radio's that they limit.
void add_conventions(py::handle type);

//! \p Bases are the nearest of GNU Radio's classes, if there is one below sync_block.
template <class Block, class... Bases>
auto block_object(py::module_& m, const char* name, const char* doc)
{
    using holder = std::shared_ptr<Block>;
    using type = std::conditional_t<
        std::is_base_of_v<gr::sync_block, Block>,
        py::class_<Block, Bases..., gr::sync_block, gr::block, gr::basic_block, holder>,
        py::class_<Block, gr::block, gr::basic_block, holder>>;
    type made(m, name, doc);
    add_conventions(made);
    methods(made).def("delay", method<&Block::delay>, delay_doc);
    return made;
}

template <class Block, class... Bases>
auto tunable_block_object(py::module_& m, const char* name, const char* doc)
{
    auto made = block_object<Block, Bases...>(m, name, doc);
    methods(made)
        .def("set_center_freq", method<&Block::set_center_freq>, "center_freq"_a)
        .def("center_freq", method<&Block::center_freq>);
    return made;
}

} // namespace gr::hilbert::bindings
