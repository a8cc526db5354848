// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/tag_relay.h"

#include "harness/command.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace gr::hilbert {
namespace {

struct key_set {
    pmt::pmt_t freq = pmt::intern("freq");
    pmt::pmt_t rx_freq = pmt::intern("rx_freq");
    pmt::pmt_t rx_rate = pmt::intern("rx_rate");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
    pmt::pmt_t tx_sob = pmt::intern("tx_sob");
    pmt::pmt_t tx_eob = pmt::intern("tx_eob");
    pmt::pmt_t tx_time = pmt::intern("tx_time");
    pmt::pmt_t packet_len = pmt::intern("packet_len");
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

void tag_relay::tune(std::int64_t position,
                     std::size_t port,
                     const tuning& now,
                     const pmt::pmt_t& source)
{
    if (port == d_tunings.size()) {
        d_tunings.push_back(now);
    }
    const tuning before = std::exchange(d_tunings[port], now);
    const auto announce = [&](const pmt::pmt_t& key, double value) {
        gr::tag_t tag;
        tag.key = key;
        tag.value = pmt::from_double(value);
        tag.srcid = source;
        d_sample_tags.push_back({ position, { tag, port }, true });
    };
    if (now.announced && now.announced != before.announced) {
        announce(keys().freq, *now.announced);
    }
    if (d_input_freq && now.zero != before.zero) {
        announce(keys().rx_freq, *d_input_freq + now.zero);
    }
}

bool tag_relay::is_length(const gr::tag_t& tag) const
{
    const double length =
        pmt::eq(tag.key, keys().packet_len) || pmt::eq(tag.key, d_length_key)
            ? number_in(tag.value).value_or(-1)
            : -1;
    return length >= 0 && length < 0x1p32 && length == std::floor(length);
}

bool tag_relay::is_burst_tag(const gr::tag_t& tag) const
{
    return pmt::eq(tag.key, keys().tx_sob) || pmt::eq(tag.key, keys().tx_eob) ||
           pmt::eq(tag.key, keys().tx_time) || is_length(tag);
}

void tag_relay::accept(std::int64_t position, gr::tag_t tag)
{
    if (is_burst_tag(tag)) {
        if (position > d_previewed) {
            d_burst_tags.push_back({ position, { tag, {} }, false });
            d_burst_end = end_after(d_burst_end, position, tag);
        }
        return;
    }
    const auto freq =
        pmt::eq(tag.key, keys().rx_freq) ? number_in(tag.value) : std::nullopt;
    if (!freq || d_tunings.empty()) {
        d_sample_tags.push_back({ position, { tag, {} }, false });
        return;
    }
    // It outdates the one that a retuning at the same sample brought.
    const auto outdated = [&](const waiting& w) {
        return w.own && w.position == position && pmt::eq(w.routed.tag.key, tag.key);
    };
    d_sample_tags.erase(
        std::remove_if(d_sample_tags.begin(), d_sample_tags.end(), outdated),
        d_sample_tags.end());
    d_input_freq = freq;
    for (std::size_t port = 0; port < d_tunings.size(); ++port) {
        tag.value = pmt::from_double(*freq + d_tunings[port].zero);
        d_sample_tags.push_back({ position, { tag, port }, false });
    }
}

void tag_relay::preview(std::int64_t position, const gr::tag_t& tag)
{
    if (is_burst_tag(tag)) {
        accept(position, tag);
        d_previewing = position;
    }
}

std::int64_t
tag_relay::end_after(std::int64_t end, std::int64_t position, const gr::tag_t& tag) const
{
    if (is_length(tag)) {
        return position + static_cast<std::int64_t>(number_in(tag.value).value_or(0));
    }
    if (pmt::eq(tag.key, keys().tx_eob)) {
        return position + 1;
    }
    return pmt::eq(tag.key, keys().tx_sob) && end <= position ? INT64_MAX : end;
}

std::int64_t tag_relay::burst_end(const std::vector<gr::tag_t>& coming,
                                  std::uint64_t first) const
{
    std::int64_t end = d_burst_end;
    for (const gr::tag_t& tag : coming) {
        end = end_after(end, static_cast<std::int64_t>(tag.offset - first), tag);
    }
    return end;
}

std::vector<routed_tag> tag_relay::release(std::int64_t consumed, const stream_map& map)
{
    std::vector<routed_tag> due;
    release_burst_tags(map.outputs(consumed), map, due);
    release_sample_tags(map.outputs(consumed), map, due);
    return due;
}

void tag_relay::advance(std::int64_t consumed)
{
    for (waiting& w : d_sample_tags) {
        w.position -= consumed;
    }
    for (waiting& w : d_burst_tags) {
        w.position -= consumed;
    }
    d_previewed =
        std::max<std::int64_t>(std::max(d_previewed, d_previewing) - consumed, -1);
    d_previewing = -1;
    d_burst_end = std::max<std::int64_t>(d_burst_end - consumed, 0);
}

void tag_relay::release_sample_tags(std::int64_t outputs,
                                    const stream_map& map,
                                    std::vector<routed_tag>& due)
{
    for (; !d_sample_tags.empty(); d_sample_tags.pop_front()) {
        routed_tag& next = d_sample_tags.front().routed;
        const std::int64_t delayed =
            map.ticks(d_sample_tags.front().position) + map.delay;
        // A sample that a shortened delay has skipped passes its tags to the next.
        const std::int64_t kept =
            std::max<std::int64_t>(0, (delayed + map.decimation / 2) / map.decimation);
        if (kept >= outputs) {
            break;
        }
        rewrite(next.tag, kept * map.decimation - delayed, map);
        next.tag.offset = static_cast<std::uint64_t>(kept);
        due.push_back(next);
    }
}

// Their tags would otherwise start and end the bursts on either side a second time.
void tag_relay::drop_empty_bursts(const stream_map& map)
{
    std::set<std::int64_t> starts;
    std::set<std::int64_t> lasts;
    for (const waiting& w : d_burst_tags) {
        if (pmt::eq(w.routed.tag.key, keys().tx_eob)) {
            lasts.insert(w.position);
        } else if (pmt::eq(w.routed.tag.key, keys().tx_sob) || is_length(w.routed.tag)) {
            starts.insert(w.position);
        }
    }
    const auto in_empty_burst = [&](const waiting& w) {
        const auto next_start = starts.upper_bound(w.position);
        const auto last = lasts.lower_bound(w.position);
        return next_start != starts.begin() && last != lasts.end() &&
               map.outputs(*std::prev(next_start)) == map.outputs(*last + 1);
    };
    d_burst_tags.erase(
        std::remove_if(d_burst_tags.begin(), d_burst_tags.end(), in_empty_burst),
        d_burst_tags.end());
}

// A burst that starts after n inputs starts after the outputs that those give. So bursts
// that tile the input tile the output, and each is whole as soon as its input is.
void tag_relay::release_burst_tags(std::int64_t outputs,
                                   const stream_map& map,
                                   std::vector<routed_tag>& due)
{
    if (d_burst_tags.empty()) {
        return;
    }
    drop_empty_bursts(map);
    for (waiting& next : std::exchange(d_burst_tags, {})) {
        gr::tag_t& tag = next.routed.tag;
        const std::int64_t place =
            pmt::eq(tag.key, keys().tx_eob)
                ? std::max<std::int64_t>(0, map.outputs(next.position + 1) - 1)
                : map.outputs(next.position);
        if (place >= outputs) {
            d_burst_tags.push_back(next);
            continue;
        }
        if (is_length(tag) && map.decimation != map.interpolation) {
            const auto length =
                static_cast<std::int64_t>(number_in(tag.value).value_or(0));
            const std::int64_t scaled = map.outputs(next.position + length) - place;
            if (scaled == 0) {
                continue;
            }
            tag.value = pmt::is_uint64(tag.value)
                            ? pmt::from_uint64(scaled)
                            : pmt::from_long(static_cast<long>(scaled));
        }
        tag.offset = static_cast<std::uint64_t>(place);
        due.push_back(next.routed);
    }
}

void tag_relay::rewrite(gr::tag_t& tag,
                        std::int64_t rounding,
                        const stream_map& map) const
{
    if (map.decimation == map.interpolation) {
        return;
    }
    const auto interpolation = static_cast<double>(map.interpolation);
    if (pmt::eq(tag.key, keys().rx_time) && rounding != 0) {
        tag.value = later(tag.value,
                          static_cast<double>(rounding) / interpolation / d_input_rate);
    } else if (const auto rate = number_in(tag.value);
               rate && pmt::eq(tag.key, keys().rx_rate)) {
        tag.value =
            pmt::from_double(*rate * interpolation / static_cast<double>(map.decimation));
    }
}

void tag_relay::reset()
{
    d_sample_tags.clear();
    d_burst_tags.clear();
    d_previewed = -1;
    d_burst_end = 0;
    d_input_freq.reset();
}

} // namespace gr::hilbert
