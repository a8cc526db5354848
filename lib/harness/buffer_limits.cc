// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/buffer_limits.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

#include <algorithm>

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

long users_limit(gr::block& block, int port)
{
    const long limit = block.max_output_buffer(port);
    // Each start overwrites the limit with the buffer's size. Only a size below the usual
    // one can then have come from the user.
    const gr::block_detail_sptr started = block.detail();
    const bool overwritten =
        started && port < started->noutputs() &&
        limit == static_cast<long>(started->output(port)->bufsize()) &&
        limit >= usual_buffer_bytes / block.output_signature()->sizeof_stream_item(port);
    return limit > 0 && !overwritten ? limit : no_limit;
}

long least_users_limit(int item_size, const gr::block& reader)
{
    const gr::thread::scoped_lock guard(registry_mutex());
    long least = no_limit;
    for (const auto& [name, block] : registered_blocks()) {
        const gr::io_signature::sptr outputs = block->output_signature();
        try {
            for (int port = 0; block != &reader && port != outputs->max_streams();
                 ++port) {
                if (const long limit = users_limit(*block, port);
                    outputs->sizeof_stream_item(port) == item_size) {
                    least = std::min(least, limit);
                }
            }
        } catch (const std::invalid_argument&) {
            continue; // nothing else says how many of its ports can have a limit
        }
    }
    return least;
}

} // namespace gr::hilbert
