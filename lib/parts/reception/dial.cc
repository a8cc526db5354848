// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/dial.h"

#include <algorithm>
#include <utility>

namespace gr::hilbert::kernel {

dial::dial(const slicing& slices, double offset, bool inside)
    : d_step(static_cast<std::size_t>(std::max(slices.rate / 3200, 1.0))),
      d_glide(static_cast<std::size_t>(
          std::ceil(0.02 * slices.rate / static_cast<double>(d_step)))),
      d_notice(4 * slices.length), // for the gate to shut
      d_dwell(slices.count(0.03) * slices.length),
      d_offset(offset)
{
    if (!inside) {
        d_gaps.push_back({ 0, never });
    }
}

void dial::turn(
    double offset, bool inside, std::uint64_t now, double bandwidth, std::size_t memory)
{
    const bool was_inside = !outside_since(never);
    if (inside == was_inside && (!inside || offset == d_offset)) {
        return;
    }
    const auto forget = [](auto& list, auto is_old) {
        list.erase(list.begin(), std::find_if_not(list.begin(), list.end(), is_old));
    };
    forget(d_moves,
           [&](const move& m) { return (m.first + m.steps) * d_step + memory < now; });
    forget(d_gaps,
           [&](const gap& g) { return g.until != never && g.until + memory < now; });
    if (!inside) {
        d_gaps.push_back({ now + d_notice, never });
        return;
    }

    // The input may be up to one output ahead of now.
    const std::uint64_t next = now / d_step + 1;
    const double by = offset - std::exchange(d_offset, offset);
    const std::uint64_t last_jump =
        was_inside && !d_gaps.empty() ? d_gaps.back().until : 0;
    move made{ by, next, d_glide };
    if (last_jump >= next * d_step) { // it is yet to come, and takes this turn along
        made = { by, last_jump / d_step, 1 };
    } else if (!was_inside || std::abs(by) > bandwidth * 2 / 3) {
        const std::uint64_t earliest =
            std::max(now + d_notice, last_jump > 0 ? last_jump + d_dwell : 0);
        made = { by, earliest / d_step + 1, 1 };
        if (was_inside) {
            d_gaps.push_back({ made.first * d_step, never });
        }
        d_gaps.back().until = made.first * d_step;
    }
    if (!d_moves.empty() && d_moves.back().first == made.first &&
        d_moves.back().steps == made.steps) {
        d_moves.back().by += by;
    } else {
        d_moves.push_back(made);
    }
    d_next_step = std::max(d_next_step, next);
    d_end_step = std::max(d_end_step, made.first + made.steps);
}

double dial::at(std::uint64_t time) const
{
    const std::uint64_t now = time / d_step;
    double freq = d_offset;
    for (const move& m : d_moves) {
        if (now < m.first) {
            freq -= m.by;
        } else if (now + 1 < m.first + m.steps) {
            const double done =
                static_cast<double>(now + 1 - m.first) / static_cast<double>(m.steps);
            freq -= m.by * (1 + std::cos(M_PI * done)) / 2;
        }
    }
    return freq;
}

void dial::steer(channelizer& front, std::size_t channel, std::uint64_t end)
{
    for (; is_steering() && front.input_at(d_next_step * d_step) < end; ++d_next_step) {
        const std::uint64_t time = d_next_step * d_step;
        front.retune(channel, at(time), front.input_at(time));
    }
}

} // namespace gr::hilbert::kernel
