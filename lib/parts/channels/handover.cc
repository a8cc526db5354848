// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/handover.h"

#include <cmath>

namespace gr::hilbert::kernel {

fader::fader(double rate, std::size_t step, std::size_t longest_call, std::size_t users)
    : channels(users),
      quantum(step),
      tile(longest_call - longest_call % step),
      length(
          rounded(static_cast<std::size_t>(std::clamp(rate / 100 + 1e-6, 32.0, 8192.0)))),
      // With many channels, keeping it would cost more than their filters do.
      history(channels > 32
                  ? 0
                  : std::min<std::size_t>(32768, 131072 / channels) / step * step),
      curve(length),
      zeros(tile),
      re(tile),
      im(tile)
{
    // The integral of a raised cosine: neither its slope nor its curvature has a step.
    for (std::size_t i = 0; i < length; ++i) {
        const double angle =
            2 * M_PI * static_cast<double>(i) / static_cast<double>(length);
        curve.data()[i] = static_cast<float>((angle - std::sin(angle)) / (2 * M_PI));
    }
}

handover::handover(fader& shared,
                   std::unique_ptr<voice> first,
                   std::optional<std::uint64_t> quiet)
    : d_fader(&shared), d_valid_from(first ? 0 : never)
{
    if (first && quiet) {
        d_next = std::move(first);
        d_fade_at = *quiet;
    } else {
        d_current = std::move(first);
    }
    if (shared.history > 0) {
        d_past.assign(2, delay_line(2 * shared.history, 1, 2 * shared.tile));
    }
}

void handover::replace() { d_start_at = d_valid_from; }

void handover::interrupt(std::uint64_t now, std::uint64_t resume)
{
    d_mute_at = std::min(d_mute_at, now);
    d_start_at = d_valid_from = resume;
}

planes handover::process(planes z, std::size_t n, std::uint64_t now, const maker& make)
{
    if (n == 0 || (d_fade_at & d_mute_at & d_start_at) == never) {
        remember(z, n);
        return heard(z, n, now);
    }
    for (std::size_t done = 0; done < n;) {
        const std::uint64_t t = now + done;
        step(t, make);
        std::size_t count = n - done;
        for (const std::uint64_t from : { d_fade_at, d_mute_at, d_start_at }) {
            for (const std::uint64_t event :
                 { from, from == never ? never : from + d_fader->length }) {
                count = event > t ? static_cast<std::size_t>(
                                        std::min<std::uint64_t>(count, event - t))
                                  : count;
            }
        }
        const planes piece{ z.re + 2 * done, z.im + 2 * done };
        blend(piece, count, t, d_fader->re.data() + done, d_fader->im.data() + done);
        remember(piece, count);
        done += count;
    }
    return { d_fader->re.data(), d_fader->im.data() };
}

void handover::step(std::uint64_t now, const maker& make)
{
    const auto is_over = [&](std::uint64_t fade) {
        return fade != never && now >= fade + d_fader->length;
    };
    if (is_over(d_fade_at)) {
        d_current = std::move(d_next);
        d_fade_at = never;
    }
    if (is_over(d_mute_at)) {
        d_current.reset();
        d_next.reset();
        d_fade_at = d_mute_at = never;
    }
    // A voice that has not been heard yet need not be waited for.
    if (now >= d_start_at && now <= d_fade_at && d_mute_at == never) {
        start_next(now, make);
    }
}

void handover::start_next(std::uint64_t now, const maker& make)
{
    d_next = make(d_current.get());
    const std::size_t warm_up = d_fader->rounded(d_next->warm_up());
    const auto fed = static_cast<std::size_t>(
        std::min<std::uint64_t>({ warm_up, d_fader->history, now - d_valid_from }));
    for (std::size_t left = fed; left > 0;) {
        const std::size_t count = std::min(left, d_fader->tile);
        for (delay_line& line : d_past) {
            line.push_plane(d_fader->zeros.data(), 0); // its origin is now its end
        }
        d_next->process({ d_past[0].origin() - 2 * left, d_past[1].origin() - 2 * left },
                        count,
                        now - left);
        left -= count;
    }
    d_fade_at = now + warm_up - fed;
    d_start_at = never;
}

planes handover::heard(planes z, std::size_t n, std::uint64_t now)
{
    return d_current ? d_current->process(z, n, now)
                     : planes{ d_fader->zeros.data(), d_fader->zeros.data() };
}

void handover::blend(planes z, std::size_t n, std::uint64_t now, float* re, float* im)
{
    const planes old = heard(z, n, now);
    std::copy_n(old.re, n, re);
    std::copy_n(old.im, n, im);
    const auto fade_to = [&](planes to, std::uint64_t from) {
        if (now >= from) {
            const float* weights = d_fader->curve.data() + (now - from);
            d_fader->loops->radio.crossfade(re, to.re, weights, re, n);
            d_fader->loops->radio.crossfade(im, to.im, weights, im, n);
        }
    };
    if (d_next) {
        fade_to(d_next->process(z, n, now), d_fade_at);
    }
    fade_to({ d_fader->zeros.data(), d_fader->zeros.data() }, d_mute_at);
}

void handover::remember(planes z, std::size_t n)
{
    if (!d_past.empty()) {
        d_past[0].push_plane(z.re, 2 * n);
        d_past[1].push_plane(z.im, 2 * n);
    }
}

} // namespace gr::hilbert::kernel
