// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/impulses/outline.h"

namespace gr::hilbert::kernel {

/*!
 * Estimates the impulse d under an outline, and subtracts it. The estimate minimises
 *
 *     sum of |prediction error of x - d|^2 / level  +  sum of |d|^2 / envelope
 *
 * Under a strong impulse, that interpolates the stations. Where a station is stronger
 * than the impulse, the second sum keeps it as it came.
 */
class repairer
{
public:
    repairer(std::size_t span, double samp_rate);

    //! \p x is where \p hits was traced from, and has `segment` samples before it.
    //! Returns the number of samples repaired, which is 0 if this is no impulse.
    std::size_t
    repair(const predictor& model, const outline& hits, complex* x, bool amid_keying);

private:
    struct parted_doubles {
        explicit parted_doubles(std::size_t size) : re(size), im(size) {}
        simd::double_planes planes() { return { re.data(), im.data() }; }
        plane<double> re;
        plane<double> im;
    };

    //! What subtracting the estimate would do.
    struct effect {
        double error_removed;
        double whiteness;
    };

    void weigh(const outline& hits, double overlap, double gain);
    effect estimate(const predictor& model, const complex* hit, std::size_t n);
    std::size_t subtract(const outline& hits, complex* x, float input_peak);

    const simd::impulse_loops* d_loops = &simd::current().impulses;
    double d_shortest_burst; // in samples; a shorter pulse of carrier is an impulse
    parted_doubles d_samples;
    parted_doubles d_gradient;
    parted_doubles d_solution;
    std::vector<double> d_weights;
    std::vector<simd::band_column> d_factor;
    std::vector<complex> d_impulse;
};

} // namespace gr::hilbert::kernel
