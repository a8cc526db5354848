// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/pll.h"
#include "kernels/receiver_settings.h"
#include "parts/channels/channel_filter.h"
#include "parts/channels/handover.h"
#include "parts/filters/cascade.h"
#include "parts/reception/leveller.h"

namespace gr::hilbert::kernel {

//! What the voices of all channels share while the settings stay the same.
struct voice_kit {
    //! The delays are of what comes before a voice, and of all but the voice.
    voice_kit(const reception& asked,
              const receiver_config& config,
              const fader& shared,
              std::size_t front_delay,
              std::size_t other_delay);

    //! In samples at the detector.
    std::size_t delay() const { return filter.delay() + held_back; }

    reception settings;
    bool invert;
    const fader& fades;
    cadence steps;
    channel_filter filter;
    std::size_t filled; //!< outputs until the filters before the detector are full
    std::size_t
        held_back;      //!< the lookahead, and what makes the delay whole audio samples
    turns into_channel; //!< the step of the mixer before the filter
    turns into_audio;   //!< and of the one after it

    oscillator mixer;
    plane<float> envelope;
    plane<float> detected;
    plane<float> audio;
    plane<float> power;
    plane<simd::angle> angles;
    std::vector<complex> pairs;
    std::vector<complex> carrier;
};

/*!
 *     channel filter -> detector -> delay -> (x - mean) * gain
 *
 * It works in whole blocks. The real plane of its output is the audio; the other has, at
 * the start of each block, the channel's power.
 */
class receiver_voice final : public voice
{
public:
    //! It takes over the level that \p old holds, if that has the same mode.
    receiver_voice(std::shared_ptr<voice_kit> kit, const receiver_voice* old);

    planes process(planes z, std::size_t n, std::uint64_t now) override;
    std::size_t warm_up() const override;

    //! Synchronous AM falls back on the envelope until its loop can have caught up.
    void distrust_carrier() { d_distrust = d_kit->steps.blocks(0.3); }

private:
    struct control {
        float mean;
        float gain;
        float peak = 0;
    };

    planes mixed(planes z, turns step, std::uint64_t index, std::size_t n);
    const float* detect(planes z, std::size_t n, std::uint64_t now);
    const float* detect_steps(planes z, std::size_t n);
    void detect_synchronously(planes z, std::size_t first);
    float track_carrier(const simd::summary& envelope, const simd::summary& detected);
    control steer(const simd::summary& envelope, const float* detected);

    const simd::loops* d_loops = &simd::current();
    std::shared_ptr<voice_kit> d_kit;
    channel_filter::state d_lines;
    delay_line d_waiting;
    std::optional<cascade> d_tilt; // de-emphasis, or PM's integrator
    simd::angle d_last_angle = simd::no_angle;
    float d_step_scale = 0; // audio for each unit of angle between two samples

    std::unique_ptr<pll<complex>> d_loop;
    std::size_t d_synchrony = 0; // along the fade from the envelope
    std::size_t d_distrust = 0;

    std::uint64_t d_age = 0; // blocks
    mean_tracker d_mean;
    peak_holder d_peak;
    float d_inherited = 0;
    std::size_t d_faint = 0;         // blocks far below the carrier, in a row
    std::vector<control> d_controls; // a ring over the lookahead
    control d_applied{ 0, 0 };
};

} // namespace gr::hilbert::kernel
