// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/stream_map.h"

#include <gnuradio/block.h>

#include <algorithm>

namespace gr::hilbert {

/*!
 * A block's dealings with the scheduler: how much input it needs, and how long its calls
 * are. It answers from its own ratio, in counts that cannot overflow, whatever GNU
 * Radio's base classes have been told.
 *
 * At a high rate a call's fixed cost, a few microseconds of waking threads, outweighs the
 * work. GNU Radio makes a block's input buffer large enough for its decimation, so while
 * buffers are being sized the block overstates that. It still takes whatever has come, so
 * no sample waits and no tail is lost.
 */
class pacer
{
public:
    //! \p map is the block's, and outlives this. GNU Radio's own kinds of block take the
    //! inputs of an output all at once, \p in_whole_outputs. With any other ratio, those
    //! could be more than a buffer holds.
    pacer(gr::block& block, const stream_map& map, bool in_whole_outputs);

    //! Tells GNU Radio the map's ratio.
    void declare_ratio();

    //! Lets the block ask for long calls if the rate is high.
    void set_input_rate(double samp_rate) { d_input_rate = samp_rate; }

    //! Must be the last call before buffers are made.
    void size_buffers(int ports);
    void start();

    int forecast(int noutput) const;
    int inputs_for(int noutput) const;
    int outputs_for(int ninput) const;

    //! Begins a call with \p room for outputs. Returns how many of the \p available
    //! inputs it takes.
    std::int64_t begin_call(int available, int room)
    {
        d_awaited = 0;
        return inputs_to_take(available, room);
    }

    //! Leaves the last output of a call to the next, which waits for more input than is
    //! \p available now. Returns what remains of the \p total to take: all of it if no
    //! more input can come.
    std::int64_t put_off_last_output(std::int64_t total, int available);

private:
    std::int64_t inputs_to_take(int available, int room) const
    {
        return std::min<std::int64_t>(available,
                                      d_in_whole_outputs ? d_map.inputs_for(room)
                                                         : d_map.most_inputs(room));
    }

    void state_rate();
    void check_inherited_settings();
    void size_output(int port, std::int64_t room);
    std::int64_t long_call(int ports) const;
    int least_input() const;

    gr::block& d_block;
    const stream_map& d_map;
    const bool d_in_whole_outputs;
    double d_input_rate = 0;
    int d_awaited = 0; // inputs that the next call waits for
};

} // namespace gr::hilbert
