// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/filter_bank.h"

#include "parts/common/check.h"

#include <utility>

namespace gr::hilbert::kernel {
namespace {

std::size_t bit_reversed(std::size_t index, std::size_t count)
{
    std::size_t reversed = 0;
    for (; count > 1; count /= 2, index /= 2) {
        reversed = 2 * reversed + index % 2;
    }
    return reversed;
}

//! Of a transform to the roots of x^size - c. The angle of c is \p first, in turns.
std::vector<simd::bank_node> nodes_for(std::size_t size, double first)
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

} // namespace

filter_bank::filter_bank(double samp_rate,
                         const std::vector<double>& freqs,
                         const stage& low_pass,
                         std::size_t bins,
                         std::size_t sample_size,
                         std::size_t tile)
    : d_samp_rate(samp_rate),
      d_sample_size(sample_size),
      d_real(sample_size != sizeof(complex)),
      d_hop(low_pass.factor),
      d_bins(bins),
      d_centre(low_pass.taps.size() / 2),
      d_lines(d_real ? 1 : 2,
              delay_line(low_pass.taps.size() + max_lanes + d_hop, 1, 3 * batch * d_hop)),
      d_carriers(freqs.size()),
      d_picks(freqs.size()),
      // Strides of a power of two would crowd into a few sets of the cache.
      d_pitch(((tile / batch + 2) | 1U) * batch),
      d_picked(2 * d_pitch * freqs.size() + slack),
      d_mixer(tile)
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
    for (std::size_t column = 0; column < bins; column += lanes) {
        d_imaginary_taps = column == size ? d_taps.size() : d_imaginary_taps;
        // Over each period, a bin that lies half way turns by half a turn more.
        double gain = d_real ? 2 : 1;
        for (std::size_t i = column; i < ntaps; i += bins, gain *= d_real ? -1 : 1) {
            for (std::size_t k = d_reach - i; k != d_reach - i - lanes; --k) {
                d_taps.push_back(k <= oldest ? static_cast<float>(gain * low_pass.taps[k])
                                             : 0);
            }
        }
    }

    d_nodes = nodes_for(size, d_real ? 0.25 : 0);
    d_layout = { ntaps, d_hop, bins, size, 2 * (size + max_lanes), d_nodes.data() };
    d_frames.resize(batch * d_layout.stride);

    for (std::size_t i = 0; i < freqs.size(); ++i) {
        d_picks[i].place = 2 * d_pitch * i;
        retune(i, freqs[i]);
    }
}

void filter_bank::apply(std::size_t index, const retuning& change)
{
    const turns half_bin = half_turn / d_bins;
    const auto bin = static_cast<std::size_t>((change.step + (d_real ? 0 : half_bin)) /
                                              (2 * half_bin));
    carrier& c = d_carriers[index];
    c.step = change.step;
    c.phase -= change.gained;
    c.lead = (2 * bin + (d_real ? 1 : 0)) * half_bin * (d_reach - d_centre);

    // The bin is the frame's value at exp(-jw); a real frame's at exp(jw) is its
    // conjugate.
    const bool mirrored = d_real && bin % 2 == 0;
    const std::size_t root = mirrored ? bin / 2 : (d_bins - bin) / (d_real ? 2 : 1);
    const auto leaf = static_cast<std::uint32_t>(bit_reversed(root, d_layout.size));
    simd::bin_pick& pick = d_picks[index];
    if (leaf != pick.leaf || mirrored != std::signbit(pick.sign)) {
        pick = { leaf, mirrored ? -0.0F : 0.0F, pick.place };
        d_sorted.clear();
    }
}

void filter_bank::retune(std::size_t index, double freq)
{
    carrier& c = d_carriers[index];
    const turns before = std::exchange(c.wanted, step_for(freq, d_samp_rate));
    if (d_position == 0) {
        apply(index, { c.wanted, 0 });
        c.phase = c.wanted * d_centre;
        return;
    }
    const std::uint64_t centred = d_position + d_centre;
    d_changes.at(retuning::due(centred, d_hop))[index].add(
        before, c.wanted, centred, d_hop);
}

void filter_bank::reset()
{
    for (delay_line& line : d_lines) {
        line.reset();
    }
    d_changes.clear();
    d_position = 0;
    for (std::size_t i = 0; i < d_carriers.size(); ++i) {
        apply(i, { d_carriers[i].wanted, 0 });
        d_carriers[i].phase = d_carriers[i].wanted * d_centre;
    }
}

std::size_t filter_bank::admit(std::size_t n)
{
    return d_changes.until_next(d_position, n, [&](const auto& changes) {
        for (const auto& [index, change] : changes) {
            apply(index, change);
        }
    });
}

//! The last \p n frames, at most a batch. The first of them began \p waiting samples
//! before the last append.
void filter_bank::add_frames(std::size_t waiting, std::size_t n, upcoming input)
{
    const simd::radio_loops& loops = d_loops->radio;
    const std::size_t back = waiting + d_reach;
    float* frames = d_frames.data();
    loops.bank_window(
        d_layout, { d_lines.front().origin() - back, 0, d_taps.data() }, frames, n);
    loops.bank_window(d_layout,
                      { d_lines.back().origin() - back,
                        d_real ? d_layout.size : 0,
                        d_taps.data() + d_imaginary_taps },
                      frames + d_loops->lanes,
                      n);
    for (std::size_t f = 0; f < n; ++f) {
        loops.bank_transform(d_layout, frames + f * d_layout.stride);
        input.fetch(d_hop * d_sample_size);
    }
    for (std::size_t f = 0; f < n; f += d_loops->lanes) {
        float* re = &d_picked[d_due + f];
        loops.bank_pick(d_layout,
                        d_sorted.data(),
                        d_sorted.size(),
                        frames + f * d_layout.stride,
                        { re, re + d_pitch });
    }
    d_due += n;
}

std::size_t filter_bank::push(const void* in, std::size_t first, std::size_t n)
{
    if (d_sorted.empty()) {
        d_sorted = d_picks;
        std::sort(d_sorted.begin(), d_sorted.end(), [](const auto& a, const auto& b) {
            return a.leaf < b.leaf;
        });
    }
    d_due = 0;
    for (std::size_t done = 0; done < n;) {
        const auto waiting = static_cast<std::size_t>(d_position % d_hop);
        const std::size_t count = std::min(n - done, batch * d_hop - waiting);
        append(d_lines.data(), in, first + done, count);
        d_position += count;
        done += count;
        if (waiting + count >= d_hop) {
            add_frames(waiting,
                       (waiting + count) / d_hop,
                       upcoming::of(static_cast<const char*>(in) +
                                        (first + done) * d_sample_size,
                                    (n - done) * d_sample_size));
        }
    }
    return d_due;
}

planes filter_bank::channel(std::size_t index)
{
    carrier& c = d_carriers[index];
    d_mixer.phase = c.phase + c.lead;
    d_mixer.step = -c.step * d_hop;
    const simd::angle* angles = d_mixer.angles(d_due);
    c.phase = d_mixer.phase - c.lead;
    const float* re = &d_picked[d_picks[index].place];
    const planes mixed = d_mixer.rotate({ re, re + d_pitch }, angles, d_due);
    for (std::size_t part = 2; part < 4 && index + 1 < d_picks.size(); ++part) {
        upcoming::of(re + part * d_pitch, d_due).fetch();
    }
    return mixed;
}

} // namespace gr::hilbert::kernel
