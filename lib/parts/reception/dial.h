// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/channelizer.h"
#include "parts/channels/crossfader.h"
#include "parts/reception/reception.h"

namespace gr::hilbert::kernel {

/*!
 * Where a channel is tuned, from moment to moment. Time is counted in the channelizer's
 * outputs, without its delay, and frequencies from the input's 0 Hz.
 *
 * A small turn *glides*: the mixer follows a raised cosine over 20 ms, in steps. Glides
 * add up, so however often the dial is set, it is smooth and 10 ms behind. A turn to
 * another channel is a *jump*, around which the audio is muted. Jumps are 30 ms apart at
 * least, so that something is heard between them.
 */
class dial
{
public:
    //! The channel holds nothing of use from one time until the other.
    struct gap {
        std::uint64_t from;
        std::uint64_t until;
    };

    dial(const slicing& slices, double offset, bool inside);

    //! At \p now, for a channel of \p bandwidth. What is older than \p memory is dropped.
    void turn(double offset,
              bool inside,
              std::uint64_t now,
              double bandwidth,
              std::size_t memory);

    //! Passes on to the mixer of \p channel the steps before the input sample \p end.
    void steer(channelizer& front, std::size_t channel, std::uint64_t end);

    bool is_steering() const { return d_next_step < d_end_step; }

    //! Whether the mixer's frequency changes at \p time or later.
    bool moves_after(std::uint64_t time) const { return time < d_end_step * d_step; }

    //! The mixer's frequency, which is constant for step() samples at a time.
    double at(std::uint64_t time) const;
    std::size_t step() const { return d_step; }

    const std::vector<gap>& gaps() const { return d_gaps; }

    //! Whether the dial is outside the input, and has been since \p time.
    bool outside_since(std::uint64_t time) const
    {
        return !d_gaps.empty() && d_gaps.back().until == never &&
               d_gaps.back().from <= time;
    }

private:
    struct move {
        double by;
        std::uint64_t first; // step
        std::size_t steps;
    };

    std::size_t d_step;
    std::size_t d_glide; // steps
    std::size_t d_notice;
    std::size_t d_dwell;
    double d_offset; // once all moves are over
    std::vector<move> d_moves;
    std::vector<gap> d_gaps;
    std::uint64_t d_next_step = 0;
    std::uint64_t d_end_step = 0;
};

} // namespace gr::hilbert::kernel
