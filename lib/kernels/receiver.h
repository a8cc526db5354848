// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/radio.h"
#include "kernels/receiver_voice.h"

namespace gr::hilbert::kernel {

//! A squelch that opened or shut.
struct squelch_event {
    std::size_t channel;
    std::size_t output; //!< from the first of the last call
    bool opened;
};

/*!
 * Channels of the input as audio at an exact rate:
 *
 *     channelizer -> voice -> squelch -> low-pass, down to the audio rate
 *
 * The channelizer is centred on the dial, and its output rate is the detector's. New
 * settings are a new voice, which is faded in. A small turn of the dial glides; for a
 * large one the audio fades out and in again.
 */
class receiver : public stream<void, float>, public radio
{
public:
    receiver(input_kind kind,
             double samp_rate,
             const dials& tuned,
             const receiver_settings& settings,
             const receiver_config& config,
             const tuner_plan& plan);
    receiver(const receiver&) = delete;
    receiver& operator=(const receiver&) = delete;

    void reset();
    double delay() const;
    std::size_t decimation() const { return d_decimation; }
    std::size_t interpolation() const { return d_interpolation; }
    using radio::channels;
    std::size_t outputs_for(std::size_t n) const;

    void change(const std::function<void(receiver_settings&)>& edit);

    //! With the defaults filled in.
    receiver_settings settings() const { return reception(d_asked, d_config); }

    channel_span span() const { return d_kit->settings.span; }
    double level_db(int channel) const
    {
        return d_channels[index_of(channel)].gate.level_db();
    }
    const std::vector<squelch_event>& squelch_events() const { return d_events; }

    //! \p in has the type that it was made for. Each channel has its own array.
    std::size_t process(const void* in, std::size_t n, float* const* outs);

    //! Writes the channels one after another.
    std::size_t process(const void* in, std::size_t n, float* out)
    {
        return process(in, n, rows_of(out, channels(), outputs_for(n)).data());
    }

private:
    struct channel {
        handover sound;
        squelch gate;
        delay_line blocks; // hands whole blocks on sample by sample
        delay_line audio;
        double offset; // of the dial
        double mixing; // where the front end is, on its way there
        bool held;     // by the input
        bool sounding; // as far as the squelch's tags have said
        std::vector<std::pair<std::uint64_t, bool>> events; // by output, still to come
    };

    struct move {
        double from;
        std::uint64_t next_at; // an input sample
        std::size_t steps;
        std::size_t done = 0;
    };

    std::size_t other_delay() const;
    std::uint64_t inputs_for(std::size_t detected) const;
    void apply_changes();
    void turn_dial(std::size_t index, double offset, bool held);
    std::size_t until_next_move(std::size_t n);
    const float* gated(channel& c, planes heard, std::size_t n, std::uint64_t now);
    void report_events(std::uint64_t first, std::uint64_t end);

    const simd::loops* d_loops = &simd::current();
    receiver_config d_config;
    cadence d_steps;
    double d_inputs_each; // for a sample at the detector
    std::size_t d_interpolation = 1;
    std::size_t d_decimation = 1;
    receiver_settings d_asked;
    channelizer d_channelizer;
    fader d_fader;
    std::vector<double> d_audio_taps;
    delay_line d_blank_audio;
    fir d_audio_filter;
    plane<float> d_gated;
    std::shared_ptr<voice_kit> d_kit;
    std::vector<channel> d_channels;
    std::map<std::size_t, move> d_moves; // by channel
    std::vector<squelch_event> d_events;
    bool d_revoiced = false;
};

} // namespace gr::hilbert::kernel
