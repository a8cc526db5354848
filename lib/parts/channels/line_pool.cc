// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/line_pool.h"

namespace gr::hilbert::kernel {
namespace {

std::size_t
kept_for(std::size_t span, std::size_t factor, std::size_t tile, std::size_t channels)
{
    return channels > 32 && factor <= 2 && span <= tile ? round_up(span, 2 * max_lanes)
                                                        : 0;
}

line_pool::pair two_of(const delay_line& line) { return { line, line }; }

} // namespace

line_pool::line_pool(std::size_t span,
                     std::size_t factor,
                     std::size_t tile,
                     std::size_t channels)
    : d_kept(kept_for(span, factor, tile, channels)),
      d_shared(two_of(delay_line(span, factor, d_kept > 0 ? tile + d_kept + 2 : tile)))
{
}

line_pool::state line_pool::blank() const
{
    if (d_kept == 0) {
        return { { d_shared }, {} };
    }
    return { {}, aligned_vector<float>(2 * (d_kept + max_lanes)) };
}

const line_pool::pair& line_pool::push(state& channel, planes z, std::size_t& n)
{
    const std::size_t count = n;
    const std::array from{ z.re, z.im };
    if (d_kept == 0) {
        channel.own[0][0].push_plane(z.re, count);
        n = channel.own[0][1].push_plane(z.im, count);
        return channel.own[0];
    }
    const std::size_t held = d_kept + channel.waiting;
    channel.waiting = (channel.waiting + count) & (model().factor() - 1);
    const std::size_t keep = d_kept + channel.waiting;
    for (std::size_t i = 0; i < 2; ++i) {
        float* past = &channel.kept[i * (d_kept + max_lanes)];
        d_shared[i].rewind();
        d_shared[i].push(past, held);
        n = d_shared[i].push_plane(from[i], count);
        const std::size_t fresh = std::min(count, keep);
        std::copy(past + held - (keep - fresh), past + held, past);
        std::copy_n(from[i] + count - fresh, fresh, past + keep - fresh);
    }
    return d_shared;
}

} // namespace gr::hilbert::kernel
