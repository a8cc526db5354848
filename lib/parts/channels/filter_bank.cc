// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/filter_bank.h"

#include "parts/common/check.h"

#include <utility>

namespace gr::hilbert::kernel {

std::size_t bit_reversed(std::size_t index, std::size_t count)
{
    std::size_t reversed = 0;
    for (; count > 1; count /= 2, index /= 2) {
        reversed = 2 * reversed + index % 2;
    }
    return reversed;
}

std::vector<simd::bank_node> transform_nodes(std::size_t size, double first)
{
    std::vector<double> angles(size / 2, first);
    std::vector<simd::bank_node> nodes(size / 2);
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        if (i > 1) {
            angles[i] = (angles[i / 2] + static_cast<double>(i % 2)) / 2;
        }
        const std::complex<double> t = std::polar(1.0, M_PI / 2 * angles[i]);
        nodes[i] = { complex(t), complex(t * t), complex(t * t * t) };
    }
    return nodes;
}

filter_bank::filter_bank(double samp_rate,
                         std::size_t channels,
                         const stage& low_pass,
                         std::size_t bins,
                         reader read,
                         std::size_t sample_size,
                         std::size_t tile)
    : d_samp_rate(samp_rate),
      d_read(read),
      d_sample_size(sample_size),
      d_real(sample_size != sizeof(complex)),
      d_hop(low_pass.factor),
      d_bins(bins),
      d_width(2 * channels > d_loops->lanes ? d_loops->lanes : 1),
      d_gap(bins % d_hop == 0 && d_hop >= 2 * max_lanes ? max_lanes : 0),
      d_batch(d_gap > 0 ? max_lanes : std::max<std::size_t>(d_loops->lanes, 8)),
      d_centre(low_pass.taps.size() / 2),
      d_carriers(channels),
      d_picks(channels),
      // Strides of a power of two would crowd into a few sets of the cache.
      d_group_size(2 * d_loops->lanes * round_up(tile, d_batch) + max_lanes),
      d_picked(d_group_size * round_up(channels, d_loops->lanes) / d_loops->lanes),
      d_apart(d_width == 1 ? d_group_size : 0)
{
    require(bins >= 4 * max_lanes && bins <= max_factor && (bins & (bins - 1)) == 0,
            "the plan has ",
            bins,
            " bins; give a power of two from ",
            4 * max_lanes,
            " to ",
            max_factor);
    std::size_t newest = 0;
    while (newest < d_centre && low_pass.taps[newest] == 0) {
        ++newest;
    }
    const std::size_t oldest = 2 * d_centre - newest;
    // If the hop leaves room for zeros on the new side too, the loads start on a cache
    // line.
    d_reach = d_hop >= max_lanes ? round_up(oldest, max_lanes)
                                 : newest + round_up(oldest - newest + 1, max_lanes) - 1;
    const std::size_t ntaps = round_up(d_reach - newest + 1, max_lanes);
    const std::size_t size = d_real ? bins / 2 : bins;
    const std::size_t lanes = d_loops->lanes;
    const std::size_t depth = round_up(ntaps, bins) / bins;
    d_taps.resize(depth * bins);
    for (std::size_t i = d_reach - oldest; i <= d_reach - newest; ++i) {
        // Over each period, a bin that lies half way turns by half a turn more.
        const double gain = !d_real ? 1 : i / bins % 2 == 0 ? 2 : -2;
        d_taps[(i % bins / lanes * depth + i / bins) * lanes + i % lanes] =
            static_cast<float>(gain * low_pass.taps[d_reach - i]);
    }

    d_nodes = transform_nodes(size, d_real ? 0.25 : 0);
    d_past = round_up(d_reach, d_hop) / d_hop;
    d_layout = { ntaps,         d_hop,         d_hop + d_gap, d_past * d_hop - d_reach,
                 bins,          depth,         size,          2 * (size + max_lanes),
                 d_taps.data(), d_nodes.data() };
    d_stations.push_back(make_station());
    for (std::size_t i = 0; i < channels; ++i) {
        d_picks[i].place = i / lanes * d_group_size + i % lanes * 2 * lanes;
    }
}

filter_bank::station filter_bank::make_station() const
{
    const std::size_t line = (d_past + 3 * d_batch) * d_layout.pitch + slack;
    return { { aligned_vector<float>(line), aligned_vector<float>(d_real ? 0 : line) },
             d_past * d_hop,
             aligned_vector<float>(d_batch * d_layout.stride) };
}

std::size_t filter_bank::bin_for(turns step) const
{
    const turns half_bin = half_turn / d_bins;
    return static_cast<std::size_t>((step + (d_real ? 0 : half_bin)) / (2 * half_bin));
}

//! The phase by which a bin leads its leaf.
turns filter_bank::lead_of(std::size_t bin) const
{
    return (2 * bin + (d_real ? 1 : 0)) * (half_turn / d_bins) * (d_reach - d_centre);
}

void filter_bank::pick(std::size_t channel, std::size_t bin)
{
    // The bin is the frame's value at exp(-jw); a real frame's at exp(jw) is its
    // conjugate.
    const bool mirrored = d_real && bin % 2 == 0;
    const std::size_t root = mirrored ? bin / 2 : (d_bins - bin) / (d_real ? 2 : 1);
    d_picks[channel].leaf = static_cast<std::uint32_t>(bit_reversed(root, d_layout.size));
    d_picks[channel].sign = mirrored ? -0.0F : 0.0F;
    d_sorted.clear();
}

void filter_bank::retune(std::size_t channel, double freq, std::uint64_t position)
{
    carrier& c = d_carriers[channel];
    const turns step = step_for(freq, d_samp_rate);
    const std::size_t bin = bin_for(step);
    // Frame j has input sample j*hop - centre in its middle.
    const std::uint64_t centred = position + d_centre;
    const std::uint64_t due = retuning::due(centred, d_hop);
    const turns phase = c.mixings.back().phase + (step - c.step) * centred +
                        lead_of(bin) - lead_of(c.bin);
    c.mixings.push_back({ due / d_hop, phase, -step * d_hop });
    c.step = step;
    if (std::exchange(c.bin, bin) != bin) {
        d_new_bins.at(due)[channel] = bin;
    }
}

void filter_bank::reset(const std::vector<double>& freqs)
{
    d_stations[0] = make_station();
    d_new_bins.clear();
    d_position = 0;
    for (std::size_t i = 0; i < d_carriers.size(); ++i) {
        const turns step = step_for(freqs[i], d_samp_rate);
        const std::size_t bin = bin_for(step);
        d_carriers[i] = { step,
                          bin,
                          { { 0, step * d_centre + lead_of(bin), -step * d_hop } } };
        pick(i, bin);
    }
}

std::size_t filter_bank::admit(std::size_t n)
{
    return d_new_bins.until_next(d_position, n, [&](const auto& bins) {
        for (const auto& [channel, bin] : bins) {
            pick(channel, bin);
        }
    });
}

//! The lines must have room.
void filter_bank::append(station& own,
                         const void* in,
                         std::size_t first,
                         std::size_t n) const
{
    for (std::size_t count = 0; n > 0; n -= count, first += count, own.filled += count) {
        count = d_gap > 0 ? std::min(n, d_hop - own.filled % d_hop) : n;
        const std::size_t at = own.filled + own.filled / d_hop * d_gap;
        d_read(*d_loops,
               in,
               first,
               count,
               { &own.lines[0][at], d_real ? nullptr : &own.lines[1][at] });
    }
}

//! Makes a frame for each of the last \p n whole rows, from number \p first of the push
//! on.
void filter_bank::add_batch(station& own,
                            std::size_t first,
                            std::size_t n,
                            upcoming input)
{
    const simd::radio_loops& loops = d_loops->radio;
    const std::size_t lanes = d_loops->lanes;
    const std::size_t oldest =
        (own.filled / d_hop - n - d_past) * d_layout.pitch + d_layout.column;
    float* frames = own.frames.data();
    for (std::size_t part = 0; part < (d_real ? 1U : 2U); ++part) {
        loops.bank_window(d_layout, &own.lines[part][oldest], frames + part * lanes, n);
    }
    for (std::size_t f = 0; f < n; ++f) {
        loops.bank_transform(d_layout, frames + f * d_layout.stride);
        input.fetch(d_hop * d_sample_size);
    }
    for (std::size_t f = 0; f < n; f += lanes) {
        loops.bank_pick(d_layout,
                        d_sorted.data(),
                        d_sorted.size(),
                        frames + f * d_layout.stride,
                        &d_picked[(first + f) * 2 * lanes]);
    }
}

//! Works through the push's samples \p from to \p to. Its own begin at \p first of \p in.
void filter_bank::make_frames(
    station& own, const void* in, std::size_t first, std::size_t from, std::size_t to)
{
    const auto early = static_cast<std::size_t>(d_position % d_hop);
    while (from < to) {
        const std::size_t waiting = (early + from) % d_hop;
        const std::size_t count = std::min(to - from, d_batch * d_hop - waiting);
        if (const std::size_t done = own.filled / d_hop - d_past; done > 2 * d_batch) {
            for (std::size_t part = 0; part < (d_real ? 1U : 2U); ++part) {
                float* line = own.lines[part].data();
                const float* kept = line + done * d_layout.pitch;
                std::copy(kept, kept + d_past * d_layout.pitch + waiting, line);
            }
            own.filled -= done * d_hop;
        }
        append(own, in, first + from, count);
        const char* next =
            static_cast<const char*>(in) + (first + from + count) * d_sample_size;
        add_batch(own,
                  (early + from) / d_hop,
                  (waiting + count) / d_hop,
                  upcoming::of(next, (to - from - count) * d_sample_size));
        from += count;
    }
}

// For threads, the push is cut into stretches of whole batches. The first goes on from
// the stream's own lines. The others are late enough to find their past in the push.
std::size_t
filter_bank::push(const void* in, std::size_t first, std::size_t n, workers& threads)
{
    if (d_sorted.empty()) {
        d_sorted = d_picks;
        std::sort(d_sorted.begin(), d_sorted.end(), [](const auto& a, const auto& b) {
            return a.leaf < b.leaf;
        });
    }
    const auto early = static_cast<std::size_t>(d_position % d_hop);
    const std::size_t stretch =
        round_up(threads.size() == 1
                     ? early + n
                     : std::max(n / (6 * threads.size()), 2 * (d_past + 1) * d_hop),
                 d_batch * d_hop);
    const std::size_t stretches = (early + n + stretch - 1) / stretch;
    while (stretches > 1 && d_stations.size() <= threads.size()) {
        d_stations.push_back(make_station());
    }
    const auto refill = [&](station& own, std::size_t until) {
        const std::size_t count = d_past * d_hop + (early + until) % d_hop;
        own.filled = 0;
        append(own, in, first + until - count, count);
    };
    threads.run(stretches, n, [&](std::size_t index, std::size_t worker) {
        station& own = d_stations[index == 0 ? 0 : 1 + worker];
        const std::size_t from = index == 0 ? 0 : index * stretch - early;
        if (index > 0) {
            refill(own, from);
        }
        make_frames(own, in, first, from, std::min((index + 1) * stretch - early, n));
    });
    if (stretches > 1) {
        refill(d_stations[0], n);
    }
    d_position += n;
    d_due = (early + n) / d_hop;
    if (d_width == 1) {
        const scratch::scope own(threads.memory(0));
        const planes z = mixed(0, threads.memory(0));
        const std::size_t pitch = round_up(d_due, d_loops->lanes);
        d_loops->from_columns(z.re, pitch, d_apart.data());
        d_loops->from_columns(z.im, pitch, d_apart.data() + d_group_size / 2);
    }
    return d_due;
}

//! The rows of a vector's worth of channels.
planes filter_bank::mixed(std::size_t group, scratch& memory)
{
    const std::size_t lanes = d_loops->lanes;
    float* re = memory.take(round_up(d_due, lanes) * lanes);
    float* im = memory.take(round_up(d_due, lanes) * lanes);
    const std::size_t channels = std::min(lanes, d_carriers.size() - group * lanes);
    const std::uint64_t first = d_position / d_hop - d_due;
    for (std::size_t done = 0; done < d_due;) {
        const std::uint64_t now = first + done;
        simd::bank_mixers mixers{};
        std::uint64_t end = first + d_due;
        for (std::size_t lane = 0; lane < channels; ++lane) {
            std::vector<mixing>& all = d_carriers[group * lanes + lane].mixings;
            while (all.size() > 1 && all[1].from <= now) {
                all.erase(all.begin());
            }
            mixers.phases[lane] = all[0].phase;
            mixers.steps[lane] = all[0].step;
            end = all.size() > 1 ? std::min(end, all[1].from) : end;
        }
        const auto until = static_cast<std::size_t>(end - first);
        d_loops->radio.bank_mix(
            &d_picked[group * d_group_size], done, until, now, mixers, { re, im });
        done = until;
    }
    return { re, im };
}

planes filter_bank::group(std::size_t index, scratch& memory)
{
    if (d_width > 1) {
        return mixed(index, memory);
    }
    const float* re = d_apart.data() + index * round_up(d_due, d_loops->lanes);
    return { re, re + d_group_size / 2 };
}

} // namespace gr::hilbert::kernel
