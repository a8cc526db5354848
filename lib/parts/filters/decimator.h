// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/filters/delay_line.h"
#include "parts/filters/folded_taps.h"

namespace gr::hilbert::kernel {

/*!
 * One FIR filter, or two of one length, on a line that keeps every M-th output, M > 2.
 *
 * With a large M each output is a dot product. With a small one, adding up its lanes
 * would cost more than its multiplies. So the input is cut into as many stretches as a
 * vector has lanes, and transposed: a *column* holds one sample of each stretch. Every
 * lane then runs the plain filter along its own stretch, with folded taps and aligned
 * loads. The columns are sorted by their place modulo M, so that consecutive outputs read
 * consecutive memory.
 */
class decimator
{
public:
    decimator(const std::vector<std::vector<double>>& filters, const delay_line& line);

    //! Other taps, as many as before.
    void set_taps(const std::vector<std::vector<double>>& filters);

    //! The \p n outputs that the line's last push made due, into a plane for each filter.
    void apply(const delay_line& line, std::size_t n, simd::outlets y);

    //! A number of outputs that pays for a call, and whose input stays in the cache.
    static std::size_t batch(std::size_t ntaps, std::size_t factor);

private:
    void reverse(const std::vector<std::vector<double>>& filters);

    const simd::loops* d_loops = &simd::current();
    std::size_t d_factor;
    std::size_t d_reach = 0; // the oldest lag that is read

    aligned_vector<float> d_reversed; // for dot products
    std::size_t d_filters;

    std::size_t d_stretch = 0;           // the most outputs of a lane; 0 for dot products
    std::vector<std::uint32_t> d_places; // of each column
    std::vector<folded_taps> d_folded;
    aligned_vector<float> d_columns;
    aligned_vector<float> d_sums;
};

} // namespace gr::hilbert::kernel
