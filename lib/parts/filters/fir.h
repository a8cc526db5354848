// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/filters/decimator.h"
#include "parts/filters/overlap_save.h"

#include <gnuradio/hilbert/types.h>

#include <optional>

namespace gr::hilbert::kernel {

/*!
 * y[j] = sum of taps[k] * x[M*j - k], with x and M taken from a delay line. Several
 * filters may read one line.
 *
 * It does the least work that its taps allow: zero taps are skipped, equal or opposite
 * pairs are folded, and a plain delay returns a pointer into the line.
 */
class fir
{
public:
    //! FFT convolution needs an undecimated line, and taps symmetric or antisymmetric.
    fir(const std::vector<double>& taps,
        const delay_line& line,
        convolution method = convolution::direct);

    //! Whether FFT convolution is the faster in calls of the scheduler's usual length.
    static bool gains_from_fft(const std::vector<double>& taps);

    //! The \p n outputs that the line's last push made due.
    const float* apply(const delay_line& line, std::size_t n);

    //! The same, into the plane \p y.
    void apply(const delay_line& line, std::size_t n, float* y);

private:
    plane<float> d_output;
    std::optional<folded_taps> d_folded;  // for M of 1 or 2
    std::optional<decimator> d_decimator; // for larger M

    std::unique_ptr<overlap_save> d_fft;
    double d_direct_ns = 0; // for one output
};

//! Throws unless \p taps are finite, of odd length, and (anti)symmetric as \p sign says.
void check_linear_phase(const char* name, const std::vector<double>& taps, double sign);

} // namespace gr::hilbert::kernel
