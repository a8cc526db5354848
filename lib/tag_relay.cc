// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_relay.h"

#include "command.h"

#include <algorithm>
#include <cmath>

namespace gr::hilbert {
namespace {

struct key_set {
    pmt::pmt_t freq = pmt::intern("freq");
    pmt::pmt_t rx_freq = pmt::intern("rx_freq");
    pmt::pmt_t rx_rate = pmt::intern("rx_rate");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
};

const key_set& keys()
{
    static const key_set interned;
    return interned;
}

//! A (whole seconds, fraction) tuple moved by \p seconds. Anything else is left alone.
pmt::pmt_t later(const pmt::pmt_t& time, double seconds)
{
    if (!time || !pmt::is_tuple(time) || pmt::length(time) != 2) {
        return time;
    }
    const double whole = number_in(pmt::tuple_ref(time, 0)).value_or(NAN);
    const double fraction = number_in(pmt::tuple_ref(time, 1)).value_or(NAN) + seconds;
    // Whole seconds are unsigned, so a time before 0 keeps a negative fraction.
    const double carry = std::max(std::floor(fraction), -whole);
    if (!(whole + carry >= 0 && whole + carry < 0x1p53)) {
        return time;
    }
    return pmt::make_tuple(pmt::from_uint64(static_cast<std::uint64_t>(whole + carry)),
                           pmt::from_double(fraction - carry));
}

} // namespace

void tag_relay::tune(std::int64_t position, const tuning& now, const pmt::pmt_t& source)
{
    const auto announce = [&](const pmt::pmt_t& key, double value) {
        gr::tag_t tag;
        tag.key = key;
        tag.value = pmt::from_double(value);
        tag.srcid = source;
        d_waiting.push_back({ position, tag, true });
    };
    if (d_tuning && d_tuning->zero != now.zero) {
        if (now.announced) {
            announce(keys().freq, *now.announced);
        }
        if (d_input_freq) {
            announce(keys().rx_freq, *d_input_freq + now.zero);
        }
    }
    d_tuning = now;
}

void tag_relay::accept(std::int64_t position, gr::tag_t tag)
{
    const auto freq =
        pmt::eq(tag.key, keys().rx_freq) ? number_in(tag.value) : std::nullopt;
    if (freq && d_tuning) {
        d_input_freq = freq;
        tag.value = pmt::from_double(*freq + d_tuning->zero);
        // It outdates the one that a retuning at the same sample brought.
        const auto outdated = [&](const waiting& w) {
            return w.own && w.position == position && pmt::eq(w.tag.key, tag.key);
        };
        d_waiting.erase(std::remove_if(d_waiting.begin(), d_waiting.end(), outdated),
                        d_waiting.end());
    }
    d_waiting.push_back({ position, tag, false });
}

std::vector<gr::tag_t> tag_relay::release(std::int64_t consumed, const stream_map& map)
{
    std::vector<gr::tag_t> due;
    for (; !d_waiting.empty(); d_waiting.pop_front()) {
        waiting& next = d_waiting.front();
        const std::int64_t delayed = next.position + map.delay;
        // A sample that a shortened delay has skipped passes its tags to the next.
        const std::int64_t kept = std::max<std::int64_t>(
            0, (2 * delayed + map.decimation) / (2 * map.decimation));
        if (kept * map.decimation >= consumed) {
            break;
        }
        rewrite(next.tag, kept * map.decimation - delayed, map);
        next.tag.offset = static_cast<std::uint64_t>(kept * map.interpolation);
        due.push_back(next.tag);
    }
    for (waiting& w : d_waiting) {
        w.position -= consumed;
    }
    return due;
}

void tag_relay::rewrite(gr::tag_t& tag,
                        std::int64_t rounding,
                        const stream_map& map) const
{
    if (map.decimation == map.interpolation) {
        return;
    }
    if (pmt::eq(tag.key, keys().rx_time) && rounding != 0) {
        tag.value = later(tag.value, static_cast<double>(rounding) / d_input_rate);
    } else if (const auto rate = number_in(tag.value);
               rate && pmt::eq(tag.key, keys().rx_rate)) {
        tag.value = pmt::from_double(*rate * static_cast<double>(map.interpolation) /
                                     static_cast<double>(map.decimation));
    }
}

void tag_relay::reset()
{
    d_waiting.clear();
    d_input_freq.reset();
}

} // namespace gr::hilbert
