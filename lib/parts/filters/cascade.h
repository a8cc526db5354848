// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <cmath>

namespace gr::hilbert::kernel {

//! (direct - z^-S) / (1 - pole*z^-S): an all-pass section if the two are equal.
struct recursion {
    double direct;
    double pole;
};

//! Fills in \p lane of \p c, for a vector of \p lanes in which \p stride go together. The
//! recursion's \p pole acts \p rows times in a lane.
template <class T>
void set_crossing(simd::crossing<T>& c,
                  std::size_t lane,
                  std::size_t lanes,
                  std::size_t stride,
                  double pole,
                  std::size_t rows)
{
    const auto decay_over = [&](std::size_t stretches) {
        return std::pow(pole, static_cast<double>(stretches * rows));
    };
    for (std::size_t step = 0; (stride << step) <= lane; ++step) {
        c.scan[step][lane] = static_cast<T>(decay_over(std::size_t{ 1 } << step));
    }
    c.inherit[lane] = static_cast<T>(decay_over(lane / stride));
    c.leak[lane] = static_cast<T>(1 - decay_over(lanes / stride));
}

/*!
 * First-order recursive sections in series, computed in double.
 *
 * The loop works in blocks, which always start at the same places in the stream. The
 * samples of an unfinished block are answered at once, kept, and computed again when the
 * rest arrive, so the cuts between calls leave no trace. State that is no longer finite
 * starts again from zero.
 */
class cascade
{
public:
    //! \p stride is S, 1 or 2. \p late adds a sample of delay.
    cascade(const std::vector<recursion>& sections,
            std::size_t stride,
            bool late = false);

    //! Filters at most `default_tile` samples.
    const float* apply(const float* in, std::size_t n);

    //! Starts again, with \p state in every section.
    void reset(double state = 0);

private:
    static constexpr std::size_t longest_block = simd::section::rows * max_lanes / 2;

    void set_state(double state);

    const simd::loops* d_loops = &simd::current();
    simd::section_loop d_run;
    std::size_t d_block;
    bool d_late;
    std::vector<simd::section> d_sections;
    plane<float> d_input{ longest_block + default_tile };
    std::size_t d_held = 0; // at the start of d_input
    plane<float> d_output{ max_lanes + longest_block +
                           default_tile }; // room for a late sample first
    float d_last = 0;
};

} // namespace gr::hilbert::kernel
