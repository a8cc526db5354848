// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/command_queue.h"

#include <algorithm>
#include <utility>

namespace gr::hilbert {

command_queue::command_queue(std::vector<std::string> keys,
                             action execute,
                             gr::logger_ptr logger)
    : d_keys(std::move(keys)), d_execute(std::move(execute)), d_logger(std::move(logger))
{
}

void command_queue::or_log(const std::function<void()>& attempt)
{
    try {
        attempt();
    } catch (const std::exception& error) {
        d_logger->warn("ignoring a message: {:s}", error.what());
    }
}

void command_queue::receive(const pmt::pmt_t& message)
{
    or_log([&] {
        const command order(message);
        if (const std::string others = order.keys_beyond(d_keys); !others.empty()) {
            d_logger->warn("ignoring the unknown keys {:s}", others);
        }
        if (const auto offset = order.offset()) {
            d_waiting.emplace(*offset, order);
        } else {
            d_execute(order);
        }
    });
}

std::uint64_t command_queue::execute_until(std::uint64_t now)
{
    while (!d_waiting.empty() && d_waiting.begin()->first <= now) {
        const auto due = d_waiting.extract(d_waiting.begin());
        if (due.key() < now) {
            d_logger->warn(
                "offset {:d} has passed; the change happens at {:d}", due.key(), now);
        }
        or_log([&] { d_execute(due.mapped()); });
    }
    return d_waiting.empty() ? UINT64_MAX : d_waiting.begin()->first;
}

void command_queue::recount(std::uint64_t lost)
{
    for (auto& [offset, order] : std::exchange(d_waiting, {})) {
        d_waiting.emplace(offset - std::min(offset, lost), std::move(order));
    }
}

} // namespace gr::hilbert
