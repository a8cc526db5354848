// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/balance/imbalance_fit.h"
#include "parts/common/fft.h"
#include "simd/plane.h"

#include <array>
#include <random>

namespace gr::hilbert::kernel {

/*!
 * Estimates an imbalance from the averaged spectra of I and Q, and their cross-spectrum.
 *
 * It looks at frames now and then: closely spaced at first and after a change, and
 * otherwise so seldom that it costs less than the correction does.
 *
 * It moves only to an error that holds across frequencies. Where all that it sees lies on
 * both sides of 0 Hz, the error must hold still over time as well.
 */
class imbalance_meter
{
public:
    static constexpr std::size_t frame = 1024;

    explicit imbalance_meter(double samp_rate);

    void set_memory(double samples) { d_memory = samples; }

    //! Forgets all that it has seen, and starts from \p estimate.
    void restart(const iq_imbalance& estimate);

    //! Takes a frame, and returns the samples from its end to that of the next.
    std::uint64_t look(planes z);

    const iq_imbalance& estimate() const { return d_estimate; }

private:
    static constexpr std::size_t bins = frame / 2;

    struct spectra {
        std::array<double, bins> ii;
        std::array<double, bins> qq;
        std::array<double, bins> iq_re;
        std::array<double, bins> iq_im;
        std::array<double, bins> squares; // of the power, to count the frames that matter
    };

    void forget();
    void add_frame(planes z);
    bool is_a_click();
    void judge();
    imbalance_fit fit_steady_bands();
    void follow(const imbalance_fit& fit, double one_sided_power);
    void fade(double kept);
    witness witness_at(std::size_t bin) const;
    std::vector<witness> peaks() const;
    std::vector<witness> bands() const;
    void align_windows();

    std::size_t d_lowest_bin;
    double d_memory = 0;
    iq_imbalance d_estimate{};

    std::minstd_rand d_dither;
    double d_window_skew = 0;
    std::array<float, frame> d_window_i{};
    std::array<float, frame> d_window_q{};
    aligned_vector<complex> d_windowed = aligned_vector<complex>(frame);
    aligned_vector<complex> d_bins = aligned_vector<complex>(frame);
    fft d_fft;

    double d_floor = INFINITY; // the median bin of the last frame that was taken
    std::size_t d_skipped = 0; // frames since that

    iq_imbalance d_band_fit{}; // the last one, whether or not it was followed
    double d_jitter = 0;       // its squared steps, in units of what chance gives
    double d_steps = 0;        // of those, the ones to a fit that was agreed

    spectra d_sums{};
    std::array<double, bins> d_power{}; // of I and Q in the sums, at the last judgement
    std::array<double, bins> d_quiet{}; // samples since each bin's signal was last there
    double d_frames = 0;                // in the sums
    std::size_t d_fresh = 0;            // frames since the last judgement
    double d_elapsed = 0;               // and samples
    double d_hurry = 0;                 // samples for which frames stay closely spaced
    double d_certainty = 0;             // of the witnesses that last moved the estimate
    double d_one_sided_power = 0;       // of a frame, when one-sided signals last did
    bool d_disputed = false; // whether any witness dissented from the last large move
};

} // namespace gr::hilbert::kernel
