// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/command.h"

#include <gnuradio/logger.h>

#include <functional>

namespace gr::hilbert {

//! The messages to a block's `cmd` port, each carried out at once or at its sample. A bad
//! one is logged: an exception from a message handler would end the block's thread.
class command_queue
{
public:
    using action = std::function<void(const command&)>;

    command_queue(std::vector<std::string> keys, action execute, gr::logger_ptr logger);

    void receive(const pmt::pmt_t& message);

    bool has_any() const { return !d_waiting.empty(); }

    //! Carries out the commands due at input sample \p now. Returns when the next is due.
    std::uint64_t execute_until(std::uint64_t now);

    //! Keeps waiting commands on their samples when the count drops by \p lost.
    void recount(std::uint64_t lost);

private:
    void or_log(const std::function<void()>& attempt);

    std::vector<std::string> d_keys;
    action d_execute;
    gr::logger_ptr d_logger;
    std::multimap<std::uint64_t, command> d_waiting;
};

} // namespace gr::hilbert
