// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/pacer.h"

#include "harness/buffer_limits.h"
#include "parts/common/check.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <numeric>

namespace gr::hilbert {

void pacer::declare_ratio()
{
    d_block.set_relative_rate(d_map.interpolation, d_map.decimation);
    if (d_map.interpolation > d_map.decimation) {
        d_block.set_output_multiple(saturated(d_map.most_outputs_of_one()));
    }
}

void pacer::size_buffers(int ports, std::size_t channels)
{
    check_inherited_settings();
    const std::int64_t call = long_call(channels);
    for (int port = 0; port < ports; ++port) {
        size_output(port, 2 * d_map.outputs(call));
    }
    // A parallel path must be able to hold the inputs of one output, as beside a stock
    // decimator. GNU Radio asks for twice the stated decimation, and counts in an int.
    const std::int64_t decimation =
        std::min<std::int64_t>(d_map.decimation / d_map.interpolation, 1 << 23);
    const std::int64_t stated = call / d_block.output_multiple();
    const bool lengthens =
        stated > decimation &&
        2 * call <
            least_users_limit(d_block.input_signature()->sizeof_stream_item(0), d_block);
    if (lengthens || decimation > 0) {
        d_block.set_relative_rate(1, lengthens ? stated : decimation);
    }
}

void pacer::start()
{
    d_block.set_relative_rate(d_map.interpolation, d_map.decimation);
    d_awaited = 0;
}

bool pacer::has_users_multiple() const
{
    return d_block.output_multiple() > d_map.most_outputs_of_one();
}

int pacer::forecast() const
{
    const int least =
        has_users_multiple()
            ? saturated(d_map.most_inputs(d_block.output_multiple() - 1) + 1)
            : 1;
    return d_awaited > least && !d_block.detail()->input(0)->done() ? d_awaited : least;
}

std::int64_t pacer::begin_call(int available, int room)
{
    d_awaited = 0;
    std::int64_t outputs = std::min<std::int64_t>(room, d_map.outputs(available));
    if (has_users_multiple()) {
        outputs -= outputs % d_block.output_multiple();
    }
    return std::min<std::int64_t>(available, d_map.most_inputs(outputs));
}

std::int64_t pacer::put_off_last_output(std::int64_t total, int available)
{
    const std::int64_t fewer = d_map.most_inputs(d_map.outputs(total) - 1);
    const gr::buffer_reader_sptr input = d_block.detail()->input(0);
    const gr::thread::scoped_lock guard(*input->mutex());
    if ((input->done() && input->items_available() == available) ||
        available - fewer > input->max_possible_items_available() / 4) {
        return total;
    }
    d_awaited = saturated(available - fewer + 1);
    return fewer;
}

//! The base classes' setters are not virtual, so C++ cannot be refused any sooner.
void pacer::check_inherited_settings()
{
    kernel::require(
        d_block.history() == 1 && d_block.sample_delay(0) == 0 &&
            d_block.tag_propagation_policy() == gr::block::TPP_DONT &&
            d_block.output_multiple() >= d_map.most_outputs_of_one(),
        d_block.identifier(),
        " keeps its own rate, delay and tags; leave its history, sample delay, "
        "interpolation and tag propagation policy as they were");
}

void pacer::size_output(int port, std::int64_t items)
{
    // GNU Radio warns if it has to round a buffer of large items far up, to whole pages.
    constexpr std::int64_t page_bytes = 4096;
    const std::int64_t item = d_block.output_signature()->sizeof_stream_item(port);
    const std::int64_t usual = usual_buffer_bytes / item;
    const std::int64_t pages = page_bytes / std::gcd(item, page_bytes);
    items = std::max(items, item > 8 ? std::max<std::int64_t>(pages, 64) : 0);
    if (items > usual && items > d_block.min_output_buffer(port)) {
        d_block.set_min_output_buffer(port, static_cast<long>(items));
    }
    // With less, no call would ever have room.
    const long least = 2L * (d_block.output_multiple() + d_block.min_noutput_items());
    if (const long limit = users_limit(d_block, port); limit == no_limit) {
        d_block.set_max_output_buffer(port, -1); // any limit would overrule the minimum
    } else if (limit < least) {
        d_block.set_max_output_buffer(port, 2 * least);
    }
}

//! 10 ms of input, or less if that would not stay in the cache. With many channels, what
//! each costs in every call is more than the cache can save.
std::int64_t pacer::long_call(std::size_t channels) const
{
    const std::int64_t widest =
        std::max<std::int64_t>(d_block.input_signature()->sizeof_stream_item(0),
                               d_block.output_signature()->sizeof_stream_item(0) *
                                   d_map.interpolation / d_map.decimation);
    const std::int64_t cached = (channels < 8 ? 1 << 19 : 1 << 22) / widest;
    return static_cast<std::int64_t>(
        std::min(d_input_rate / 100, static_cast<double>(cached)));
}

} // namespace gr::hilbert
