// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/noise_floor.h"

#include "parts/channels/filter_bank.h"

namespace gr::hilbert::kernel {

noise_probe::noise_probe(const low_pass_spec& channel, const slicing& slices)
    // The skirts may alias onto each other, but not into the pass band.
    : stride(static_cast<std::size_t>(
          std::max(1 / (channel.pass_edge + channel.stop_edge), 1.0))),
      d_short_pause(std::max(points * stride, slices.count(0.005) * slices.length)),
      d_long_pause(std::max(points * stride, slices.count(0.08) * slices.length)),
      d_nodes(transform_nodes(points, 0))
{
    const auto spacing = static_cast<double>(stride);
    double squares = 0;
    for (std::size_t i = 0; i < points; ++i) {
        const double angle = 2 * M_PI * (static_cast<double>(i) + 0.5) / points;
        d_window[i] =
            static_cast<float>(0.42 - 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle));
        squares += d_window[i] * d_window[i];
        if (static_cast<double>(std::min(i, points - i)) <=
            channel.pass_edge * spacing * points) {
            d_bins.push_back(bit_reversed(i, points));
        }
    }
    // A bin's power is exponentially distributed.
    const std::size_t rank = d_bins.size() / 4 + 1;
    const double quartile =
        -std::log1p(-static_cast<double>(rank) / static_cast<double>(d_bins.size() + 1));
    const double width = channel.pass_edge + channel.stop_edge -
                         (channel.stop_edge - channel.pass_edge) / 6;
    d_scale = static_cast<float>(width * spacing / (squares * quartile));
}

std::size_t noise_probe::pause_after(std::size_t index) const
{
    return index < 12 ? d_short_pause : d_long_pause;
}

void noise_probe::read(float* frame,
                       std::size_t count,
                       float* noise,
                       scratch& memory) const
{
    const scratch::scope own(memory);
    const std::size_t lanes = d_loops->lanes;
    std::array<double, max_lanes> powers{};
    std::array<double, max_lanes> squares{};
    for (std::size_t i = 0; i < points; ++i) {
        float* re = frame + 2 * i * lanes;
        float* im = re + lanes;
        for (std::size_t lane = 0; lane < count; ++lane) {
            const double power = re[lane] * re[lane] + im[lane] * im[lane];
            powers[lane] += power;
            squares[lane] += power * power;
            re[lane] *= d_window[i];
            im[lane] *= d_window[i];
        }
    }
    simd::bank_layout layout{};
    layout.size = points * lanes;
    layout.nodes = d_nodes.data();
    d_loops->radio.bank_transform(layout, frame);

    float* bins = memory.take(points);
    for (std::size_t lane = 0; lane < count; ++lane) {
        const double power = powers[lane] / points;
        const double unsteadiness = squares[lane] / points / (power * power) - 1;
        noise[lane] = 0;
        if (!(power < 1e30 && unsteadiness < points)) { // silence, or a bad sample
            continue;
        }
        for (std::size_t i = 0; i < d_bins.size(); ++i) {
            const float* re = frame + 2 * d_bins[i] * lanes + lane;
            bins[i] = re[0] * re[0] + re[lanes] * re[lanes];
        }
        std::nth_element(bins, bins + d_bins.size() / 4, bins + d_bins.size());
        double least = bins[d_bins.size() / 4] * d_scale;
        if (unsteadiness < 0.25) { // for noise alone it is 1
            least = std::min(least, power * (1 - std::sqrt(1 - unsteadiness)));
        }
        noise[lane] = static_cast<float>(std::max(least, power * 1e-14));
    }
}

void noise_floor::add(float reading)
{
    d_readings[d_count++ % d_readings.size()] = reading;
    estimate();
}

void noise_floor::scale(float by)
{
    for (float& reading : d_readings) {
        reading *= by;
    }
    estimate();
}

void noise_floor::estimate()
{
    const std::size_t n = std::min(d_count, d_readings.size());
    auto sorted = d_readings;
    std::nth_element(sorted.data(), sorted.data() + n / 4, sorted.data() + n);
    // On noise, that quartile is 1 dB low. Of few readings it may be far lower by chance,
    // and would open the squelch.
    const float margin = n < 4 ? 2.5F : n < 8 ? 1.4F : 1;
    d_power = 1.26F * margin * sorted[n / 4];
    d_amplitude = std::sqrt(d_power);
}

} // namespace gr::hilbert::kernel
