// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/radio.h"
#include "parts/reception/listener.h"

#include <utility>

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
 *     channelizer -> channel filter -> squelch -> demodulator
 *
 * The channelizer is centred on the dial, and its output rate is the detector's. What
 * follows it is a listener. New settings make a new one, which is faded in.
 */
class receiver : public radio
{
public:
    using output = float;

    receiver(input_kind kind,
             double samp_rate,
             const dials& tuned,
             const receiver_settings& settings,
             const receiver_config& config,
             const tuner_plan& plan,
             const channel_options& options = {});

    void change(const std::function<void(receiver_settings&)>& edit);

    //! With the defaults filled in.
    receiver_settings settings() const { return d_settings; }

    //! Returns what a user should be told of the last change, once; or "".
    std::string take_warning() { return std::exchange(d_warning, {}); }

    double level_db(int channel) const;
    double snr_db(int channel) const;
    const std::vector<squelch_event>& squelch_events() const { return d_events; }

    channel_span span() const override { return d_settings.span; }

private:
    struct sound {
        bool audible; // as far as the squelch's events have said
        std::vector<std::pair<std::uint64_t, bool>> events; // by output, still to come
    };

    const squelch& squelch_of(int channel) const;
    std::size_t delay_in_outputs() const override;
    std::unique_ptr<back_end> make_back_end(std::size_t group,
                                            const back_end* old) override;
    void restart() override;
    void apply_dials() override;
    void prepare(std::uint64_t end) override;
    void process_group(std::size_t group, const tile& now, scratch& memory) override;
    void note_squelch(std::size_t channel);
    void finish(std::uint64_t first, std::uint64_t end) override;

    receiver_config d_config;
    slicing d_slices;
    receiver_settings d_asked;
    reception d_settings;
    std::string d_warning;
    std::shared_ptr<const listener_design> d_design;
    squelch_thresholds d_thresholds;
    std::vector<receiver_channel> d_channels;
    std::vector<sound> d_sounds;
    std::vector<std::size_t> d_steered;               // channels whose dial is on its way
    std::vector<aligned_vector<float>> d_last_slices; // of each group
    std::vector<squelch_event> d_events;
};

} // namespace gr::hilbert::kernel
