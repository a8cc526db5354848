// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/pacer.h"

#include "parts/check.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <climits>

namespace gr::hilbert {
namespace {

constexpr std::int64_t default_buffer_bytes = 65536;
constexpr int many_ports = 8;

int saturated(std::int64_t count)
{
    return static_cast<int>(std::min<std::int64_t>(count, INT_MAX));
}

std::int64_t item_size(const gr::io_signature& ports, int port)
{
    return ports.sizeof_stream_item(port);
}

} // namespace

pacer::pacer(gr::block& block, const stream_map& map, bool in_whole_outputs)
    : d_block(block), d_map(map), d_in_whole_outputs(in_whole_outputs)
{
}

void pacer::declare_ratio()
{
    state_rate();
    if (d_map.interpolation > d_map.decimation) {
        d_block.set_output_multiple(
            saturated((d_map.interpolation - 1) / d_map.decimation + 1));
    }
}

void pacer::size_buffers(int ports)
{
    check_inherited_settings();
    const std::int64_t multiple = d_block.output_multiple();
    const std::int64_t call = long_call(ports);
    const std::int64_t least = d_in_whole_outputs ? d_map.decimation : 1;
    d_block.set_relative_rate(
        1, std::max({ call / multiple, least / d_map.interpolation, std::int64_t{ 1 } }));
    if (d_map.interpolation > d_map.decimation && call < multiple) {
        state_rate();
    }
    for (int port = 0; port < ports; ++port) {
        size_output(port, 2 * d_map.outputs(call));
    }
}

void pacer::start()
{
    state_rate();
    d_awaited = 0;
}

int pacer::forecast(int noutput) const
{
    const int required = d_in_whole_outputs ? inputs_for(noutput) : least_input();
    return d_awaited > required && !d_block.detail()->input(0)->done() ? d_awaited
                                                                       : required;
}

int pacer::inputs_for(int noutput) const { return saturated(d_map.inputs_for(noutput)); }

int pacer::outputs_for(int ninput) const
{
    return d_in_whole_outputs ? saturated(d_map.outputs(ninput)) : INT_MAX;
}

std::int64_t pacer::put_off_last_output(std::int64_t total, int available)
{
    const std::int64_t fewer =
        inputs_to_take(available, saturated(d_map.outputs(total) - 1));
    const gr::buffer_reader_sptr input = d_block.detail()->input(0);
    const gr::thread::scoped_lock guard(*input->mutex());
    if ((input->done() && input->items_available() == available) ||
        available - fewer > input->max_possible_items_available() / 4) {
        return total;
    }
    d_awaited = saturated(available - fewer + 1);
    return fewer;
}

void pacer::state_rate()
{
    d_block.set_relative_rate(d_map.interpolation, d_map.decimation);
}

//! The base classes' setters are not virtual, so C++ cannot be refused any sooner.
void pacer::check_inherited_settings()
{
    kernel::require(
        d_block.history() == 1 && d_block.sample_delay(0) == 0 &&
            d_block.tag_propagation_policy() == gr::block::TPP_DONT &&
            d_block.output_multiple() * d_map.decimation >= d_map.interpolation,
        d_block.identifier(),
        " keeps its own rate, delay and tags; leave its history, sample delay, "
        "interpolation and tag propagation policy as they were");
}

void pacer::size_output(int port, std::int64_t room)
{
    const std::int64_t usual =
        default_buffer_bytes / item_size(*d_block.output_signature(), port);
    if (room > usual && room > d_block.min_output_buffer(port)) {
        d_block.set_min_output_buffer(port, static_cast<long>(room));
    }
    // With less, no call would ever have room.
    const long least = 2L * (d_block.output_multiple() + d_block.min_noutput_items());
    const long limit = d_block.max_output_buffer(port);
    const gr::block_detail_sptr before = d_block.detail();
    if (before && port < before->noutputs() && limit > usual &&
        limit == static_cast<long>(before->output(port)->bufsize())) {
        // GNU Radio stores a buffer's size as its limit, and with a limit it ignores the
        // minimum. A second start would get a small buffer and a warning.
        d_block.set_max_output_buffer(port, -1);
    } else if (limit > 0 && limit < least) {
        d_block.set_max_output_buffer(port, 2 * least);
    }
}

//! 10 ms of input, or less if that would not stay in the cache. A call to many ports
//! wakes a thread for each, which costs more than the cache can save.
std::int64_t pacer::long_call(int ports) const
{
    const std::int64_t bytes = ports < many_ports ? 1 << 19 : 1 << 22;
    const std::int64_t widest = std::max(item_size(*d_block.input_signature(), 0),
                                         item_size(*d_block.output_signature(), 0) *
                                             d_map.interpolation / d_map.decimation);
    const std::int64_t cached = bytes / widest;
    return static_cast<std::int64_t>(
        std::min(d_input_rate / 100, static_cast<double>(cached)));
}

//! With many ports and a fast source, a call waits for 5 ms of input, or for its end.
int pacer::least_input() const
{
    const int ports = d_block.detail()->noutputs();
    const gr::buffer_reader_sptr input = d_block.detail()->input(0);
    if (ports < many_ports || d_input_rate < 1e6 || input->done()) {
        return 1;
    }
    return saturated(std::min<std::int64_t>(long_call(ports) / 2,
                                            input->max_possible_items_available() / 4));
}

} // namespace gr::hilbert
