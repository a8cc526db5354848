// SPDX-License-Identifier: GPL-3.0-or-later
// This depends on private members of GNU Radio's, so the build first tries whether it
// compiles, and then defines HILBERT_READS_REGISTRY. Only one source may include it.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_registry.h>

namespace gr::hilbert {

// GNU Radio's registry knows every block, but has no call that lists them. An explicit
// instantiation may name private members, so it can hand out the list and its mutex.
using block_map = std::map<std::string, gr::block*>;
const block_map& registered_blocks();
gr::thread::mutex& registry_mutex();

template <auto Blocks, auto Mutex>
struct registry_reader {
    friend const block_map& registered_blocks() { return global_block_registry.*Blocks; }
    friend gr::thread::mutex& registry_mutex() { return global_block_registry.*Mutex; }
};

template struct registry_reader<&block_registry::primitive_map, &block_registry::d_mutex>;

} // namespace gr::hilbert
