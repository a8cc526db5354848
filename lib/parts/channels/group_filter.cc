// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/group_filter.h"

namespace gr::hilbert::kernel {
namespace {

//! Outputs that lie as far apart as a filter's taps share their loads. For a wide spread,
//! a call has too few of those.
std::size_t spread_of(const stage& filter)
{
    const std::vector<double>& taps = filter.taps;
    const auto next =
        std::find_if(taps.begin() + 1, taps.end(), [](double tap) { return tap != 0; });
    const auto spread = static_cast<std::size_t>(next - taps.begin());
    return filter.factor == 1 && spread <= 4 ? spread : 1;
}

} // namespace

const float*
joined(float* past, std::size_t kept, const float* x, std::size_t n, scratch& memory)
{
    float* line = memory.take(kept + n);
    std::copy_n(x, n, std::copy_n(past, kept, line));
    std::copy_n(line + n, kept, past);
    return line;
}

group_fir::group_fir(const stage& filter, std::size_t width, std::size_t tile)
    : d_factor(filter.factor),
      d_width(width),
      d_reach(filter.taps.size() - 1),
      d_kept(d_reach + d_factor - 1),
      d_spread(spread_of(filter)),
      d_pitch(round_up((d_kept + tile) / d_factor + 1, max_lanes) + max_lanes),
      d_taps(
          *d_loops,
          filter.taps,
          d_factor * (width > 1 ? d_spread : d_loops->lanes),
          [this](std::size_t lag) {
              const std::size_t place = d_reach - lag;
              return d_width > 1 ? place * d_width
                                 : place % d_factor * d_pitch + place / d_factor;
          },
          width > 1)
{
}

//! \p line begins with the oldest sample of the first output.
void group_fir::filter(const float* line,
                       std::size_t outputs,
                       float* y,
                       scratch& memory) const
{
    if (d_width > 1) {
        const std::size_t pitch = d_spread * d_width;
        for (std::size_t i = 0; i < std::min(d_spread, outputs); ++i) {
            d_loops->fold_rows(d_taps.runs().data(),
                               d_taps.runs().size(),
                               { line + i * d_width, d_factor * pitch },
                               { y + i * d_width, pitch },
                               (outputs - i - 1) / d_spread + 1);
        }
        return;
    }
    if (d_factor > 1 && outputs > 0) {
        float* phases = memory.take(d_factor * d_pitch);
        const std::size_t each = d_reach / d_factor + outputs;
        if (d_factor == 2) {
            d_loops->f32.split(line, phases, phases + d_pitch, round_up(each, max_lanes));
        } else {
            d_loops->radio.deal(line, d_factor, each, phases, d_pitch);
        }
        line = phases;
    }
    d_taps.apply(line, y, outputs);
}

void group_fir::apply(float* state,
                      std::uint64_t first,
                      const float* x,
                      std::size_t n,
                      float* y,
                      scratch& memory) const
{
    const scratch::scope own(memory);
    const auto waiting = static_cast<std::size_t>(first % d_factor);
    const std::size_t outputs = (waiting + n) / d_factor;
    // Only the first outputs reach into the past. A wide group's others read x itself.
    const std::size_t early =
        d_width > 1 ? std::min(round_up(d_kept / d_factor + 1, 8 * d_spread), outputs)
                    : outputs;
    const std::size_t copied = early < outputs ? early * d_factor - waiting : n;
    float* line = memory.take((d_kept + copied + max_lanes * d_factor) * d_width);
    std::copy_n(x, copied * d_width, std::copy_n(state, state_size(), line));
    std::copy_n(copied < n ? x + (n - d_kept) * d_width : line + n * d_width,
                state_size(),
                state);
    filter(line + (d_factor - 1 - waiting) * d_width, early, y, memory);
    if (early < outputs) {
        filter(x + (copied - d_reach) * d_width,
               outputs - early,
               y + early * d_width,
               memory);
    }
}

group_filter::group_filter(const std::vector<stage>& stages,
                           std::size_t width,
                           std::size_t tile)
    : d_width(width)
{
    for (const stage& each : stages) {
        d_stages.emplace_back(each, width, tile);
        tile = tile / each.factor + 1;
    }
}

group_filter::state group_filter::blank() const
{
    std::size_t size = 0;
    for (const group_fir& each : d_stages) {
        size += 2 * each.state_size();
    }
    return state(size);
}

planes group_filter::apply(
    state& past, std::uint64_t first, planes z, std::size_t n, scratch& memory) const
{
    float* own = past.data();
    for (const group_fir& each : d_stages) {
        float* re = memory.take((n / each.factor() + 1) * d_width);
        float* im = memory.take((n / each.factor() + 1) * d_width);
        each.apply(own, first, z.re, n, re, memory);
        each.apply(own + each.state_size(), first, z.im, n, im, memory);
        own += 2 * each.state_size();
        z = { re, im };
        n = static_cast<std::size_t>((first + n) / each.factor() - first / each.factor());
        first /= each.factor();
    }
    return z;
}

} // namespace gr::hilbert::kernel
