// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/radio.h"
#include "parts/channels/low_pass.h"

namespace gr::hilbert::kernel {

//! The channel filter's specification. Throws if the tuner cannot have these widths.
low_pass_spec tuner_filter(double out_rate,
                           double bandwidth,
                           std::optional<double> transition_width,
                           double attenuation_db);

/*!
 * Channels of the input as I/Q at an exact rate:
 *
 *     channelizer -> channel filter
 *
 * A new frequency continues the mixer's phase. A new bandwidth is a new filter, with a
 * delay of its own, and is faded in. A channel that leaves the input fades out.
 */
class tuner : public radio
{
public:
    using output = complex;

    tuner(input_kind kind,
          double samp_rate,
          const dials& tuned,
          double bandwidth,
          const tuner_plan& plan,
          std::optional<double> transition_width,
          bool invert,
          const channel_options& options = {});

    void set_bandwidth(double bandwidth);
    double bandwidth() const { return d_bandwidth; }

    channel_span span() const override { return { -d_bandwidth / 2, d_bandwidth / 2 }; }

private:
    struct channel {
        double offset;
        std::uint64_t audible_from; // never, while it is outside the input
        std::size_t faded_in;       // samples along the fade
    };

    std::size_t delay_in_outputs() const override;
    std::unique_ptr<back_end> make_back_end(std::size_t group,
                                            const back_end* old) override;
    void restart() override;
    void apply_dials() override;
    void process_group(std::size_t group, const tile& now, scratch& memory) override;
    void fade(channel& c, const tile& now, simd::outlets lane) const;

    double d_attenuation_db;
    std::optional<double> d_transition_width;
    bool d_invert;
    double d_bandwidth = 0;
    std::size_t d_filter_delay = 0;
    std::shared_ptr<const group_filter> d_filter;
    std::vector<channel> d_channels;
};

} // namespace gr::hilbert::kernel
