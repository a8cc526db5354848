// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/driver.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/block_registry.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::hilbert {

driver::driver(gr::block& block, gr::logger_ptr logger)
    : d_pacer(block, d_map),
      d_block(block),
      d_log(std::move(logger)),
      d_item_size(block.input_signature()->sizeof_stream_item(0))
{
    block.set_tag_propagation_policy(gr::block::TPP_DONT);
}

driver::~driver() = default;

void driver::set_shape(std::size_t interpolation,
                       std::size_t decimation,
                       std::size_t channels)
{
    d_map.interpolation = static_cast<std::int64_t>(interpolation);
    d_map.decimation = static_cast<std::int64_t>(decimation);
    d_channels = channels;
    d_pacer.declare_ratio();
}

void driver::set_input_rate(double samp_rate)
{
    d_pacer.set_input_rate(samp_rate);
    d_tags.set_input_rate(samp_rate);
}

void driver::take_commands(std::vector<std::string> keys)
{
    d_commands.emplace(
        std::move(keys),
        [this](const command& message) {
            d_touched = true;
            execute(message);
        },
        d_log);
    const pmt::pmt_t port = pmt::intern("cmd");
    d_block.message_port_register_in(port);
    d_block.set_msg_handler(port, [this](const pmt::pmt_t& message) {
        const auto lock = lock_kernel();
        d_commands->receive(message);
    });
}

void driver::note_tuning(std::int64_t position)
{
    for (std::size_t port = 0; port < d_channels; ++port) {
        if (const auto now = tuned_to(port)) {
            d_tags.tune(position, port, *now, d_source);
        }
    }
    d_touched = false;
}

// Whoever waits for the lock holds the gate, and the stream then has to pass that too. So
// a busy stream cannot keep taking the lock back ahead of a setter.
std::unique_lock<std::mutex> driver::lock_kernel() const
{
    const std::lock_guard gate(d_gate);
    d_wanted = true;
    std::unique_lock lock(d_mutex);
    d_wanted = false;
    d_touched = true;
    return lock;
}

void driver::publish(const pmt::pmt_t& port, const pmt::pmt_t& message)
{
    drop_dead_listeners(port);
    d_block.message_port_pub(port, message);
}

// GNU Radio keeps a listener subscribed after its flowgraph has gone, and then throws at
// the next message, or at the end of the stream.
void driver::drop_dead_listeners(const pmt::pmt_t& port)
{
    for (pmt::pmt_t rest = d_block.message_subscribers(port); pmt::is_pair(rest);
         rest = pmt::cdr(rest)) {
        try {
            global_block_registry.block_lookup(pmt::caar(rest));
        } catch (const std::exception&) {
            d_block.message_port_unsub(port, pmt::car(rest));
        }
    }
}

// After lock() and unlock() the stream goes on in the same buffers, and so must the
// state. The scheduler's sample counts start again from 0 either way.
void driver::start_stream()
{
    const auto lock = lock_kernel();
    const gr::buffer_sptr buffer = d_block.detail()->output(0);
    if (d_buffer && buffer != d_buffer->lock()) {
        reset_kernel();
        d_tags.reset();
        d_map.phase = 0;
        note_tuning(0);
    } else if (d_commands) {
        d_commands->recount(d_read - std::min(d_read, d_block.nitems_read(0)));
    }
    const pmt::pmt_t ports = d_block.message_ports_out();
    for (std::size_t i = 0; i < pmt::length(ports); ++i) {
        drop_dead_listeners(pmt::vector_ref(ports, i));
    }
    d_source = d_block.alias_pmt();
    d_buffer = buffer;
    d_read = 0;
    d_pacer.start();
}

int driver::drive(const void* input,
                  int available,
                  gr_vector_void_star& outputs,
                  int room)
{
    const auto lock = d_wanted ? lock_kernel() : std::unique_lock(d_mutex);
    const std::uint64_t first = d_block.nitems_read(0);
    const std::int64_t total = look_ahead(first, available, room);
    const auto position = [=](std::uint64_t offset) {
        return static_cast<std::int64_t>(offset - first);
    };

    auto tag = d_found.cbegin();
    std::size_t written = 0;
    for (std::uint64_t at = first, end = first + total; at < end;) {
        const bool timed = d_commands && d_commands->has_any();
        const std::uint64_t until =
            timed ? std::min(end, d_commands->execute_until(at)) : end;
        if (d_touched) {
            note_tuning(position(at));
        }
        for (; tag != d_found.cend() && tag->offset < until; ++tag) {
            d_tags.accept(position(tag->offset), *tag);
        }
        written += run(static_cast<const char*>(input) + (at - first) * d_item_size,
                       until - at,
                       outputs,
                       written);
        at = until;
    }
    for (; tag != d_found.cend() && position(tag->offset) < d_map.reach(total); ++tag) {
        d_tags.preview(position(tag->offset), *tag);
    }
    if (d_tags.has_any()) {
        release_tags(total, outputs.size());
    }
    d_tags.advance(total);
    d_map.advance(total);
    d_read = first + total;
    d_block.consume_each(static_cast<int>(total));
    return static_cast<int>(written);
}

// Finds the tags that a call needs, and returns its length.
//
// A burst's last few samples may be too few for an output of their own. Its `tx_eob` then
// belongs on the output before them, which must not leave until that is known.
std::int64_t driver::look_ahead(std::uint64_t first, int available, int room)
{
    const std::int64_t total = d_pacer.begin_call(available, room);
    const std::int64_t reach = d_map.reach(total);
    read_tags(d_found, first, first + std::min<std::int64_t>(available, reach));
    const bool undecided = available < reach && d_map.outputs(total) > 0 &&
                           d_tags.burst_end(d_found, first) > available;
    return undecided ? d_pacer.put_off_last_output(total, available) : total;
}

void driver::release_tags(std::int64_t taken, std::size_t ports)
{
    d_map.delay = std::llround(kernel_delay() * static_cast<double>(d_map.interpolation));
    for (auto& [tag, only] : d_tags.release(taken, d_map)) {
        tag.offset += d_block.nitems_written(0);
        if (only) {
            write_channel_tag(*only, tag);
        }
        for (std::size_t port = 0; !only && port < ports; ++port) {
            write_tag(port, tag);
        }
    }
}

void driver::write_channel_tag(std::size_t channel, gr::tag_t tag)
{
    if (d_packed) {
        tag.key = pmt::intern("channel_" + pmt::symbol_to_string(tag.key));
        tag.value =
            pmt::make_tuple(pmt::from_long(static_cast<long>(channel)), tag.value);
    }
    write_tag(d_packed ? 0 : channel, tag);
}

} // namespace gr::hilbert
