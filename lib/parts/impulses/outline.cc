// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/impulses/outline.h"

#include <algorithm>
#include <numeric>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t smoothing_reach = 2;
constexpr float hit_over_noise = 2.5F; // at the ends of a hit

float smoothed(const float* x)
{
    return (x[-2] + x[2] + 2 * (x[-1] + x[1]) + 3 * x[0]) * (1.0F / 9);
}

double energy_in(const float* powers, std::size_t n)
{
    return std::accumulate(powers, powers + n, 0.0);
}

} // namespace

outline::outline(std::size_t span)
    : d_room(span - predictor::order),
      d_forward(d_room),
      d_backward(d_room),
      d_lesser(d_room + 2 * smoothing_reach),
      d_envelope(d_room)
{
}

void outline::extend(const predictor& model, const complex* x)
{
    const std::size_t from = d_measured;
    model.forward(x + from, &d_forward[from], simd::error_batch);
    model.backward(x + from, &d_backward[from], simd::error_batch);
    d_measured += simd::error_batch;
    float* lesser = &d_lesser[smoothing_reach];
    for (std::size_t i = from; i < d_measured; ++i) {
        lesser[i] = std::min(d_forward[i], d_backward[i]);
    }
    const std::size_t ready = d_measured - (d_measured < d_room ? smoothing_reach : 0);
    for (std::size_t i = d_smoothed; i < ready; ++i) {
        d_envelope[i] = smoothed(lesser + i);
    }
    d_smoothed = ready;
}

std::size_t outline::trace(const predictor& model,
                           const complex* x,
                           std::size_t peak,
                           float level,
                           float threshold)
{
    d_measured = d_smoothed = 0;
    d_first = d_end = 0;
    d_level = level;
    d_is_cut = false;
    const auto is_raised = [&](std::size_t i) {
        if (i >= d_smoothed) {
            extend(model, x);
        }
        return d_envelope[i] > hit_over_noise * level;
    };

    std::size_t i = 0;
    while (i < std::max(d_end, peak) + predictor::order) {
        const std::size_t start = i;
        bool is_hit = false;
        for (; i < d_room && is_raised(i); ++i) {
            is_hit = is_hit || d_lesser[smoothing_reach + i] > threshold;
        }
        if (!is_hit) {
            i = std::max(i, start + 1);
            std::fill(d_envelope.data() + start, d_envelope.data() + i, 0.0F);
        } else if (i + predictor::order <= d_room) {
            d_first = length() > 0 ? d_first : start;
            d_end = i;
        } else {
            d_is_cut = true;
            return length() > 0 ? d_end : i;
        }
    }
    return i;
}

double outline::error() const
{
    return energy_in(&d_forward[d_first], length() + predictor::order);
}

double outline::overlap() const
{
    return energy_in(&d_lesser[smoothing_reach + d_first], length());
}

double outline::error_after() const
{
    return std::min(energy_in(&d_forward[d_end], predictor::order),
                    energy_in(&d_backward[d_end], predictor::order));
}

} // namespace gr::hilbert::kernel
