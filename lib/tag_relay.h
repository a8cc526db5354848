// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <deque>
#include <optional>

namespace gr::hilbert {

//! How a block's output stream relates to its input.
struct stream_map {
    std::int64_t delay = 0; //!< input samples
    std::int64_t decimation = 1;
    std::int64_t interpolation = 1;
};

//! What a block that moves frequencies is tuned to.
struct tuning {
    double zero = 0; //!< the input frequency that lies at 0 Hz of the output
    std::optional<double> announced; //!< the value of its `freq` tags, if it sends any
};

/*!
 * Keeps each tag on its sample, and `rx_rate`, `rx_freq` and `rx_time` true.
 *
 * The scheduler's own propagation loses a declared delay when a flowgraph is rewired, and
 * misplaces tags when the delay changes. Here a tag waits until its sample comes out.
 * Positions are counted from the first input sample of the present call to work().
 */
class tag_relay
{
public:
    //! Needed to correct `rx_time` for rounding, so only when decimating.
    void set_input_rate(double samp_rate) { d_input_rate = samp_rate; }

    //! Notes the tuning that holds from \p position on, and tags a change.
    void tune(std::int64_t position, const tuning& now, const pmt::pmt_t& source);

    void accept(std::int64_t position, gr::tag_t tag);

    //! Ends a call. Returns the tags of its outputs, with offsets from the first.
    std::vector<gr::tag_t> release(std::int64_t consumed, const stream_map& map);

    void reset();

private:
    struct waiting {
        std::int64_t position;
        gr::tag_t tag;
        bool own;
    };

    void rewrite(gr::tag_t& tag, std::int64_t rounding, const stream_map& map) const;

    std::deque<waiting> d_waiting;
    std::optional<tuning> d_tuning;
    std::optional<double> d_input_freq; // the last `rx_freq` that came in
    double d_input_rate = 1;
};

} // namespace gr::hilbert
