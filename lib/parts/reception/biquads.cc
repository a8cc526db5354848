// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/biquads.h"

#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::hilbert::kernel {

double biquad::gain_at(double freq) const
{
    const std::complex<double> w = std::polar(1.0, -2 * M_PI * freq);
    return std::abs((b0 + w * (b1 + w * b2)) / (1.0 + w * (a1 + w * a2)));
}

void add_elliptic(std::vector<biquad>& sections, passing side, double edge)
{
    // The analogue low-pass with its edge at 1, from scipy.signal.ellipap(9, 0.1, 60): a
    // real pole, and four times (s^2 + zero) / (s^2 + damping*s + pole).
    constexpr double real_pole = 0.44234581;
    constexpr std::array<std::array<double, 3>, 4> prototype{ {
        { 5.47082829, 0.680180474, 0.405193399 },
        { 1.98376491, 0.350581826, 0.740428034 },
        { 1.39326889, 0.142994197, 0.942876095 },
        { 1.24060197, 0.037066167, 1.022299559 },
    } };
    // The bilinear transform. A high-pass is the low-pass for the mirrored edge, in -z.
    const double sign = side == passing::below ? 1 : -1;
    const double k = std::pow(std::tan(M_PI * edge), sign);
    const double first = real_pole * k / (1 + real_pole * k);
    sections.push_back({ first, sign * first, 0, sign * (2 * first - 1), 0 });
    for (const auto& [zero, damping, pole] : prototype) {
        const double scale = 1 / (1 + damping * k + pole * k * k);
        const double gain = scale * pole / zero;
        sections.push_back({ gain * (1 + zero * k * k),
                             sign * gain * 2 * (zero * k * k - 1),
                             gain * (1 + zero * k * k),
                             sign * scale * 2 * (pole * k * k - 1),
                             scale * (1 - damping * k + pole * k * k) });
    }
}

// The pole is the analogue one. The numerator's power is a parabola in sin^2(w/2), which
// is fitted at 0 Hz and at two more frequencies, and then factored.
biquad deemphasis_for(double tau)
{
    const double pole = std::exp(-1 / std::max(tau, 0.01));
    const double at_zero = (1 - pole) * (1 - pole);
    const auto slope_to = [&](double freq) {
        const double height = std::pow(std::sin(M_PI * freq), 2);
        const double power =
            (at_zero + 4 * pole * height) / (1 + std::pow(2 * M_PI * freq * tau, 2));
        return std::pair{ height, (power - at_zero) / height };
    };
    const auto [low, low_slope] = slope_to(0.2);
    const auto [high, high_slope] = slope_to(0.35);
    const double curvature = (high_slope - low_slope) / (high - low);
    const double at_nyquist = at_zero + low_slope + curvature * (1 - low);
    const double ends = (std::sqrt(at_zero) + std::sqrt(at_nyquist)) / 2;
    const double b0 = (ends + std::sqrt(ends * ends - curvature / 4)) / 2;
    return { b0, std::sqrt(at_zero) - ends, ends - b0, -pole, 0 };
}

void filter(const std::vector<biquad>& sections,
            biquad_state* states,
            float* x,
            std::size_t n)
{
    for (std::size_t i = 0; i < n; ++i) {
        double value = x[i];
        biquad_state* state = states;
        for (const biquad& s : sections) {
            const double y = s.b0 * value + (*state)[0];
            (*state)[0] = s.b1 * value + (*state)[1] - s.a1 * y;
            (*state++)[1] = s.b2 * value - s.a2 * y;
            value = y;
        }
        x[i] = static_cast<float>(value);
    }
}

} // namespace gr::hilbert::kernel
