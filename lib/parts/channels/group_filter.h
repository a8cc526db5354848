// SPDX-License-Identifier: GPL-3.0-or-later
// Filters for a group of channels. They keep nothing themselves, so all groups and all
// threads share them.
#pragma once

#include "parts/common/scratch.h"
#include "parts/filters/folded_taps.h"

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert::kernel {

//! Returns \p past with the \p n floats of \p x after it, and leaves the newest \p kept
//! floats of both in \p past.
const float*
joined(float* past, std::size_t kept, const float* x, std::size_t n, scratch& memory);

/*!
 * y[j] = sum of taps[k] * x[M*j - k], on rows of `width` channels. Output j is due once
 * sample M*j + M - 1 has come.
 */
class group_fir
{
public:
    //! For at most \p tile rows in a call.
    group_fir(const stage& filter, std::size_t width, std::size_t tile);

    //! The floats that a caller keeps from one call to the next. They start as zeros.
    std::size_t state_size() const { return d_kept * d_width; }

    //! Takes \p n rows, from number \p first of the stream on. Writes to the plane \p y,
    //! which may be \p x only for a width of 1.
    void apply(float* state,
               std::uint64_t first,
               const float* x,
               std::size_t n,
               float* y,
               scratch& memory) const;

    std::size_t factor() const { return d_factor; }

private:
    void filter(const float* line, std::size_t outputs, float* y, scratch& memory) const;

    const simd::loops* d_loops = &simd::current();
    std::size_t d_factor;
    std::size_t d_width;
    std::size_t d_reach; // the oldest lag
    std::size_t d_kept;
    std::size_t d_spread; // in a wide group, outputs so far apart are made together
    std::size_t d_pitch;  // one channel is parted into M phases, so many floats apart
    folded_taps d_taps;
};

//! Low-passes in series, for I/Q.
class group_filter
{
public:
    using state = aligned_vector<float>;

    group_filter(const std::vector<stage>& stages, std::size_t width, std::size_t tile);

    state blank() const;

    //! Takes \p n rows, from number \p first of the stream on.
    planes apply(
        state& past, std::uint64_t first, planes z, std::size_t n, scratch& memory) const;

private:
    std::size_t d_width;
    std::vector<group_fir> d_stages;
};

} // namespace gr::hilbert::kernel
