// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/dial_port.h"

#include <algorithm>

namespace gr::hilbert {

using namespace std::chrono_literals;

void dial_port::changed(std::size_t channel, double before, double freq)
{
    constexpr auto slowest_echo = 3s;
    const clock::time_point now = clock::now();
    auto& [last_sent, in_flight] =
        d_channels.try_emplace(channel, channel_state{ before, {} }).first->second;
    while (!in_flight.empty() && now - in_flight.front().time > slowest_echo) {
        in_flight.pop_front();
    }
    const auto echo = std::find_if(in_flight.begin(),
                                   in_flight.end(),
                                   [&](const message& m) { return m.freq == freq; });
    int returns = 0;
    if (echo != in_flight.end()) {
        returns = echo->returns + 1;
        in_flight.erase(in_flight.begin(), echo + 1); // echoes keep their order
    }
    d_waiting.erase(channel);
    if (freq != last_sent && returns < 2) {
        send(channel, { freq, returns, now });
    } else if (freq != last_sent) {
        d_waiting[channel] = { freq, returns, now + 25ms * (1 << std::min(returns, 7)) };
    }
}

void dial_port::send_due()
{
    for (auto entry = d_waiting.begin(); entry != d_waiting.end();) {
        const bool due = entry->second.time <= clock::now();
        if (due) {
            send(entry->first, entry->second);
        }
        entry = due ? d_waiting.erase(entry) : std::next(entry);
    }
}

void dial_port::send(std::size_t channel, const message& change)
{
    channel_state& state = d_channels.at(channel);
    state.last_sent = change.freq;
    state.in_flight.push_back(change);
    d_send(channel, change.freq);
}

} // namespace gr::hilbert
