// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/command_queue.h"
#include "harness/pacer.h"
#include "harness/tag_relay.h"

#include <atomic>
#include <mutex>

namespace gr::hilbert {

/*!
 * Drives a kernel from a block's calls, and keeps the conventions that all blocks share:
 * one lock, tags that stay on their samples, commands that take effect at a given sample,
 * and zero state whenever the stream starts anew.
 *
 * It knows the type of neither, and so is compiled once. kernel_block joins the three.
 */
class driver
{
public:
    virtual ~driver();

protected:
    driver(gr::block& block, gr::logger_ptr logger);

    void
    set_shape(std::size_t interpolation, std::size_t decimation, std::size_t channels);

    //! For a block that knows its rate: gives long calls, and corrects `rx_time`.
    void set_input_rate(double samp_rate);

    //! Says that all channels share one port.
    void set_packed(bool packed) { d_packed = packed; }

    //! Puts \p tag on the port of \p channel. A packed port gets it under another key,
    //! so that no block takes it for the whole stream's.
    void write_channel_tag(std::size_t channel, gr::tag_t tag);

    //! Opens the `cmd` port, for messages with any of these \p keys.
    void take_commands(std::vector<std::string> keys);

    //! Tags any change of tuned_to() since the last call. A block that sends `freq` tags
    //! calls it when constructed, so that a change before the first sample is tagged too.
    void note_tuning(std::int64_t position);

    //! The lock on the kernel, for all but the stream.
    std::unique_lock<std::mutex> lock_kernel() const;

    //! As message_port_pub(), but safe after a listener has gone.
    void publish(const pmt::pmt_t& port, const pmt::pmt_t& message);

    void start_stream();

    //! One call of the scheduler's. Returns the number of outputs.
    int drive(const void* input, int available, gr_vector_void_star& outputs, int room);

    // The lock is held for all that follow.

    //! Passes \p n inputs through the kernel, to \p outputs that have been \p written so
    //! far. Returns how many it adds.
    virtual std::size_t run(const void* in,
                            std::size_t n,
                            gr_vector_void_star& outputs,
                            std::size_t written) = 0;

    //! Carries out a command whole, or throws and changes nothing.
    virtual void execute(const command& /*message*/) {}

    //! For a block that moves frequencies.
    virtual std::optional<tuning> tuned_to(std::size_t /*port*/) const
    {
        return std::nullopt;
    }

    virtual void reset_kernel() = 0;
    virtual double kernel_delay() const = 0;

    // Only a block itself may reach its tags.
    virtual void
    read_tags(std::vector<gr::tag_t>& tags, std::uint64_t from, std::uint64_t until) = 0;
    virtual void write_tag(std::size_t port, const gr::tag_t& tag) = 0;

    stream_map d_map;
    pacer d_pacer;
    tag_relay d_tags;

private:
    void drop_dead_listeners(const pmt::pmt_t& port);
    std::int64_t look_ahead(std::uint64_t first, int available, int room);
    void release_tags(std::int64_t taken, std::size_t ports);

    gr::block& d_block;
    const gr::logger_ptr d_log;
    std::size_t d_channels = 1;
    bool d_packed = false;
    std::size_t d_item_size;
    // d_setlock cannot be taken in a const getter before 3.10.11.
    mutable std::mutex d_mutex;
    mutable std::mutex d_gate;
    mutable std::atomic<bool> d_wanted = false;
    mutable bool d_touched = true; // the tuning may have changed
    std::optional<command_queue> d_commands;
    std::vector<gr::tag_t> d_found;                    // of this call, in order
    std::optional<std::weak_ptr<gr::buffer>> d_buffer; // of the last start
    pmt::pmt_t d_source = pmt::PMT_F;                  // of our own tags
    std::uint64_t d_read = 0;
};

} // namespace gr::hilbert
