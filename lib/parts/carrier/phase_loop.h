// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/carrier_search.h"
#include "parts/carrier/lock_detector.h"

namespace gr::hilbert::kernel {

struct loop_settings {
    double center_freq;    //!< Hz
    double loop_bandwidth; //!< one-sided noise bandwidth, Hz
    double max_offset;     //!< Hz
    double damping;
};

/*!
 * A second-order loop on the analytic signal z:
 *
 *     error = Im(z * exp(-j*phase)) / amplitude
 *     offset += beta*error        phase += centre + offset + alpha*error
 *
 * The error has no double-frequency term. Being linear in z, it loses nothing in noise,
 * and sidebands cancel in it. It is summed over steps of at most 0.01/bandwidth.
 *
 * A loop cannot pull in from afar, so a carrier_search puts it on the carrier. From then
 * on it is *engaged*, and the amplitude is the carrier's own, which keeps the bandwidth.
 * Before, it is the whole input's, so that noise hardly moves the oscillator.
 *
 * A strong neighbour would drag the loop off by the square of its amplitude. So where the
 * input is *crowded*, mostly not the carrier, the error passes a low-pass filter first.
 */
class phase_loop
{
public:
    explicit phase_loop(double samp_rate) : d_samp_rate(samp_rate) {}

    //! Begins a stream, of which the first \p delay samples come before phase zero.
    void restart(const loop_settings& settings, std::size_t delay);

    //! The oscillator keeps its phase, and its frequency as far as the new range allows.
    void apply(const loop_settings& settings);

    //! The most samples that the next follow() may take.
    std::uint64_t room() const { return d_search.missing(); }

    //! Replaces the input's \p angles by the oscillator's. \p error (radians) and \p freq
    //! (Hz) may be null.
    void follow(simd::angle* angles,
                const float* magnitudes,
                std::size_t n,
                float* error,
                float* freq);

    bool locked() const { return d_detector.locked(); }

    //! Whether it follows a carrier. A range that leaves the carrier ends that at once.
    bool engaged() const { return d_state.engaged; }

    //! How often locked() has changed. The count may wrap.
    std::size_t lock_changes() const { return d_lock_changes; }

private:
    // Frequencies are in turns per sample.
    struct gains {
        double alpha; // per radian of error
        double beta;
    };

    struct tuning {
        carrier_search::range range;
        turns centre_step;
        std::int64_t step; // samples between corrections
        std::int64_t look; // steps between the detector's looks
        double low_pass;   // the share of a new sample in each of three poles
        double calming;    // the same for two more poles, at each step
        gains plain;
        gains crowded;
    };

    //! What changes with each sample.
    struct mixer {
        turns phase = 0;
        turns increment = 0;
        std::array<double_pair, 3> poles{};
        double_pair look_sum{};
        double quadrature_sum = 0;
        double magnitude_sum = 0;
        std::int64_t summed = 0;
    };

    //! What changes with each step.
    struct state {
        double offset = 0;
        double level = 0;    // the mean magnitude of the whole input
        double averaged = 0; // steps in `level`, while that is a plain mean
        double ahead = 0;    // turns gained on an oscillator at the top of the range
        double behind = 0;   // and lost to one at the bottom
        double travel = 0;   // the phase in turns, not wrapped within a look
        std::array<double, 2> calm{}; // the quadrature part, with neighbours further down
        double calm_power_sum = 0;
        double travel_sum = 0;
        std::int64_t steps = 0;
        std::int64_t samples = 0;
        bool engaged = false;
        bool crowded = false;
    };

    void track(simd::angle* angles,
               const float* magnitudes,
               std::size_t n,
               float* error,
               float* freq);
    double phase_error(const mixer& sums, double per_sample);
    double steer(double error, double samples, double per_sample);
    void observe(const mixer& sums, double offset);
    void judge();
    void acquire();
    turns increment_for(double offset) const;
    float frequency() const;

    double d_samp_rate;
    tuning d_tuning{};
    mixer d_mixer;
    state d_state;
    carrier_search d_search;
    lock_detector d_detector;
    std::size_t d_lock_changes = 0;
};

} // namespace gr::hilbert::kernel
