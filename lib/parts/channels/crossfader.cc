// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/crossfader.h"

#include <cmath>

namespace gr::hilbert::kernel {

fade_shape::fade_shape(double rate,
                       std::size_t step,
                       std::size_t decimated,
                       std::size_t longest_call,
                       std::size_t group_width,
                       std::size_t channels)
    : quantum(step),
      decimation(decimated),
      tile(longest_call - longest_call % step),
      width(group_width),
      length(round_up(
          static_cast<std::size_t>(std::clamp(rate / 100 + 1e-6, 32.0, 8192.0)), step)),
      // With many channels, keeping it would cost more than their filters do.
      history(channels > 32
                  ? 0
                  : std::min<std::size_t>(32768, 131072 / round_up(channels, width)) /
                        step * step),
      curve(length / decimation)
{
    // The integral of a raised cosine: neither its slope nor its curvature has a step.
    for (std::size_t i = 0; i < curve.size(); ++i) {
        const double angle =
            2 * M_PI * static_cast<double>(i) / static_cast<double>(curve.size());
        curve[i] = static_cast<float>((angle - std::sin(angle)) / (2 * M_PI));
    }
}

crossfader::crossfader(const fade_shape& shape, std::unique_ptr<back_end> first)
    : d_shape(&shape), d_current(std::move(first))
{
    if (shape.history > 0) {
        d_past.assign(
            2,
            delay_line(2 * shape.history * shape.width, 1, 2 * shape.tile * shape.width));
    }
}

planes crossfader::process(
    planes z, std::size_t n, std::uint64_t now, const maker& make, scratch& memory)
{
    if (!d_outdated && !d_next) {
        remember(z, n);
        return d_current->process(z, n, now, memory);
    }
    const fade_shape& shape = *d_shape;
    const auto floats = [&](std::size_t outputs) {
        return outputs / shape.decimation * shape.width;
    };
    float* re = memory.take(floats(n));
    float* im = memory.take(floats(n));
    for (std::size_t done = 0; done < n;) {
        const scratch::scope own(memory);
        const std::uint64_t t = now + done;
        if (d_next && t >= d_fade_at + shape.length) {
            d_current = std::move(d_next);
            d_fade_at = never;
        }
        if (d_outdated && t <= d_fade_at) { // one that was not heard yet can be dropped
            start_next(t, make, memory);
        }
        const std::uint64_t event = t < d_fade_at ? d_fade_at : d_fade_at + shape.length;
        const auto count =
            static_cast<std::size_t>(std::min<std::uint64_t>(n - done, event - t));
        const planes piece{ z.re + 2 * done * shape.width,
                            z.im + 2 * done * shape.width };
        const planes old = d_current->process(piece, count, t, memory);
        const planes next = d_next ? d_next->process(piece, count, t, memory) : old;
        std::copy_n(old.re, floats(count), re + floats(done));
        blend(re + floats(done), next.re, count, t);
        if (old.im == nullptr) {
            im = nullptr;
        } else {
            std::copy_n(old.im, floats(count), im + floats(done));
            blend(im + floats(done), next.im, count, t);
        }
        remember(piece, count);
        done += count;
    }
    return { re, im };
}

void crossfader::start_next(std::uint64_t now, const maker& make, scratch& memory)
{
    const fade_shape& shape = *d_shape;
    d_next = make(*d_current);
    const std::size_t warm_up = round_up(d_next->warm_up(), shape.quantum);
    const auto fed = static_cast<std::size_t>(
        std::min<std::uint64_t>({ warm_up, shape.history, now }));
    for (std::size_t left = fed; left > 0;) {
        const scratch::scope own(memory);
        const std::size_t count = std::min(left, shape.tile);
        const std::size_t back = 2 * left * shape.width;
        d_next->process({ d_past[0].inlet(0) - back, d_past[1].inlet(0) - back },
                        count,
                        now - left,
                        memory);
        left -= count;
    }
    d_fade_at = now + warm_up - fed;
    d_outdated = false;
}

void crossfader::blend(float* old,
                       const float* next,
                       std::size_t n,
                       std::uint64_t now) const
{
    const fade_shape& shape = *d_shape;
    for (std::size_t row = 0; now >= d_fade_at && row < n / shape.decimation; ++row) {
        const float share = shape.curve[(now - d_fade_at) / shape.decimation + row];
        for (std::size_t i = row * shape.width; i < (row + 1) * shape.width; ++i) {
            old[i] += share * (next[i] - old[i]);
        }
    }
}

void crossfader::remember(planes z, std::size_t n)
{
    if (!d_past.empty()) {
        d_past[0].push_plane(z.re, 2 * n * d_shape->width);
        d_past[1].push_plane(z.im, 2 * n * d_shape->width);
    }
}

} // namespace gr::hilbert::kernel
