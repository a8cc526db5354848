// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/phasor_table.h"
#include "parts/common/fft.h"

namespace gr::hilbert::kernel {

/*!
 * Finds the carrier that a loop should follow. Frequencies are in turns per sample.
 *
 * The input is mixed down, decimated by a cubic B-spline, and transformed in frames of
 * 3/bandwidth. That puts a carrier with a loop SNR of 15 dB some 18 dB above the noise in
 * its bin. The spectrum reaches three times as far as the range, and so holds both
 * sidebands of any tone that has one within it.
 */
class carrier_search
{
public:
    struct range {
        double centre;
        double limit;     //!< either side of the centre
        double bandwidth; //!< the loop's
    };

    struct line {
        double offset; //!< from the centre
        double amplitude;
        bool inside;   //!< the range, as far as the noise lets one tell
        bool sideband; //!< one of two equal lines either side of a carrier
    };

    //! A frame under way is finished if it is still of use, so that a loop which is
    //! retuned all the time can acquire too.
    void aim(const range& wanted);

    //! Begins a frame, after ignoring the input for \p idle_frames.
    void restart(std::size_t idle_frames = 0);

    //! The samples that the frame still needs.
    std::uint64_t missing() const { return d_missing; }

    //! At most missing() samples.
    void take(const simd::angle* angles, const float* magnitudes, std::size_t n);

    //! Of a complete frame, the likeliest carrier first. Call restart() next.
    std::vector<line> lines();

private:
    struct layout {
        std::uint64_t decimation;
        std::size_t points;
    };

    static layout layout_for(const range& wanted);
    std::uint64_t frame_samples() const;
    void emit();
    std::vector<float> spectrum(double scale);
    std::vector<line> peaks(const std::vector<float>& heights, double scale) const;

    range d_wanted{};
    double d_centre = 0; // of the frame under way
    layout d_layout{};
    std::uint64_t d_missing = 0;
    turns d_phase = 0;
    std::uint64_t d_summed = 0;             // samples in d_moments
    std::array<double_pair, 4> d_moments{}; // sums of z * time^k
    std::array<double_pair, 3> d_pending{}; // the next outputs, so far
    std::vector<complex> d_frame;

    // Made when the first frame is complete, which keeps construction cheap.
    aligned_vector<complex> d_windowed;
    aligned_vector<complex> d_bins;
    std::optional<fft> d_fft;
};

} // namespace gr::hilbert::kernel
