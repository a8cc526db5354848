// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <map>

namespace gr::hilbert {

/*!
 * Decides when a change of the dial goes out on the `freq` port.
 *
 * A listener may set the dial to what it hears. With two changes in flight, each echo is
 * then a change in its turn, and they would go round for ever. An echo looks the same as
 * a user who turns back, so none is ignored. But a frequency that comes back again and
 * again waits longer each time before it is sent. Meanwhile the last echo arrives, and
 * leaves nothing new to send.
 */
class dial_port
{
public:
    using sender = std::function<void(std::size_t channel, double freq)>;

    explicit dial_port(sender send) : d_send(std::move(send)) {}

    void changed(std::size_t channel, double before, double freq);

    //! Sends the changes that have waited long enough.
    void send_due();

private:
    using clock = std::chrono::steady_clock;

    struct message {
        double freq;
        int returns; // how often it has come back
        clock::time_point time;
    };

    struct channel_state {
        double last_sent;
        std::deque<message> in_flight;
    };

    void send(std::size_t channel, const message& change);

    sender d_send;
    std::map<std::size_t, channel_state> d_channels;
    std::map<std::size_t, message> d_waiting;
};

} // namespace gr::hilbert
