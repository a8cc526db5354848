// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_object.h"

#include "simd/loops.h"

namespace gr::hilbert::bindings {
namespace {

void bind_instruction_sets(py::module_& m)
{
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
}

} // namespace

PYBIND11_MODULE(hilbert_python, m)
{
    py::module_::import("gnuradio.gr"); // the blocks' base classes
    bind_designs(m);
    py::module_ kernels = m.def_submodule("kernel");
    bind_instruction_sets(kernels);
    const py::class_<any_kernel> base(kernels, "_kernel");
    for (const family::binder bind : family::all()) {
        bind(m, kernels);
    }
}

} // namespace gr::hilbert::bindings
