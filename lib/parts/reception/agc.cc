// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/agc.h"

#include <utility>

namespace gr::hilbert::kernel {
namespace {

constexpr float empty_level = 26; // over the noise's RMS

} // namespace

agc_rules::agc_rules(const reception& asked, const slicing& slices)
    : hang(asked.lookahead() + slices.count(asked.agc == agc_speed::fast ? 0.05 : 0.4)),
      recovery(slices.factor(asked.agc == agc_speed::fast ? -200 : -40)),
      quick_recovery(slices.factor(-400)),
      retreat(slices.factor(100)),
      longest_crash(static_cast<float>(slices.count(0.12))),
      pause(slices.count(0.25)),
      onset(slices.count(0.08)),
      mean_share(-std::expm1(-2 * M_PI *
                             (asked.agc == agc_speed::fast && asked.is_am() ? 8 : 4) /
                             slices.per_second)),
      hurried_age(static_cast<double>(slices.count(0.01))),
      fade_wait(slices.count(0.02))
{
}

float agc::next(float peak, float noise, bool signal, const agc_rules& rules)
{
    d_quick = std::max(peak, d_quick * rules.quick_recovery);
    d_heard = signal ? d_heard + 1 : 0;
    d_empty += signal ? 0 : 1;
    d_onset_peak = signal ? std::max(d_onset_peak, peak) : 0;
    // The first moments after a pause show whether a far weaker station has come.
    if (d_heard >= rules.onset && d_empty > 0 && !d_in_crash) {
        if (std::exchange(d_empty, 0) >= rules.pause && d_onset_peak < d_held / 4) {
            d_held = d_onset_peak;
            d_hang_left = rules.hang;
        }
    }

    const float empty = empty_level * noise;
    if (!signal && d_held < empty && d_empty > rules.hang) {
        d_held = d_empty >= since_start
                     ? empty
                     : std::min(std::max(d_held, noise) * rules.retreat, empty);
    }
    const bool was_in_crash = d_in_crash;
    d_in_crash = d_held > 0 && d_quick > (d_in_crash ? 1.0F : 2) * d_held;
    d_crash_passed = was_in_crash && !d_in_crash;
    if (d_in_crash) {
        d_crashing += peak > d_held ? 1.0F : 0;
        if (d_crashing >= rules.longest_crash) {
            d_in_crash = false;
            d_crashing = 0;
            d_held = d_quick;
            d_hang_left = rules.hang;
        }
        return d_quick;
    }
    d_crashing = std::max(d_crashing - 0.25F, 0.0F);
    const float least = signal ? 0 : std::min(d_held, empty);
    if (signal || d_empty > 2 * rules.hang) { // a talker may only be drawing breath
        hold(peak, rules);
    }
    d_held = std::max(d_held, least);
    return std::max(d_held, d_quick);
}

void agc::hold(float peak, const agc_rules& rules)
{
    // A peak a little below the level renews the hang too, so a steady signal's gain is
    // still.
    if (peak >= (d_hang_left > 0 ? 0.85F : rules.recovery) * d_held) {
        d_held = d_hang_left > 0 ? std::max(peak, d_held) : peak;
        d_hang_left = rules.hang;
    } else if (d_hang_left > 0) {
        --d_hang_left;
    } else {
        d_held *= rules.recovery;
    }
}

float mean_tracker::next(const simd::summary& slice, const agc_rules& rules)
{
    // A triangle over two slices. Under a plain mean, tones near the slices' rate would
    // alias into the carrier.
    double input = d_age > 0 ? d_late + slice.mean - slice.late : slice.mean;
    d_late = slice.late;
    const double weight = std::clamp(3 / ++d_age, rules.mean_share, 1.0);
    for (double& pole : d_poles) {
        input = pole += weight * (input - pole);
    }
    return value();
}

} // namespace gr::hilbert::kernel
