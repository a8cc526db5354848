// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/cascade.h"

#include <algorithm>

namespace gr::hilbert::kernel {
namespace {

simd::section spread_over_lanes(const recursion& r, std::size_t stride, std::size_t lanes)
{
    constexpr std::size_t rows = simd::section::rows;
    simd::section s{};
    for (std::size_t row = 0; row < rows; ++row) {
        s.gather[row] = std::fma(r.pole, r.direct, -1) *
                        std::pow(r.pole, static_cast<double>(rows - 1 - row));
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        set_crossing(s, lane, lanes, stride, r.pole, rows);
    }
    s.direct = r.direct;
    s.pole = r.pole;
    return s;
}

} // namespace

cascade::cascade(const std::vector<recursion>& sections, std::size_t stride, bool late)
    : d_run(d_loops->recursions.at(stride - 1)),
      d_block(simd::section::rows * d_loops->lanes / 2),
      d_late(late)
{
    for (const recursion& r : sections) {
        d_sections.push_back(spread_over_lanes(r, stride, d_loops->lanes / 2));
    }
}

const float* cascade::apply(const float* in, std::size_t n)
{
    float* kept = d_input.data();
    float* y = d_output.data() + max_lanes;
    const std::size_t first = d_held;
    const std::size_t total = first + n;
    d_held = total & (d_block - 1);
    if (first > 0 || d_held > 0) {
        std::fill_n(std::copy_n(in, n, kept + first), longest_block, 0.0F);
        in = kept;
    }
    d_run(d_sections.data(), d_sections.size(), in, y, total);
    if (d_held > 0 && total > d_held) {
        std::copy_n(kept + total - d_held, d_held, kept);
    }
    const auto is_finite = [](const simd::section& s) {
        return std::isfinite(s.carry[0] + s.carry[1]);
    };
    if (!std::all_of(d_sections.begin(), d_sections.end(), is_finite)) {
        set_state(0);
    }

    y += first;
    if (d_late) {
        *--y = d_last;
        d_last = y[n];
    }
    return y;
}

void cascade::set_state(double state)
{
    for (auto& s : d_sections) {
        s.carry.fill(state);
    }
}

void cascade::reset(double state)
{
    set_state(state);
    d_held = 0;
    d_last = 0;
}

} // namespace gr::hilbert::kernel
