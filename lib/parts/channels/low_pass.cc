// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/low_pass.h"

#include "parts/common/special_functions.h"
#include "simd/plane.h"

#include <algorithm>
#include <cmath>

namespace gr::hilbert::kernel {
namespace {

//! A tone and its mirror can leak onto one frequency, where the earlier stages' leaks and
//! rounding add to them; and the window's ripple in the pass band equals its leak.
double window_db(const low_pass_spec& spec)
{
    return std::max(spec.attenuation_db + 10, 61.0);
}

//! Kaiser's estimate of the taps on one side, and a little more, for it can run short.
std::size_t half_length(const low_pass_spec& spec)
{
    return static_cast<std::size_t>((window_db(spec) - 7.95) /
                                    (28 * (spec.stop_edge - spec.pass_edge))) +
           2;
}

} // namespace

std::vector<double> windowed_low_pass(const low_pass_spec& spec, std::size_t factor)
{
    const std::size_t half = half_length(spec);
    const std::size_t centre = round_up(half, factor);
    const double beta = 0.1102 * (window_db(spec) - 8.7);
    const double band = spec.pass_edge + spec.stop_edge;
    const double scale = 1 / (M_PI * bessel_i0(beta));
    std::vector<double> taps(2 * centre + 1);
    taps[centre] = band;
    for (std::size_t k = 1; k <= half; ++k) {
        const auto t = static_cast<double>(k);
        const double x = t / static_cast<double>(half);
        const double sine =
            band * t == std::floor(band * t) ? 0 : std::sin(M_PI * band * t);
        taps[centre - k] = taps[centre + k] =
            sine / t * scale * bessel_i0(beta * std::sqrt(1 - x * x));
    }
    return taps;
}

channel_taps::channel_taps(const low_pass_spec& spec)
{
    const auto [pass, stop, db] = spec;
    low_pass_spec first{ pass / 2, stop / 2, db };
    low_pass_spec second = spec;
    std::size_t spread = 0;
    std::size_t least = half_length(first);
    constexpr std::size_t stage_overhead = 8; // in pairs of taps
    for (std::size_t m = 1; static_cast<double>(m) * stop < 0.45; m *= 2) {
        const auto times = static_cast<double>(m);
        // With no repeats to remove it can be a half-band, whose even taps are zero.
        const double edge = std::ceil(stop * 512) / 1024;
        const low_pass_spec wide =
            m == 1 ? low_pass_spec{ edge, 0.5 - edge, db }
                   : low_pass_spec{ pass / 2, (1 / times - stop) / 2, db };
        const low_pass_spec steep{ pass * times, stop * times, db };
        if (const std::size_t cost = half_length(wide) / (m == 1 ? 2 : 1) +
                                     half_length(steep) + stage_overhead;
            cost < least) {
            least = cost;
            first = wide;
            second = steep;
            spread = m;
        }
    }
    halving = windowed_low_pass(first, 2);
    if (spread > 0) {
        const std::vector<double> taps = windowed_low_pass(second, 1);
        sharp.resize((taps.size() - 1) * spread + 1);
        for (std::size_t k = 0; k < taps.size(); ++k) {
            sharp[k * spread] = taps[k];
        }
    }
}

} // namespace gr::hilbert::kernel
