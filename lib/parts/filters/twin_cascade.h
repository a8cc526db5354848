// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/filters/filter_pair.h"
#include "simd/loops.h"

namespace gr::hilbert::kernel {

/*!
 * An all-pass pair in float32, with both paths in one loop. The imaginary path's sample
 * of delay comes first.
 *
 * As in `cascade`, the samples of an unfinished block are answered at once, kept, and
 * computed again when the rest arrive; and state that is no longer finite starts again
 * from zero.
 */
class twin_cascade final : public filter_pair
{
public:
    explicit twin_cascade(const std::vector<double>& coefs);

    planes analytic(const float* in, std::size_t n) override;
    void write_analytic(const simd::loops& loops,
                        const float* in,
                        std::size_t n,
                        complex* out) override;
    planes separately(planes z, std::size_t n) override;
    void reset() override;

private:
    static constexpr std::size_t longest_block = simd::twin_section::rows * max_lanes / 2;

    const complex* run(planes z, std::size_t n, complex* whole_blocks);
    void clear_state();

    const simd::loops* d_loops = &simd::current();
    std::size_t d_block = simd::twin_section::rows * d_loops->lanes / 2;
    std::size_t d_coefs;
    std::vector<simd::twin_section> d_sections;
    // Each holds a vector's room for the late sample, then the unfinished block, then a
    // tile.
    plane<float> d_input_re{ max_lanes + longest_block + default_tile };
    plane<float> d_input_im{ max_lanes + longest_block + default_tile };
    std::size_t d_held = 0;
    plane<complex> d_output{ longest_block + default_tile };
    plane<float> d_re{ default_tile };
    plane<float> d_im{ default_tile };
};

} // namespace gr::hilbert::kernel
