// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/squelch.h"

#include <numeric>
#include <utility>

namespace gr::hilbert::kernel {
namespace {

// Powers over the noise floor.
constexpr float signal_above = 2.5F;
constexpr float signal_below = 1.8F;
constexpr float noise_reaches = 3.5F; // within a few slices

float from_db(double db)
{
    return static_cast<float>(std::pow(10, std::clamp(db, -370.0, 370.0) / 10));
}

} // namespace

void power_meter::add(float power, std::size_t period)
{
    d_recent[d_slices++ % most_recent] = power;
    d_part += power;
    ++d_counted;
    if (++d_in_part == period) {
        d_parts[d_next_part] = std::exchange(d_part, 0);
        d_next_part = d_next_part + 1 < periods ? d_next_part + 1 : 0;
        d_sum = std::accumulate(d_parts.begin(), d_parts.end(), 0.0F);
        d_counted = std::min<std::uint32_t>(d_counted, periods * d_in_part);
        d_in_part = 0;
    }
}

float power_meter::recent(std::size_t slices) const
{
    float sum = 0;
    for (std::size_t back = 1; back <= slices; ++back) {
        sum += d_recent[(d_slices - back) % most_recent];
    }
    return sum / static_cast<float>(slices);
}

squelch_rules::squelch_rules(const reception& asked,
                             const slicing& slices,
                             std::size_t filters_tail)
    : has_carrier(asked.has_carrier()),
      is_am(asked.is_am()),
      ducks_noise(asked.is_voice_fm()),
      // In 40 ms, a narrow channel's noise would not average out.
      period(slices.count(std::max(0.003, 1.5 / asked.bandwidth))),
      window(power_meter::periods * period),
      per_slice(1 / static_cast<float>(window)),
      recent(std::max<std::size_t>(slices.count(8 / asked.bandwidth), 2)),
      tail(filters_tail)
{
    has_carrier = has_carrier && recent <= power_meter::most_recent;
}

squelch_thresholds::squelch_thresholds(const reception& asked, const slicing& slices)
    : enabled(asked.has_squelch()),
      hang(asked.squelch_hang > 0 ? slices.count(asked.squelch_hang) : 0)
{
    if (asked.squelch_db) {
        level = from_db(*asked.squelch_db);
    }
    if (const auto db = asked.squelch_snr_db) {
        snr_open = from_db(*db);
        snr_shut = from_db(*db - std::min(3.0, *db / 2));
    }
}

void squelch::forget_station()
{
    d_signal = d_wanted = d_heard = false;
    d_hang_left = 0;
}

// Deep AM has troughs that look the same for a moment. They come again and again, and do
// not last.
bool squelch::has_collapsed(float power,
                            float slow,
                            float fast,
                            const squelch_rules& rules)
{
    const bool trough = power < slow / 8;
    d_since_trough = !trough && d_in_trough > 0
                         ? 0
                         : std::min<std::uint32_t>(d_since_trough + 1, 1U << 30U);
    d_in_trough = trough ? d_in_trough + 1 : 0;
    const bool believable =
        !rules.is_am || d_since_trough > rules.window || d_in_trough >= 8;
    const bool fallen =
        believable && (fast < slow / (rules.is_am ? 1000.0F : 16) ||
                       (fast < slow / 4 && fast < noise_reaches * floor.power()));
    return !std::exchange(d_fallen, fallen) && fallen;
}

verdict squelch::next(float power,
                      bool settling,
                      bool muted,
                      const squelch_rules& rules,
                      const squelch_thresholds& set)
{
    verdict v{};
    v.gate = gate_open;
    v.squelched = set.enabled;
    v.spoiled = !(power < 1e30F);
    v.settling = settling || v.spoiled;
    if (v.settling) {
        d_meter = {};
        d_outdated = 0;
        muted = muted || set.enabled || v.spoiled;
    } else {
        d_meter.add(power, rules.period);
        // Only a full window is sure enough to open on.
        const float slow = d_meter.mean();
        float opening = std::min(slow, d_meter.over_window(rules.per_slice));
        float staying = slow;
        if (rules.has_carrier) {
            const float fast = d_meter.recent(rules.recent);
            v.collapsed = has_collapsed(power, slow, fast, rules);
            d_outdated = v.collapsed ? rules.window + rules.period
                                     : d_outdated - (d_outdated > 0 ? 1 : 0);
            if (d_outdated > 0) {
                opening = staying = fast;
            }
        }
        const float noise = floor.power();
        d_signal = floor.is_known() && (d_signal ? staying > signal_below * noise
                                                 : opening > signal_above * noise);
        d_wanted = (set.snr_open == 0 || floor.is_known()) &&
                   (d_wanted ? staying > std::max(set.level / 2, set.snr_shut * noise)
                             : opening > std::max(set.level, set.snr_open * noise));
    }
    v.signal = d_signal || !floor.is_known();
    const bool heard = set.enabled ? d_wanted : v.signal;
    v.arrived = !std::exchange(d_heard, heard) && heard;

    const bool hanging = !d_wanted && d_hang_left > 0;
    d_hang_left = d_wanted ? set.hang : d_hang_left - (hanging ? 1 : 0);
    if (muted || (set.enabled && !d_wanted && !hanging)) {
        v.gate = gate_shut;
    } else if ((set.enabled && hanging && rules.has_carrier) ||
               (rules.ducks_noise && !d_signal)) {
        v.gate = gate_ducked;
    }
    // A transmission that comes back within the meter's window has not ended.
    d_awake_for = v.gate != gate_shut ? rules.tail
                  : d_awake_for > 0
                      ? std::max(d_awake_for - 1, v.collapsed ? d_outdated : 0)
                      : 0;
    v.awake_for = d_awake_for;
    return v;
}

} // namespace gr::hilbert::kernel
