// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/reception/agc.h"
#include "parts/reception/biquads.h"
#include "parts/reception/dial.h"
#include "parts/reception/squelch.h"
#include "parts/reception/synchronous_detector.h"

namespace gr::hilbert::kernel {

//! What the demodulators of all channels share, for one set of settings. Times are in
//! samples at the detector.
struct demodulator_design {
    //! \p front_delay is the channelizer's, and \p tile the longest call.
    demodulator_design(const reception& asked,
                       const receiver_config& config,
                       std::size_t front_delay,
                       std::size_t tile);

    reception settings;
    receiver_config fixed;
    slicing slices;
    channel_taps channel;
    std::size_t to_detector; //!< the delay so far
    std::size_t
        audio_wait;    //!< the lookahead, and what makes the delay whole audio samples
    std::size_t delay; //!< from the input to the audio
    std::size_t tail;  //!< slices until the audio's filters are empty
    agc_rules levelling;
    float per_angle = 0; //!< the audio for each unit of angle between two samples
    std::optional<group_fir> decimator;
    std::optional<group_fir> hilbert;
    std::vector<biquad> tone; //!< de-emphasis, low_cut and high_cut
};

/*!
 * One channel's way from its filtered I/Q to audio. It runs only while the channel is
 * awake.
 *
 *     detector -> delay -> (x - mean) * gain * gate -> down to the audio rate -> filters
 *
 * The delay lets the gain and the gate act before what they have seen comes out.
 */
class demodulator
{
public:
    //! What is known of some slices in a row.
    struct input {
        planes z; //!< for a product detector, the real part is audio already
        const verdict* verdicts;
        const float* peaks;  //!< of the envelope
        std::size_t spacing; //!< between the peaks
        const float* noise;  //!< its RMS
        std::uint64_t now;
        std::size_t slices;
    };

    //! \p number is the channel's.
    demodulator(const demodulator_design& design, const dial& tuning, std::size_t number);

    //! Takes over the level of \p old, if that has the same mode.
    void inherit(const demodulator& old);

    //! Begins a stream with the gate open.
    void start_open();

    void process(const input& in, float* audio, scratch& memory);

private:
    static constexpr std::size_t ring = 8; // more than any lookahead

    void wake(std::uint64_t now);
    const float* drift(const input& in, std::size_t slice, scratch& memory);
    simd::outlets detect(const input& in, scratch& memory);
    void detect_slice(const input& in,
                      std::size_t slice,
                      simd::outlets detected,
                      scratch& memory);
    bool follow_carrier(const verdict& v, const simd::summary& slice, float peak);
    float gain_for(const verdict& v, float peak, float noise, float mean);
    float gate_for(float wanted, bool dip);
    void integrate(float* x, const float* gains, const float* ages, std::size_t slices);
    void finish(const input& in, simd::outlets levelled, float* audio, scratch& memory);
    void
    pick_sideband(simd::outlets parts, std::size_t slices, float* audio, scratch& memory);

    const simd::loops* d_loops = &simd::current();
    const demodulator_design* d_design;
    const dial* d_dial;
    std::size_t d_number;

    std::uint64_t d_next = never; // the time that follows the last call
    std::size_t d_awake = 0;      // slices
    bool d_settling = true;
    agc d_agc;
    float d_inherited = 0;
    mean_tracker d_mean;
    std::optional<mean_tracker> d_mean_before_crash;
    std::size_t d_faint = 0; // slices far below the carrier, in a row
    std::array<float, ring> d_means{};
    std::array<float, ring> d_gains{};
    std::array<float, ring> d_peaks{};
    float d_applied_mean = 0;
    float d_applied_gain = 0;

    float d_gate = gate_shut;
    float d_gate_limit = gate_shut;
    std::size_t d_gate_wait = 0;
    bool d_gate_hurries = false;

    simd::angle d_last_angle = simd::no_angle;
    double d_drift = 0; // Hz that the dial has moved against the station
    double d_phase = 0; // PM's integrator
    std::unique_ptr<synchronous_detector> d_synchronous;
    sideband_chooser d_chooser;
    aligned_vector<float> d_past; // of the delay and the FIR filters
    std::vector<biquad_state> d_tone;
};

} // namespace gr::hilbert::kernel
