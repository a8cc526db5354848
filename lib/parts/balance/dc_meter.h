// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <algorithm>
#include <cmath>

namespace gr::hilbert::kernel {

/*!
 * The DC of a complex stream: means of half-overlapping frames, through two poles.
 *
 * That costs a tenth of a recursive filter at the full rate. The Hann window keeps
 * signals from aliasing into the means, and so from leaving spurs when DC is subtracted.
 */
class dc_meter
{
public:
    static constexpr std::size_t hop = 512;
    static constexpr std::size_t frame = 2 * hop;

    //! The poles' \p corner is in cycles per sample.
    explicit dc_meter(double corner)
        : d_share(std::min(-std::expm1(-2 * M_PI * corner * hop), 0.5))
    {
        for (std::size_t n = 0; n < frame; ++n) {
            const double angle = M_PI * static_cast<double>(n) / hop;
            d_window.data()[n] = static_cast<float>((1 - std::cos(angle)) / frame);
        }
    }

    void look(planes z)
    {
        const std::complex<double> mean =
            d_loops->weighted_sum(z, d_window.data(), frame);
        if (std::isfinite(mean.real() + mean.imag())) {
            d_halfway += d_share * (mean - d_halfway);
            d_level += d_share * (d_halfway - d_level);
        }
    }

    std::complex<double> level() const { return d_level; }
    void reset() { d_halfway = d_level = 0; }

private:
    const simd::loops* d_loops = &simd::current();
    double d_share;
    plane<float> d_window{ frame };
    std::complex<double> d_halfway;
    std::complex<double> d_level;
};

} // namespace gr::hilbert::kernel
