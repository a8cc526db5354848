// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/cascade.h"

#include <algorithm>
#include <cmath>

namespace gr::hilbert::kernel {
namespace {

template <class T>
simd::section<T>
spread_over_lanes(const recursion& r, std::size_t stride, std::size_t lanes)
{
    const auto power = [&](std::size_t exponent) {
        return std::pow(r.pole, static_cast<double>(exponent));
    };
    simd::section<T> s{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (std::size_t step = 0; (stride << step) <= lane; ++step) {
            s.scan[step][lane] = static_cast<T>(power(std::size_t{ 1 } << step));
        }
        s.feed[lane] = static_cast<T>(lane < stride ? 0 : r.feed);
        s.inherit[lane] = static_cast<T>(r.feed * power(lane / stride));
    }
    s.direct = static_cast<T>(r.direct);
    s.leak = static_cast<T>(1 - power(lanes / stride));
    return s;
}

} // namespace

template <class T>
cascade<T>::cascade(const std::vector<recursion>& sections, std::size_t stride, bool late)
    : d_lanes(d_loops->lanes * sizeof(float) / sizeof(T)), d_late(late)
{
    if constexpr (std::is_same_v<T, float>) {
        d_run = d_loops->allpass_f32;
    } else {
        d_run = stride == 2 ? d_loops->allpass_f64 : d_loops->one_pole_f64;
    }
    for (const recursion& r : sections) {
        d_sections.push_back(spread_over_lanes<T>(r, stride, d_lanes));
    }
}

template <class T>
const float* cascade<T>::apply(const float* in, std::size_t n)
{
    T* x = d_work.data() + max_lanes;
    const std::size_t first = d_held;
    std::copy(d_unfinished.begin(), d_unfinished.end(), x);
    std::copy_n(in, n, x + first);

    d_held = (first + n) & (d_lanes - 1);
    const std::size_t whole = first + n - d_held;
    std::copy_n(x + whole, max_lanes, d_unfinished.begin());
    if (whole > 0) {
        d_run(d_sections.data(), d_sections.size(), x, whole / d_lanes, true);
    }
    if (d_held > 0) {
        d_run(d_sections.data(), d_sections.size(), x + whole, 1, false);
    }
    if (!std::all_of(d_sections.begin(), d_sections.end(), [](const auto& s) {
            return std::isfinite(s.carry[0] + s.carry[1]);
        })) {
        clear_state();
    }

    float* y = d_narrowed.data() + max_lanes;
    if constexpr (std::is_same_v<T, float>) {
        y = x + first;
    } else {
        std::copy_n(x + first, n, y);
    }
    if (d_late) {
        *--y = d_last;
        d_last = y[n];
    }
    return y;
}

template <class T>
void cascade<T>::clear_state()
{
    for (auto& s : d_sections) {
        s.carry.fill(0);
    }
}

template <class T>
void cascade<T>::reset()
{
    clear_state();
    d_held = 0;
    d_last = 0;
}

template class cascade<float>;
template class cascade<double>;

} // namespace gr::hilbert::kernel
