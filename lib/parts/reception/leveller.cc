// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/leveller.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::hilbert::kernel {

cadence::cadence(double detector_rate)
    : rate(detector_rate),
      block(static_cast<std::size_t>(std::clamp(rate / 1000 + 1e-6, 1.0, 256.0))),
      block_rate(rate / static_cast<double>(block)),
      lookahead(blocks(0.003))
{
}

std::size_t cadence::blocks(double seconds) const
{
    return static_cast<std::size_t>(std::max(std::round(seconds * block_rate), 1.0));
}

mean_tracker::mean_tracker(const cadence& steps, double corner_hz)
    : d_slowest(-std::expm1(-2 * M_PI * corner_hz / steps.block_rate)),
      d_hurried(static_cast<double>(steps.blocks(0.01)))
{
}

float mean_tracker::next(const simd::summary& block)
{
    // A triangle over two blocks. Under a plain mean, tones near the block rate would
    // alias into the carrier.
    double input = d_age > 0 ? d_late + block.mean - block.late : block.mean;
    d_late = block.late;
    const double weight = std::clamp(3 / ++d_age, d_slowest, 1.0);
    for (double& pole : d_poles) {
        input = pole += weight * (input - pole);
    }
    return value();
}

peak_holder::peak_holder(const cadence& steps, agc_speed speed)
    : d_hang(steps.lookahead + steps.blocks(speed == agc_speed::fast ? 0.05 : 0.4)),
      d_decay(static_cast<float>(std::pow(
          10, (speed == agc_speed::fast ? -200 : -40) / 20.0 / steps.block_rate)))
{
}

float peak_holder::next(float peak)
{
    // A peak a little below the held one holds it too, so a steady signal's gain is
    // still.
    if (peak >= (d_hang_left > 0 ? 0.85F : d_decay) * d_held) {
        restart(d_hang_left > 0 ? std::max(peak, d_held) : peak);
    } else if (d_hang_left > 0) {
        --d_hang_left;
    } else {
        d_held *= d_decay;
    }
    return d_held;
}

void peak_holder::restart(float held)
{
    d_held = held;
    d_hang_left = d_hang;
}

squelch::squelch(const cadence& steps, bool open)
    : d_period(steps.lookahead), d_open(open), d_opening(open ? 2 * d_period : 0)
{
}

simd::slope squelch::next(float power, std::optional<double> threshold)
{
    d_part += std::isfinite(power) ? power : 0;
    if (++d_blocks % d_period == 0) {
        const std::uint64_t parts = d_blocks / d_period;
        d_parts[parts % d_parts.size()] =
            static_cast<float>(d_part / static_cast<double>(d_period));
        d_part = 0;
        d_power = std::accumulate(d_parts.begin(), d_parts.end(), 0.0) /
                  static_cast<double>(std::min<std::uint64_t>(parts, d_parts.size()));
        constexpr double hysteresis_db = 3;
        d_open = !threshold || level_db() >= *threshold - (d_open ? hysteresis_db : 0);
    }
    const auto gain = [&] {
        const float x = static_cast<float>(d_opening) / static_cast<float>(2 * d_period);
        return x * x * (3 - 2 * x);
    };
    const float from = gain();
    // It must open within the lookahead, but can shut more gently.
    d_opening = d_open ? std::min(d_opening + 2, 2 * d_period)
                       : std::max<std::size_t>(d_opening, 1) - 1;
    return { from, gain() };
}

double squelch::level_db() const { return 10 * std::log10(std::max(d_power, 1e-20)); }

} // namespace gr::hilbert::kernel
