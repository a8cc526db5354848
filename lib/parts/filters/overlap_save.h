// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <memory>

namespace gr::hilbert::kernel {

/*!
 * FFT convolution that holds nothing back: each call returns all of its outputs.
 *
 * Calls differ in length, so it keeps a ladder of transform sizes and takes the cheapest.
 * The taps are real, so a complex transform filters two signals at once. When every other
 * tap is zero, as in a Hilbert transformer, those are the even and the odd samples, which
 * pass the same half-length filter. Otherwise they are two stretches of the input.
 */
class overlap_save
{
public:
    //! \p tile is the most outputs that a call will ask for.
    overlap_save(const std::vector<double>& taps, std::size_t tile);
    ~overlap_save();

    //! A tile long enough that the overlap is a small part of the work.
    static std::size_t tile_for(std::size_t ntaps);

    //! Nanoseconds that \p n outputs take, by a model fitted to measurements.
    double cost(std::size_t n) const;

    //! The same, for a long call to a filter not yet planned.
    static double cost(std::size_t ntaps, std::size_t n);

    //! y[i] = sum of taps[k] * x[i - k], for i below \p n.
    void apply(const float* x, float* y, std::size_t n);

private:
    struct transform;
    std::pair<const transform*, double> cheapest(std::size_t n) const;
    void filter(const transform& t);

    const simd::loops* d_loops = &simd::current();
    std::size_t d_lead = 0; // zero taps before the first other one
    std::size_t d_overlap = 0;
    bool d_sparse = true; // every other tap is zero
    std::vector<transform> d_ladder;
    plane<float> d_time;
    plane<float> d_bins;
};

} // namespace gr::hilbert::kernel
