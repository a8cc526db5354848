// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "command.h"
#include "tag_relay.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <algorithm>
#include <mutex>
#include <utility>

namespace gr::hilbert {

//! One port of \p T.
template <class T>
gr::io_signature::sptr one_port()
{
    return gr::io_signature::make(1, 1, sizeof(T));
}

/*!
 * Runs a \p Kernel as the block \p Interface, and keeps the conventions that all blocks
 * share: one lock, tags that stay on their samples, commands that take effect at a given
 * sample, and zero state whenever the stream starts anew.
 */
template <class Interface, class Kernel>
class kernel_block : public Interface
{
public:
    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const auto lock = hold();
        const stream_map map{ static_cast<std::int64_t>(d_kernel.delay()),
                              static_cast<std::int64_t>(d_kernel.decimation()),
                              static_cast<std::int64_t>(d_kernel.interpolation()) };
        const std::int64_t total = noutput_items * map.decimation / map.interpolation;
        const std::uint64_t first = this->nitems_read(0);
        const auto* in = static_cast<const typename Kernel::input*>(inputs[0]);

        std::size_t written = 0;
        for (std::uint64_t at = first, end = first + total; at < end;) {
            const std::uint64_t until = std::min(end, obey_until(at));
            collect_tags(first, at, until);
            written += run(in + (at - first), until - at, outputs, written);
            at = until;
        }
        for (gr::tag_t& tag : d_tags.release(total, map)) {
            tag.offset += this->nitems_written(0);
            for (unsigned port = 0; port < outputs.size(); ++port) {
                this->add_item_tag(port, tag);
            }
        }
        d_read = first + total;
        d_has_run = true;
        return noutput_items;
    }

    //! After lock() and unlock() the stream goes on in the same buffers, and so must the
    //! state. The scheduler's sample counts start again from 0 either way.
    bool start() override
    {
        const auto lock = hold();
        const gr::buffer_sptr buffer = this->detail()->output(0);
        if (buffer == d_buffer.lock()) {
            recount_commands(d_read - std::min(d_read, this->nitems_read(0)));
        } else if (d_has_run) {
            d_kernel.reset();
            d_tags.reset();
            note_tuning(0);
        }
        d_source = this->alias_pmt();
        d_buffer = buffer;
        d_read = 0;
        return true;
    }

protected:
    template <class... Args>
    explicit kernel_block(Args&&... args) : d_kernel(std::forward<Args>(args)...)
    {
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        // Buffers have a size in bytes, so a complex output would halve the length of a
        // call on floats, and at these speeds a call's fixed cost counts.
        if (sizeof(typename Kernel::output) > sizeof(typename Kernel::input) &&
            d_kernel.decimation() == 1) {
            constexpr long default_floats = 16384;
            this->set_min_output_buffer(0, default_floats);
        }
    }

    //! Whoever waits for the lock holds the gate, so a busy work() cannot keep taking the
    //! lock back ahead of a setter.
    std::unique_lock<std::mutex> hold() const
    {
        const std::lock_guard gate(d_gate);
        return std::unique_lock(d_mutex);
    }

    //! A getter's body.
    template <class Getter>
    auto read(Getter getter) const
    {
        const auto lock = hold();
        return std::invoke(getter, d_kernel);
    }

    //! Opens the `cmd` port, for messages with any of these \p keys.
    void take_commands(std::vector<std::string> keys)
    {
        d_keys = std::move(keys);
        const pmt::pmt_t port = pmt::intern("cmd");
        this->message_port_register_in(port);
        this->set_msg_handler(port,
                              [this](const pmt::pmt_t& message) { receive(message); });
    }

    //! Tags the next change of tuned_to(). Call it once constructed.
    void note_tuning(std::int64_t position)
    {
        if (const auto now = tuned_to()) {
            d_tags.tune(position, *now, d_source);
        }
    }

    // The lock is held for these three.

    //! Carries out a command whole, or throws and changes nothing.
    virtual void obey(const command& /*order*/) {}

    //! For a block that moves frequencies.
    virtual std::optional<tuning> tuned_to() const { return std::nullopt; }

    virtual std::size_t run(const typename Kernel::input* in,
                            std::size_t n,
                            gr_vector_void_star& outputs,
                            std::size_t written)
    {
        return d_kernel.process(
            in, n, static_cast<typename Kernel::output*>(outputs[0]) + written);
    }

    Kernel d_kernel;
    tag_relay d_tags;

private:
    //! An exception must not leave a message handler: it would end the block's thread.
    template <class Action>
    void or_log(Action action)
    {
        try {
            action();
        } catch (const std::exception& error) {
            this->d_logger->warn("ignoring a message: {:s}", error.what());
        }
    }

    void receive(const pmt::pmt_t& message)
    {
        const auto lock = hold();
        or_log([&] {
            const command order(message);
            if (const std::string others = order.keys_beyond(d_keys); !others.empty()) {
                this->d_logger->warn("ignoring the unknown keys {:s}", others);
            }
            if (const auto offset = order.offset()) {
                d_scheduled.emplace(*offset, order);
            } else {
                obey(order);
            }
        });
    }

    //! Carries out the commands due at input sample \p now. Returns when the next is due.
    std::uint64_t obey_until(std::uint64_t now)
    {
        while (!d_scheduled.empty() && d_scheduled.begin()->first <= now) {
            const auto due = d_scheduled.extract(d_scheduled.begin());
            if (due.key() < now) {
                this->d_logger->warn(
                    "offset {:d} has passed; the change happens at {:d}", due.key(), now);
            }
            or_log([&] { obey(due.mapped()); });
        }
        return d_scheduled.empty() ? UINT64_MAX : d_scheduled.begin()->first;
    }

    //! Keeps waiting commands on their samples when the count drops by \p lost.
    void recount_commands(std::uint64_t lost)
    {
        for (auto& [offset, order] : std::exchange(d_scheduled, {})) {
            d_scheduled.emplace(offset - std::min(offset, lost), std::move(order));
        }
    }

    void collect_tags(std::uint64_t first, std::uint64_t from, std::uint64_t until)
    {
        note_tuning(static_cast<std::int64_t>(from - first));
        this->get_tags_in_range(d_found, 0, from, until);
        for (const gr::tag_t& tag : d_found) {
            d_tags.accept(static_cast<std::int64_t>(tag.offset - first), tag);
        }
    }

    mutable std::mutex
        d_mutex; // d_setlock cannot be taken in a const getter before 3.10.11
    mutable std::mutex d_gate;
    std::vector<std::string> d_keys;
    std::multimap<std::uint64_t, command> d_scheduled;
    std::vector<gr::tag_t> d_found;
    std::weak_ptr<gr::buffer> d_buffer; // of the last start
    pmt::pmt_t d_source = pmt::PMT_F;   // of our own tags
    std::uint64_t d_read = 0;
    bool d_has_run = false;
};

} // namespace gr::hilbert
