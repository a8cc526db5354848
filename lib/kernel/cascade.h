// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/simd/loops.h"

namespace gr::hilbert::kernel {

//! y[k] = direct*x[k] + feed*w[k-S], with w[k] = x[k] + pole*w[k-S].
struct recursion {
    double pole;
    double direct;
    double feed;
};

/*!
 * First-order recursive sections in series, computed in \p T.
 *
 * Vectors always start at the same places in the stream. The samples of an unfinished
 * vector are answered at once, kept, and computed again when the rest arrive, so the cuts
 * between calls leave no trace. State that is no longer finite starts again from zero.
 */
template <class T>
class cascade
{
public:
    //! \p stride is S: 2 for all-pass sections, or 1 (in double only). \p late adds a
    //! sample of delay.
    cascade(const std::vector<recursion>& sections,
            std::size_t stride,
            bool late = false);

    //! Filters at most `default_tile` samples.
    const float* apply(const float* in, std::size_t n);

    void reset();

private:
    void clear_state();

    const simd::loops* d_loops = &simd::current();
    simd::section_loop<T> d_run;
    std::size_t d_lanes;
    bool d_late;
    std::vector<simd::section<T>> d_sections;
    std::array<T, max_lanes> d_unfinished{};
    std::size_t d_held = 0;
    float d_last = 0;
    // Both keep a vector's room at the front, for the late sample.
    plane<T> d_work{ default_tile + 2 * max_lanes };
    plane<float> d_narrowed{ default_tile + 2 * max_lanes };
};

} // namespace gr::hilbert::kernel
