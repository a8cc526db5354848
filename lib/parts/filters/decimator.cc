// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/decimator.h"

namespace gr::hilbert::kernel {
namespace {

// design/converter/cost.py knows these two rules.
bool goes_by_columns(std::size_t ntaps, std::size_t factor)
{
    return factor <= widest_by_columns && ntaps <= 1024;
}

//! Outputs of a lane in one pass. Each pass transposes the filter's span once more.
std::size_t stretch_for(std::size_t factor)
{
    return std::clamp<std::size_t>(32 / factor, 1, 4) * max_lanes;
}

} // namespace

std::size_t decimator::batch(std::size_t ntaps, std::size_t factor)
{
    return goes_by_columns(ntaps, factor) ? stretch_for(factor) * simd::current().lanes
                                          : round_up(4 * default_tile / factor + 1, 8);
}

decimator::decimator(const std::vector<std::vector<double>>& filters,
                     const delay_line& line)
    : d_factor(line.factor()), d_filters(filters.size())
{
    const std::size_t ntaps = filters.front().size();
    const std::size_t lanes = d_loops->lanes;
    if (goes_by_columns(ntaps, d_factor)) {
        d_reach = ntaps - 1;
        d_stretch = std::min(stretch_for(d_factor), line.most_outputs() / lanes + 1);
        d_places.resize(round_up(d_reach + d_stretch * d_factor, 4));
        // An odd pitch spreads the phases over the cache's sets.
        const std::size_t pitch = (d_places.size() / d_factor + 1) | 1U;
        for (std::size_t t = 0; t < d_places.size(); ++t) {
            d_places[t] =
                static_cast<std::uint32_t>((t % d_factor * pitch + t / d_factor) * lanes);
        }
        d_columns.resize(d_factor * pitch * lanes + slack);
        d_sums.resize(round_up(d_stretch, max_lanes) * lanes);
    }
    set_taps(filters);
}

void decimator::set_taps(const std::vector<std::vector<double>>& filters)
{
    if (d_stretch == 0) {
        reverse(filters);
        return;
    }
    d_folded.clear();
    for (const std::vector<double>& taps : filters) {
        const auto offset = [&](std::size_t lag) { return d_places[d_reach - lag]; };
        d_folded.emplace_back(*d_loops, taps, d_factor, offset, true);
    }
}

void decimator::reverse(const std::vector<std::vector<double>>& filters)
{
    const std::size_t last = filters.front().size() - 1;
    const auto is_padding = [&](std::size_t k) {
        return std::all_of(filters.begin(), filters.end(), [&](const auto& taps) {
            return taps[k] == 0 && taps[last - k] == 0;
        });
    };
    std::size_t newest = 0;
    while (newest < last / 2 && is_padding(newest)) {
        ++newest;
    }
    const std::size_t oldest = last - newest;
    const std::size_t lanes = d_loops->lanes;
    // Zero taps fill whole vectors. If outputs lie whole vectors apart, the line holds a
    // vector of samples beyond each output's own. Some zeros then go on that side, so
    // that the loads start on the line's alignment.
    d_reach = d_factor % lanes == 0 ? round_up(oldest, lanes)
                                    : newest + round_up(oldest - newest + 1, lanes) - 1;
    d_reversed.assign(d_filters * round_up(d_reach - newest + 1, lanes), 0);
    for (std::size_t f = 0; f < d_filters; ++f) {
        for (std::size_t k = newest; k <= oldest; ++k) {
            const std::size_t lane = (d_reach - k) & (lanes - 1);
            d_reversed[(d_reach - k - lane) * d_filters + f * lanes + lane] =
                static_cast<float>(filters[f][k]);
        }
    }
}

void decimator::apply(const delay_line& line, std::size_t n, simd::outlets y)
{
    const float* x = line.origin() - d_reach;
    if (d_stretch == 0) {
        d_loops->dot[d_filters - 1](
            d_reversed.data(), d_reversed.size() / d_filters, x, d_factor, y, n);
        return;
    }
    const std::size_t lanes = d_loops->lanes;
    for (std::size_t done = 0; done < n; done += d_stretch * lanes) {
        const std::size_t stretch = std::min(d_stretch, (n - done - 1) / lanes + 1);
        d_loops->to_columns(x + done * d_factor,
                            stretch * d_factor,
                            d_places.data(),
                            d_columns.data(),
                            d_reach + (stretch - 1) * d_factor + 1);
        for (std::size_t f = 0; f < d_filters; ++f) {
            if (stretch == 1) { // one column is in order as it stands
                d_folded[f].apply(d_columns.data(), y[f] + done, lanes);
                continue;
            }
            d_folded[f].apply(d_columns.data(), d_sums.data(), stretch * lanes);
            d_loops->from_columns(d_sums.data(), stretch, y[f] + done);
        }
    }
}

} // namespace gr::hilbert::kernel
