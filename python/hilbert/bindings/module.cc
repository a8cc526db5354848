// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "simd/loops.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

namespace gr::hilbert::bindings {

PYBIND11_MODULE(hilbert_python, m)
{
    py::module_::import("gnuradio.gr"); // the blocks' base classes
    m.def("instruction_sets",
          &kernel::simd::instruction_sets,
          "The instruction sets that this machine runs, best first.");
    m.def("instruction_set",
          &kernel::simd::instruction_set,
          "The one that new kernels and blocks take.");
    m.def("set_instruction_set",
          &kernel::simd::set_instruction_set,
          "name"_a,
          "Changes it. Kernels and blocks that exist keep theirs.");
    // For tests: GNU Radio does not tell Python how long it has made a buffer.
    m.def("_buffer_items", [](const gr::block& started) {
        return started.detail()->output(0)->bufsize();
    });
    bind_designs(m);
    bind_analytic(m);
    bind_blanker(m);
    bind_converters(m);
    bind_detectors(m);
    bind_iq_balance(m);
    bind_panel(m);
    bind_pll(m);
    bind_radios(m);
    bind_ssb_and_shifter(m);
}

} // namespace gr::hilbert::bindings
