// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/stream_map.h"

#include <gnuradio/tags.h>

#include <deque>
#include <optional>

namespace gr::hilbert {

//! What an output of a block that moves frequencies is tuned to.
struct tuning {
    double zero = 0; //!< the input frequency that lies at 0 Hz of the output
    std::optional<double> announced; //!< the value of its `freq` tags, if it sends any
};

//! A tag for one output port, or for all.
struct routed_tag {
    gr::tag_t tag;
    std::optional<std::size_t> port;
};

/*!
 * Keeps each tag on its sample, `rx_rate`, `rx_freq` and `rx_time` true, and
 * bursts and packets whole.
 *
 * The scheduler's own propagation loses a declared delay when a flowgraph is rewired, and
 * misplaces tags when the delay changes. Here a tag waits until its sample comes out.
 * Positions are counted from the first input sample of the present call.
 */
class tag_relay
{
public:
    //! Needed to correct `rx_time` for rounding, so only when decimating.
    void set_input_rate(double samp_rate) { d_input_rate = samp_rate; }

    void set_length_key(const std::string& key) { d_length_key = pmt::intern(key); }
    std::string length_key() const { return pmt::symbol_to_string(d_length_key); }

    //! Notes the tuning that holds from \p position on, and tags a change.
    void tune(std::int64_t position,
              std::size_t port,
              const tuning& now,
              const pmt::pmt_t& source);

    void accept(std::int64_t position, gr::tag_t tag);

    //! Takes a tag from beyond this call's input, if it may belong on one of its outputs:
    //! the last few samples of a burst can be too few to give an output of their own.
    void preview(std::int64_t position, const gr::tag_t& tag);

    //! Where the last burst ends, once the tags that are \p coming have been taken too.
    //! Position 0 is at offset \p first.
    std::int64_t burst_end(const std::vector<gr::tag_t>& coming,
                           std::uint64_t first) const;

    bool has_any() const { return !d_sample_tags.empty() || !d_burst_tags.empty(); }

    //! Returns the tags of a call's outputs, with offsets from the first.
    std::vector<routed_tag> release(std::int64_t consumed, const stream_map& map);

    //! Ends a call.
    void advance(std::int64_t consumed);

    void reset();

private:
    struct waiting {
        std::int64_t position;
        routed_tag routed;
        bool own;
    };

    bool is_length(const gr::tag_t& tag) const;
    bool is_burst_tag(const gr::tag_t& tag) const;
    std::int64_t
    end_after(std::int64_t end, std::int64_t position, const gr::tag_t& tag) const;
    void drop_empty_bursts(const stream_map& map);
    void release_sample_tags(std::int64_t outputs,
                             const stream_map& map,
                             std::vector<routed_tag>& due);
    void release_burst_tags(std::int64_t outputs,
                            const stream_map& map,
                            std::vector<routed_tag>& due);
    void rewrite(gr::tag_t& tag, std::int64_t rounding, const stream_map& map) const;

    std::deque<waiting> d_sample_tags; // move with the delay
    std::deque<waiting> d_burst_tags;  // do not
    std::int64_t d_previewed = -1;  // the last burst tag that an earlier call took early
    std::int64_t d_previewing = -1; // the same for this call
    std::int64_t d_burst_end = 0;   // by the tags taken so far
    std::vector<tuning> d_tunings;  // by port
    std::optional<double> d_input_freq; // the last `rx_freq` that came in
    double d_input_rate = 1;
    pmt::pmt_t d_length_key = pmt::intern("packet_len");
};

} // namespace gr::hilbert
