// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/radio.h"
#include "parts/channels/channel_filter.h"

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
class tuner : public stream<void, complex>, public radio
{
public:
    tuner(input_kind kind,
          double samp_rate,
          const dials& tuned,
          double bandwidth,
          const tuner_plan& plan,
          std::optional<double> transition_width,
          bool invert);
    tuner(const tuner&) = delete;
    tuner& operator=(const tuner&) = delete;

    void reset();
    double delay() const;
    std::size_t decimation() const { return d_decimation; }
    std::size_t interpolation() const { return d_interpolation; }
    using radio::channels;
    std::size_t outputs_for(std::size_t n) const { return d_channelizer.outputs_for(n); }

    void set_bandwidth(double bandwidth);
    double bandwidth() const { return d_bandwidth; }

    channel_span span() const { return { -d_bandwidth / 2, d_bandwidth / 2 }; }

    //! \p in has the type that it was made for. Each channel has its own array.
    std::size_t process(const void* in, std::size_t n, complex* const* outs);

    //! Writes the channels one after another.
    std::size_t process(const void* in, std::size_t n, complex* out)
    {
        return process(in, n, rows_of(out, channels(), outputs_for(n)).data());
    }

private:
    struct channel {
        handover sound;
        std::optional<double> offset; // none while it is outside the input
    };

    std::unique_ptr<voice> make_voice() const;
    void apply_changes();

    const simd::loops* d_loops = &simd::current();
    std::size_t d_interpolation;
    std::size_t d_decimation;
    double d_out_rate;
    double d_attenuation_db;
    std::optional<double> d_transition_width;
    bool d_invert;
    double d_bandwidth = 0;
    channelizer d_channelizer;
    fader d_fader;
    plane<float> d_conjugate;
    std::shared_ptr<channel_filter> d_filter;
    std::vector<channel> d_channels;
    bool d_refiltered = false;
};

} // namespace gr::hilbert::kernel
