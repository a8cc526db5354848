// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/folded_taps.h"

#include <algorithm>

namespace gr::hilbert::kernel {
namespace {

bool mirrored(const std::vector<double>& taps, double sign)
{
    return std::equal(taps.begin(), taps.end(), taps.rbegin(), [=](double a, double b) {
        return a == sign * b;
    });
}

} // namespace

folded_taps::folded_taps(const simd::loops& loops,
                         const std::vector<double>& taps,
                         std::size_t step,
                         const std::function<std::ptrdiff_t(std::size_t)>& offset,
                         bool aligned)
{
    const bool odd = mirrored(taps, -1);
    const bool folds = odd || mirrored(taps, 1);
    d_loop = odd ? loops.fold_difference : loops.fold_sum;

    const std::size_t longest = aligned ? loops.short_run : simd::longest_run;
    const std::size_t last = taps.size() - 1;
    const auto place = [&](std::size_t k) {
        return static_cast<std::int32_t>(offset(k));
    };
    std::vector<float> left(taps.begin(), taps.end()); // those not yet in a run
    for (std::size_t oldest = taps.size(); oldest-- > 0;) {
        if (left[oldest] == 0) {
            continue;
        }
        if (!folds || 2 * oldest == last) {
            d_runs.push_back({ place(oldest), place(oldest), 0, { left[oldest] } });
            continue;
        }
        simd::tap_run run{ place(oldest), place(last - oldest), 0, {} };
        // A step past the newest tap wraps round, and so ends the run.
        for (std::size_t k = oldest;
             k <= last && 2 * k != last && left[k] != 0 && run.pairs < longest;
             k -= step) {
            run.taps[run.pairs++] = left[k];
            left[k] = left[last - k] = 0;
        }
        d_runs.push_back(run);
    }
    // Within a length, small taps are added first: that rounds least.
    std::stable_sort(
        d_runs.begin(), d_runs.end(), [](const simd::tap_run& a, const simd::tap_run& b) {
            return a.pairs != b.pairs ? a.pairs > b.pairs
                                      : std::abs(a.taps[0]) < std::abs(b.taps[0]);
        });
}

} // namespace gr::hilbert::kernel
