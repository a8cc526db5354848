// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/front_end.h"
#include "parts/channels/resampler.h"

namespace gr::hilbert::kernel {

/*!
 * Brings each channel to 0 Hz and to exactly twice the output rate:
 *
 *     front end -> half-band stages -> resampler
 *
 * The middle 90% of the output band comes through flat, and no alias falls anywhere in
 * that band. Nothing here depends on the bandwidth; the channel filter follows.
 */
class channelizer
{
public:
    //! Makes a front end whose pushes give at most `tile` outputs.
    using front_maker = std::unique_ptr<front_end> (*)(double samp_rate,
                                                       std::size_t channels,
                                                       const tuner_plan& plan,
                                                       std::size_t tile);

    //! Outputs are handed out in multiples of \p quantum.
    channelizer(front_maker make_front,
                double samp_rate,
                std::size_t channels,
                const tuner_plan& plan,
                std::size_t quantum);

    //! The most inputs in a push, and the most outputs that it gives.
    std::size_t tile() const { return d_tile; }
    std::size_t most_outputs() const { return d_most_outputs; }

    std::size_t width() const { return d_front->width(); }
    std::size_t groups() const { return d_groups.size(); }

    //! In outputs.
    std::size_t delay() const { return d_delay; }

    //! Outputs that the input so far has made due, and those of them that were handed
    //! out.
    std::uint64_t due() const { return d_due; }
    std::uint64_t handed_out() const { return d_due - d_due % d_quantum; }

    //! The outputs that \p n more inputs make due.
    std::size_t outputs_for(std::size_t n) const
    {
        return static_cast<std::size_t>((d_remainder + n * d_interpolation) /
                                        d_decimation);
    }

    //! The input sample that is nearest in time to \p output, delay aside.
    std::uint64_t input_at(std::uint64_t output) const;

    //! Takes up to \p n samples from number \p first on, and returns how many. group() or
    //! skip() must follow, once for each.
    std::size_t push(const void* in, std::size_t first, std::size_t n, workers& threads);

    //! Two rows for each output that was handed out.
    planes group(std::size_t index, scratch& memory);

    //! The group's next outputs will be wrong, for as long as after a start.
    void skip(std::size_t index, scratch& memory) { d_front->skip(index, memory); }

    void retune(std::size_t channel, double freq, std::uint64_t position)
    {
        d_front->retune(channel, freq, position);
    }

    //! Must come before the first push.
    void reset(const std::vector<double>& freqs);

private:
    struct sizes;
    struct group_state {
        group_filter::state halvings;
        resampler::state resampling;
    };

    channelizer(front_maker make_front,
                double samp_rate,
                std::size_t channels,
                const tuner_plan& plan,
                std::size_t quantum,
                const sizes& size);

    std::uint64_t d_interpolation;
    std::uint64_t d_decimation;
    std::size_t d_delay;
    std::size_t d_quantum;
    std::size_t d_tile;
    std::size_t d_most_outputs;
    std::uint64_t d_halved_by;
    std::unique_ptr<front_end> d_front;
    group_filter d_halvings;
    resampler d_resampler;
    std::vector<group_state> d_groups;

    std::size_t d_front_outputs = 0; // of the last push
    std::uint64_t d_front_total = 0; // before it
    std::uint64_t d_remainder = 0;
    std::uint64_t d_due = 0;
};

} // namespace gr::hilbert::kernel
