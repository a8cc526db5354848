// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/impulses/error_watch.h"

#include <algorithm>
#include <limits>

namespace gr::hilbert::kernel {

error_watch::error_watch(std::size_t span) : d_span(span)
{
    d_older.powers.resize(span);
    d_newer.powers.resize(span);
}

void error_watch::reset()
{
    d_newer.greatest = d_newer.least = 0;
    d_means = {};
}

void error_watch::advance(const predictor& model, const complex* samples)
{
    std::swap(d_older, d_newer);
    std::copy(d_means.begin() + probes, d_means.end(), d_means.begin());
    measure(model, samples, d_newer, &d_means[2 * probes]);
}

void error_watch::repeat(const predictor& model, const complex* newer_samples)
{
    measure(model, newer_samples - d_span, d_older, &d_means[probes]);
    measure(model, newer_samples, d_newer, &d_means[2 * probes]);
}

void error_watch::measure(const predictor& model,
                          const complex* samples,
                          errors& to,
                          float* means)
{
    to.greatest = model.quick(samples, to.powers.data(), d_span);
    d_loops->probe_means(to.powers.data(), d_span / probes, means, probes);
    constexpr float largest = std::numeric_limits<float>::max();
    const float rounding = model.rounding();
    float least = largest;
    for (std::size_t i = 0; i < probes; ++i) {
        // NaN becomes the largest number, so that the means can be sorted.
        means[i] = std::max(means[i] < largest ? means[i] : largest, rounding);
        least = std::min(least, means[i]);
    }
    to.least = least;
}

float error_watch::quartile(std::size_t first_probe) const
{
    constexpr float to_mean = 1.15F; // of Gaussian noise, for probes of this length
    // The lowest so far, in order. Unlike a sort, this has no branch to mispredict.
    std::array<float, probes / 4 + 1> lowest;
    lowest.fill(std::numeric_limits<float>::max());
    for (std::size_t i = 0; i < probes; ++i) {
        float mean = d_means[first_probe + i];
        for (float& kept : lowest) {
            const float lower = std::min(kept, mean);
            mean = std::max(kept, mean);
            kept = lower;
        }
    }
    return to_mean * lowest.back();
}

bool error_watch::ends_calmly() const
{
    const float bar = 25 * newer_level(); // which noise never reaches
    const float* end = d_newer.powers.data() + d_span;
    return d_newer.greatest <= bar ||
           std::all_of(end - predictor::segment, end, [=](float p) { return p <= bar; });
}

std::optional<error_watch::peak>
error_watch::find(std::size_t first, std::size_t end, float ratio) const
{
    if (d_older.greatest <= ratio * d_older.least) {
        return std::nullopt;
    }
    const float* powers = d_older.powers.data();
    const auto next_above = [=](float level, std::size_t from, std::size_t to) {
        const auto is_above = [bar = ratio * level](float power) { return power > bar; };
        return static_cast<std::size_t>(
            std::find_if(powers + from, powers + to, is_above) - powers);
    };
    const std::size_t stride = d_span / probes;
    while (first < end && (first = next_above(d_older.least, first, end)) < end) {
        const std::size_t probe = first / stride;
        const std::size_t until = std::min(end, (probe + 1) * stride);
        const float level = std::max(
            { quartile(probe + 1), quartile(probes + probe + 1), d_older.least });
        first = next_above(level, first, until);
        if (first < until) {
            return peak{ first, level };
        }
    }
    return std::nullopt;
}

} // namespace gr::hilbert::kernel
