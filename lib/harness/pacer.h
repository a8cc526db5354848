// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/stream_map.h"

#include <gnuradio/block.h>

namespace gr::hilbert {

/*!
 * A block's dealings with the scheduler: how much input a call takes, and how long the
 * buffers are. A call takes all the input that has come, because what is left waiting is
 * lost at unlock(), and can deadlock paths that join.
 *
 * At a high rate a call's fixed cost, a few microseconds of waking threads, outweighs the
 * work. GNU Radio makes a block's input buffer long enough for its decimation, so while
 * buffers are being sized the block overstates that.
 */
class pacer
{
public:
    //! \p map is the block's, and outlives this.
    pacer(gr::block& block, const stream_map& map) : d_block(block), d_map(map) {}

    //! Tells GNU Radio the map's ratio.
    void declare_ratio();

    //! Lets the block ask for long calls if the rate is high.
    void set_input_rate(double samp_rate) { d_input_rate = samp_rate; }

    //! Must be the last call before buffers are made.
    void size_buffers(int ports, std::size_t channels);
    void start();

    //! The fewest inputs that the next call needs.
    int forecast() const;

    //! Begins a call with \p room for outputs. Returns how many of the \p available
    //! inputs it takes.
    std::int64_t begin_call(int available, int room);

    //! Leaves the last output of a call to the next, which waits for more input than is
    //! \p available now. Returns what remains of the \p total to take: all of it if no
    //! more input can come.
    std::int64_t put_off_last_output(std::int64_t total, int available);

private:
    bool has_users_multiple() const;
    void check_inherited_settings();
    void size_output(int port, std::int64_t items);
    std::int64_t long_call(std::size_t channels) const;

    gr::block& d_block;
    const stream_map& d_map;
    double d_input_rate = 0;
    int d_awaited = 0; // inputs that the next call waits for
};

} // namespace gr::hilbert
