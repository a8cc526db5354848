// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/carrier/carrier_search.h"

#include "parts/common/special_functions.h"

namespace gr::hilbert::kernel {
namespace {

using line = carrier_search::line;

constexpr double bins_per_bandwidth = 3;
constexpr double fewest_points = 64;
constexpr double most_points = 1U << 22U;
constexpr double largest_decimation = 0x1p32;
constexpr std::size_t run_in = 3; // outputs before the spline is full

// A line stands this many times as high as the median of the bins around it. Being local,
// that floor follows coloured noise and a neighbour's skirts.
constexpr float prominence = 5;
constexpr std::size_t around = 16;
constexpr float dynamic_range = 1e4F;  // lower lines may be our own rounding
constexpr std::size_t most_lines = 16; // inside the range, and again outside

void keep_strongest(std::vector<line>& lines)
{
    std::stable_sort(lines.begin(), lines.end(), [](const line& a, const line& b) {
        return a.amplitude > b.amplitude;
    });
    lines.resize(std::min(lines.size(), most_lines));
}

//! Whether \p a and \p b could be the two sidebands that a tone puts on \p middle.
bool flank(const line& middle, const line& a, const line& b, double bin)
{
    const auto [weaker, stronger] = std::minmax(a.amplitude, b.amplitude);
    // Beyond the range, only a line that tops them is taken for their carrier: three
    // equal stations in a row are likelier than such overmodulation.
    return std::abs(std::remainder(a.offset + b.offset - 2 * middle.offset, 1)) < bin &&
           stronger < 1.5 * weaker &&
           (middle.inside || middle.amplitude > 1.05 * stronger);
}

//! Orders \p lines by their power together with their sidebands'. By that measure a
//! carrier leads at any depth of modulation.
std::vector<line> ranked(std::vector<line> lines, double bin)
{
    const std::size_t n = lines.size();
    const auto each_pair = [&](auto visit) {
        for (std::size_t middle = 0; middle < n; ++middle) {
            for (std::size_t a = 0; a < n; ++a) {
                for (std::size_t b = 0; b < a; ++b) {
                    if (a != middle && b != middle &&
                        flank(lines[middle], lines[a], lines[b], bin)) {
                        visit(middle, a, b);
                    }
                }
            }
        }
    };
    std::vector<double> power(n);
    for (std::size_t i = 0; i < n; ++i) {
        power[i] = lines[i].amplitude * lines[i].amplitude;
    }
    each_pair([&](std::size_t middle, std::size_t a, std::size_t b) {
        power[middle] += 2 * lines[a].amplitude * lines[b].amplitude;
    });
    each_pair([&](std::size_t middle, std::size_t a, std::size_t b) {
        for (const std::size_t side : { a, b }) {
            lines[side].sideband = lines[side].sideband || power[middle] > power[side];
        }
    });
    std::multimap<double, line, std::greater<>> order;
    for (std::size_t i = 0; i < n; ++i) {
        order.emplace(power[i], lines[i]);
    }
    std::transform(
        order.begin(), order.end(), lines.begin(), [](auto item) { return item.second; });
    return lines;
}

} // namespace

carrier_search::layout carrier_search::layout_for(const range& wanted)
{
    // At eight times the range, what the spline lets alias into it is 68 dB down.
    const double bin = wanted.bandwidth / bins_per_bandwidth;
    const double rate =
        std::max(8 * (wanted.limit + wanted.bandwidth), fewest_points * bin);
    const double decimation = std::clamp(std::floor(1 / rate), 1.0, largest_decimation);
    const double least = std::clamp(1 / (decimation * bin), fewest_points, most_points);
    // 4 to 8 times a power of two: quick to transform, and little longer than needed.
    const double unit = std::ldexp(1, std::ilogb(least) - 2);
    return { static_cast<std::uint64_t>(decimation),
             static_cast<std::size_t>(std::ceil(least / unit) * unit) };
}

std::uint64_t carrier_search::frame_samples() const
{
    return (d_layout.points + run_in) * d_layout.decimation;
}

void carrier_search::aim(const range& wanted)
{
    d_wanted = wanted;
    const layout next = layout_for(wanted);
    if (d_missing > 2 * next.points * next.decimation ||
        d_layout.decimation > 2 * next.decimation ||
        std::abs(wanted.centre - d_centre) > wanted.limit) {
        restart();
    }
}

void carrier_search::restart(std::size_t idle_frames)
{
    d_centre = d_wanted.centre;
    d_layout = layout_for(d_wanted);
    d_missing = (1 + idle_frames) * frame_samples();
    d_phase = 0;
    d_summed = 0;
    d_moments = {};
    d_pending = {};
    d_frame.clear();
}

void carrier_search::take(const simd::angle* angles,
                          const float* magnitudes,
                          std::size_t n)
{
    const std::uint64_t idle = d_missing - std::min(d_missing, frame_samples());
    d_missing -= n;
    if (idle >= n) {
        return;
    }
    const phasor_table& phasor = phasor_table::shared();
    const turns step = step_for(d_centre, 1);
    const double tick = 1 / static_cast<double>(d_layout.decimation);
    for (auto i = static_cast<std::size_t>(idle); i < n;) {
        const std::size_t end =
            i + std::min<std::uint64_t>(n - i, d_layout.decimation - d_summed);
        auto moments = d_moments;
        turns phase = d_phase;
        auto summed = static_cast<std::int64_t>(d_summed);
        for (; i < end; ++i, ++summed, phase += step) {
            const double time = static_cast<double>(summed) * tick;
            const auto z =
                usable(magnitudes[i]) *
                phasor(to_angle((static_cast<turns>(angles[i]) << 32U) - phase));
            moments[0] += z;
            moments[1] += z * time;
            moments[2] += z * (time * time);
            moments[3] += z * (time * time * time);
        }
        d_moments = moments;
        d_phase = phase;
        d_summed = summed;
        if (d_summed == d_layout.decimation) {
            emit();
        }
    }
}

//! Each of the spline's four pieces is a cubic in time, and so a sum of the moments. That
//! needs no taps, whatever the decimation.
void carrier_search::emit()
{
    const auto [m0, m1, m2, m3] = d_moments;
    const double gain = 6 * static_cast<double>(d_layout.decimation);
    const double_pair z =
        d_layout.decimation == 1 ? m0 : (d_pending[0] + m0 - 3.0 * (m1 - m2) - m3) / gain;
    d_frame.emplace_back(z[0], z[1]);
    d_pending = { d_pending[1] + 4.0 * m0 - 6.0 * m2 + 3.0 * m3,
                  d_pending[2] + m0 + 3.0 * (m1 + m2 - m3),
                  m3 };
    d_moments = {};
    d_summed = 0;
}

//! The amplitude in each bin under a Hann window, divided by \p scale.
std::vector<float> carrier_search::spectrum(double scale)
{
    const std::size_t points = d_layout.points;
    if (d_bins.size() != points) {
        d_windowed = aligned_vector<complex>(points);
        d_bins = aligned_vector<complex>(points);
        d_fft.emplace(points,
                      reinterpret_cast<float*>(d_windowed.data()),
                      reinterpret_cast<float*>(d_bins.data()),
                      fft::direction::forward);
    }
    const phasor_table& phasor = phasor_table::shared();
    const turns step = step_for(1, static_cast<double>(points));
    const double gain = 1 / (scale * static_cast<double>(points));
    for (std::size_t i = 0; i < points; ++i) {
        const double window = gain * (1 - phasor(to_angle(i * step))[0]);
        d_windowed[i] = window * std::complex<double>(d_frame[run_in + i]);
    }
    d_fft->run();
    std::vector<float> heights(points);
    std::transform(d_bins.begin(), d_bins.end(), heights.begin(), [](complex bin) {
        return std::sqrt(bin.real() * bin.real() + bin.imag() * bin.imag());
    });
    return heights;
}

std::vector<line> carrier_search::peaks(const std::vector<float>& heights,
                                        double scale) const
{
    const std::size_t points = heights.size();
    const auto decimation = static_cast<double>(d_layout.decimation);
    const double bin = 1 / (decimation * static_cast<double>(points));
    const float lowest =
        *std::max_element(heights.begin(), heights.end()) / dynamic_range;
    std::vector<float> circle(heights.end() - around, heights.end());
    circle.insert(circle.end(), heights.begin(), heights.end());
    circle.insert(circle.end(), heights.begin(), heights.begin() + around);

    std::vector<line> inside;
    std::vector<line> outside;
    for (std::size_t k = 0; k < points; ++k) {
        std::array<float, 2 * around + 1> nearby{};
        const float* first = &circle[k];
        const float below = first[around - 1];
        const float top = first[around];
        const float above = first[around + 1];
        const auto dwarfed = [=](float height) { return prominence * height < top; };
        if (top <= lowest || top <= below || top < above ||
            std::count_if(first, first + nearby.size(), dwarfed) <=
                std::ptrdiff_t{ around }) {
            continue;
        }
        std::copy_n(first, nearby.size(), nearby.begin());
        std::nth_element(nearby.begin(), nearby.begin() + around, nearby.end());

        // Exact for one tone under a Hann window.
        const double aside = 2.0 * (above - below) / (below + 2.0 * top + above);
        const double cycles = std::remainder(
            (static_cast<double>(k) + aside) / static_cast<double>(points), 1);
        const double droop = d_layout.decimation == 1 ? 1 : std::pow(sinc(cycles), 4);
        const double offset =
            std::remainder(cycles / decimation + d_centre - d_wanted.centre, 1);
        const double doubt = bin * (0.01 + 3 * nearby[around] / top);
        const line found{ offset,
                          scale * top * (1 - aside * aside) / (sinc(aside) * droop),
                          std::abs(offset) <= d_wanted.limit + doubt,
                          false };
        (found.inside ? inside : outside).push_back(found);
    }
    keep_strongest(inside);
    keep_strongest(outside);
    inside.insert(inside.end(), outside.begin(), outside.end());
    return ranked(inside, bin);
}

std::vector<line> carrier_search::lines()
{
    // Scaled to about 1, the powers fit a float at any level of the input.
    float scale = 0;
    for (const complex z : d_frame) {
        scale = std::max({ scale, std::abs(z.real()), std::abs(z.imag()) });
    }
    return scale > 0 ? peaks(spectrum(scale), scale) : std::vector<line>{};
}

} // namespace gr::hilbert::kernel
