// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/buffer_limits.h"

#ifdef HILBERT_READS_REGISTRY
#include "harness/registry.h"
#endif

#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::hilbert {

long users_limit(gr::block& block, int port)
{
    const long limit = block.max_output_buffer(port);
    // Before GNU Radio 3.10.7, each start overwrites the limit with the buffer's size.
    // Only a size below the usual one can then have come from the user.
    const gr::block_detail_sptr started = block.detail();
    const bool overwritten =
        started && port < started->noutputs() &&
        limit == static_cast<long>(started->output(port)->bufsize()) &&
        limit >= usual_buffer_bytes / block.output_signature()->sizeof_stream_item(port);
    return limit > 0 && !overwritten ? limit : no_limit;
}

#ifdef HILBERT_READS_REGISTRY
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
#else
long least_users_limit(int /*item_size*/, const gr::block& /*reader*/) { return 0; }
#endif

} // namespace gr::hilbert
