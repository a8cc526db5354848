// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_object.h"

#include "parts/common/check.h"

#include <gnuradio/hilbert/framed.h>

namespace gr::hilbert::bindings {
namespace {

//! Hides the setters of GNU Radio's base classes that would change how the scheduler
//! counts the stream, for a kernel cannot follow them. The present value may be given.
void refuse_inherited_setters(py::handle type)
{
    const std::map<std::string, const char*> getters{
        { "declare_sample_delay", nullptr },
        { "set_alignment", "alignment" },
        { "set_decimation", "decimation" },
        { "set_detail", nullptr },
        { "set_history", "history" },
        { "set_interpolation", "interpolation" },
        { "set_inverse_relative_rate", nullptr },
        { "set_is_unaligned", "is_unaligned" },
        { "set_relative_rate", "relative_rate" },
        { "set_tag_propagation_policy", nullptr },
        { "set_unaligned", "unaligned" },
    };
    for (const auto& entry : getters) {
        const auto refuse = [entry](const py::object& self,
                                    const py::args& given,
                                    const py::kwargs& /*named*/) {
            kernel::require(
                entry.second != nullptr && given.size() == 1 &&
                    self.attr(entry.second)().equal(given[0]),
                entry.first,
                "() is refused: this block keeps its own rate, delay and tags; "
                "make a new block to change them");
        };
        const char* name = entry.first.c_str();
        if (py::hasattr(type, name)) {
            type.attr(name) =
                py::cpp_function(refuse, py::name(name), py::is_method(type));
        }
    }
}

//! A call that needs more room than a buffer has never comes. Buffers are sized at the
//! start, so from then on a setting cannot grow beyond its \p present value.
int at_most(const gr::block& block, int present, int before_start)
{
    return std::max(1, block.detail() ? present : before_start);
}

void set_min_noutput_items(gr::block& block, int m)
{
    constexpr int safe_in_any_buffer = 2048;
    const int most = at_most(block, block.min_noutput_items(), safe_in_any_buffer);
    kernel::require(m >= 0 && m <= most,
                    "min_noutput_items is ",
                    m,
                    "; give 0 to ",
                    most,
                    block.detail() ? ", or set it before the flowgraph starts" : "");
    block.set_min_noutput_items(m);
}

//! A call must have room for the outputs of whole inputs, and its input a size in an int.
void set_output_multiple(gr::block& block, int multiple)
{
    const auto unit = static_cast<int>(std::ceil(block.relative_rate()));
    const int most =
        at_most(block,
                block.output_multiple(),
                static_cast<int>(0x1p24 * std::min(block.relative_rate(), 1.0)));
    kernel::require(multiple > 0 && multiple % unit == 0 && multiple <= most,
                    "multiple is ",
                    multiple,
                    "; give a multiple of ",
                    unit,
                    " from ",
                    unit,
                    " to ",
                    most / unit * unit,
                    block.detail() ? ", or set it before the flowgraph starts" : "");
    block.set_output_multiple(multiple);
}

} // namespace

void add_conventions(py::handle type)
{
    refuse_inherited_setters(type);
    const auto set_key = [](gr::block& self, const std::string& key) {
        dynamic_cast<framed&>(self).set_length_tag_key(key);
    };
    const auto key = [](gr::block& self) {
        return dynamic_cast<framed&>(self).length_tag_key();
    };
    methods(type)
        .def("set_output_multiple", &set_output_multiple, "multiple"_a)
        .def("set_min_noutput_items", &set_min_noutput_items, "m"_a)
        .def("set_length_tag_key",
             +set_key,
             "key"_a,
             "Names a tag that holds a packet's length, as packet_len does.")
        .def("length_tag_key", +key);
}

} // namespace gr::hilbert::bindings
