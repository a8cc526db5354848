// SPDX-License-Identifier: GPL-3.0-or-later
// The limits that users have put on buffers with set_max_output_buffer().
#pragma once

#include <gnuradio/block.h>

#include <climits>

namespace gr::hilbert {

constexpr long usual_buffer_bytes = 65536;
constexpr long no_limit = LONG_MAX;

//! In items.
long users_limit(gr::block& block, int port);

//! The least on any buffer of such items that another block than \p reader writes. GNU
//! Radio lets a reader's wish overrule the writer's limit, and does not tell a reader who
//! its writer is until the buffer has been made. Where the blocks cannot be listed
//! this is 0, so that no limit is overruled.
long least_users_limit(int item_size, const gr::block& reader);

} // namespace gr::hilbert
