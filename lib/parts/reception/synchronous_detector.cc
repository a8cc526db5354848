// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/synchronous_detector.h"

namespace gr::hilbert::kernel {

synchronous_detector::synchronous_detector(const slicing& slices)
    : d_slices(slices), d_loop(slices.rate)
{
    d_loop.restart(settings(), 0);
}

loop_settings synchronous_detector::settings() const
{
    const double rate = d_slices.rate;
    return { d_drift, std::min(30.0, rate / 20), std::min(550.0, rate / 4), 0.707 };
}

void synchronous_detector::detect(
    planes z, const float* drift, float* envelope, float* imaginary, scratch& memory)
{
    const scratch::scope own(memory);
    const std::size_t n = d_slices.length;
    auto* angles = memory.take<simd::angle>(n);
    auto* shifts = memory.take<std::uint32_t>(n);
    d_loops->arctangents(z, angles, n);
    auto* phases = reinterpret_cast<std::uint32_t*>(angles); // these may wrap
    for (std::size_t i = 0; drift != nullptr && i < n; ++i) {
        const double cycles = drift[i] / d_slices.rate;
        d_turned += 2 * static_cast<turns>(static_cast<std::int64_t>(
                            (cycles - std::round(cycles)) * 0x1p63));
        shifts[i] = static_cast<std::uint32_t>(d_turned >> 32U);
        phases[i] += shifts[i];
    }
    if (drift != nullptr && drift[n - 1] != d_drift) {
        d_drift = drift[n - 1];
        d_loop.apply(settings());
    }
    for (std::size_t done = 0; done < n;) {
        const auto count =
            static_cast<std::size_t>(std::min<std::uint64_t>(n - done, d_loop.room()));
        d_loop.follow(angles + done, envelope + done, count, nullptr, nullptr);
        done += count;
    }
    for (std::size_t i = 0; i < n; ++i) {
        phases[i] = (drift != nullptr ? shifts[i] : 0) - phases[i];
    }
    float* re = memory.take(n);
    float* im = memory.take(n);
    d_loops->cos_sin(angles, re, im, n);
    d_loops->radio.rotate_rows(z, 1, { re, im }, n, { re, im });

    const bool trusted = d_loop.locked() && d_loop.engaged() && d_distrust == 0;
    d_distrust -= d_distrust > 0 ? 1 : 0;
    constexpr std::size_t fade = 10;
    const std::size_t before = d_faded;
    d_faded =
        trusted ? std::min(d_faded + 1, fade) : std::max<std::size_t>(d_faded, 1) - 1;
    if (before == fade && d_faded == fade) {
        std::copy_n(re, n, envelope);
        std::copy_n(im, n, imaginary);
        return;
    }
    const float from = static_cast<float>(before) / fade;
    const float slope =
        (static_cast<float>(d_faded) / fade - from) / static_cast<float>(n);
    for (std::size_t i = 0; i < n; ++i) {
        const float x = from + slope * static_cast<float>(i);
        const float share = x * x * (3 - 2 * x);
        envelope[i] += share * (re[i] - envelope[i]);
        imaginary[i] = share * im[i];
    }
}

float sideband_chooser::next(const float* real,
                             const float* transformed,
                             const slicing& slices)
{
    const double kept = 1 - 1 / static_cast<double>(slices.count(1));
    d_real *= kept;
    d_transformed *= kept;
    d_cross *= kept;
    for (std::size_t i = 0; i < slices.audio; ++i) {
        d_real += real[i] * real[i];
        d_transformed += transformed[i] * transformed[i];
        d_cross += real[i] * transformed[i];
    }
    // One sideband alone has twice the noise, so a slight correlation is not worth it.
    const double bound = std::sqrt(d_real * d_transformed);
    if (std::abs(d_cross) > 0.2 * bound) {
        d_choice = d_cross > 0 ? 1 : -1;
    } else if (std::abs(d_cross) < 0.1 * bound) {
        d_choice = 0;
    }
    d_value += std::clamp(d_choice - d_value, -0.0625F, 0.0625F);
    return d_value;
}

} // namespace gr::hilbert::kernel
