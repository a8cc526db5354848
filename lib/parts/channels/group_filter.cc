// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/group_filter.h"

namespace gr::hilbert::kernel {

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
      d_pitch(round_up(((d_kept + tile) / d_factor + 1) * width, max_lanes) + max_lanes),
      d_taps(
          *d_loops,
          filter.taps,
          d_factor * d_loops->lanes / width,
          [this](std::size_t lag) {
              const std::size_t place = d_reach - lag;
              return place % d_factor * d_pitch + place / d_factor * d_width;
          },
          width > 1)
{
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
    const float* line = joined(state, state_size(), x, n * d_width, memory) +
                        (d_factor - 1 - waiting) * d_width;
    if (d_factor > 1 && outputs > 0) {
        float* phases = memory.take(d_factor * d_pitch);
        const std::size_t rows = d_reach + 1 + (outputs - 1) * d_factor;
        if (d_factor == 2 && d_width == 1) {
            d_loops->f32.split(
                line, phases, phases + d_pitch, round_up(rows / 2 + 1, max_lanes));
        } else {
            d_loops->radio.deal_rows(line, d_width, rows, d_factor, phases, d_pitch);
        }
        line = phases;
    }
    d_taps.apply(line, y, outputs * d_width);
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
    if (d_stages.empty()) {
        return z;
    }
    // A stage has copied its input before it writes, so all can write to one place.
    float* re = memory.take(n * d_width);
    float* im = memory.take(n * d_width);
    float* own = past.data();
    for (const group_fir& each : d_stages) {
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
