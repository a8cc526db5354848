// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/balance/imbalance_meter.h"

#include <algorithm>
#include <numeric>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t main_lobe = 5;  // bins, of the window
constexpr double side_lobes = 1e-8;   // and their power, with a margin
constexpr double hum_below = 300;     // Hz
constexpr double finest_error = 1e-4; // an image 86 dB down

// I and Q of a signal with nothing at its mirror frequency are at least this coherent.
constexpr double one_sided = 0.9;

// A single frame is coherent whatever it holds, so a peak must have lasted this many.
constexpr double fewest_frames = 5;

struct pace {
    double least_hop;
    double frames_in_memory;
    std::size_t frames_per_judgement;
};
constexpr pace hurried{ 512, 256, 16 };
constexpr pace settled{ 4096, 128, 8 };

//! Blackman and Harris's, of four terms.
void fill_window(std::array<float, imbalance_meter::frame>& window, double lag)
{
    for (std::size_t n = 0; n < window.size(); ++n) {
        const double c = std::cos(2 * M_PI * (static_cast<double>(n) - lag) /
                                  static_cast<double>(window.size()));
        window[n] = static_cast<float>(0.35875 - 0.48829 * c + 0.14128 * (2 * c * c - 1) -
                                       0.01168 * (4 * c * c - 3) * c);
    }
}

} // namespace

imbalance_meter::imbalance_meter(double samp_rate)
    : d_lowest_bin(std::max(
          main_lobe,
          static_cast<std::size_t>(frame * std::min(hum_below / samp_rate, 0.02)))),
      d_fft(frame,
            reinterpret_cast<float*>(d_windowed.data()),
            reinterpret_cast<float*>(d_bins.data()),
            fft::direction::forward)
{
    fill_window(d_window_i, 0);
    d_window_q = d_window_i;
}

void imbalance_meter::restart(const iq_imbalance& estimate)
{
    d_estimate = estimate;
    d_certainty = d_one_sided_power = d_elapsed = 0;
    d_fresh = d_skipped = 0;
    d_floor = INFINITY;
    d_hurry = 1.5 * d_memory;
    forget();
    align_windows();
}

void imbalance_meter::forget()
{
    d_sums = {};
    d_frames = d_power = 0;
}

//! With Q's window as late as Q is, both frames hold the same stretch of the signal. The
//! skew then turns each bin by just that bin's frequency, wherever in it a tone lies.
void imbalance_meter::align_windows()
{
    const double skew = std::round(d_estimate.skew * 64) / 64;
    if (std::abs(skew - d_window_skew) > 0.25) {
        forget(); // what was seen so far out of line would limit the accuracy
    }
    if (skew != d_window_skew) {
        fill_window(d_window_q, d_window_skew = skew);
    }
}

std::uint64_t imbalance_meter::look(planes z)
{
    add_frame(z);
    if (++d_fresh >= (d_hurry > 0 ? hurried : settled).frames_per_judgement) {
        judge();
    }
    const pace& now = d_hurry > 0 ? hurried : settled;
    const double hop = std::clamp(
        64 * std::floor(d_memory / now.frames_in_memory / 64), now.least_hop, 0x1p50);
    d_hurry = std::min(d_hurry, 1.5 * d_memory) - hop;
    d_elapsed += hop;
    return static_cast<std::uint64_t>(hop);
}

void imbalance_meter::add_frame(planes z)
{
    for (std::size_t n = 0; n < frame; ++n) {
        d_windowed[n] = { z.re[n] * d_window_i[n], z.im[n] * d_window_q[n] };
    }
    d_fft.run();
    // One bad sample reaches every bin.
    if (!std::isfinite(d_bins[0].real() + d_bins[0].imag()) || is_a_click()) {
        return;
    }
    const auto* parts = reinterpret_cast<const float*>(d_bins.data());
    const auto add = [&](std::size_t k, std::size_t mirror) {
        const double i_re = parts[2 * k] + parts[2 * mirror];
        const double i_im = parts[2 * k + 1] - parts[2 * mirror + 1];
        const double q_re = parts[2 * k + 1] + parts[2 * mirror + 1];
        const double q_im = parts[2 * mirror] - parts[2 * k];
        const double ii = i_re * i_re + i_im * i_im;
        const double qq = q_re * q_re + q_im * q_im;
        d_sums.ii[k] += ii;
        d_sums.qq[k] += qq;
        d_sums.iq_re[k] += q_re * i_re + q_im * i_im;
        d_sums.iq_im[k] += q_im * i_re - q_re * i_im;
        d_sums.squares[k] += (ii + qq) * (ii + qq);
    };
    add(0, 0);
    for (std::size_t k = 1; k < bins; ++k) {
        add(k, frame - k);
    }
    ++d_frames;
}

//! A crash of static would outweigh the signals. It lifts the whole spectrum, but only
//! for a frame or two.
bool imbalance_meter::is_a_click()
{
    std::array<float, 16> some{};
    for (std::size_t k = 0; k < some.size(); ++k) {
        const complex bin = d_bins[(2 * k + 1) * bins / some.size()];
        some[k] = std::abs(bin.real()) + std::abs(bin.imag());
    }
    const auto middle = some.begin() + some.size() / 2;
    std::nth_element(some.begin(), middle, some.end());
    if (*middle > 4 * d_floor && d_skipped < 3) {
        ++d_skipped;
        return true;
    }
    d_floor = *middle;
    d_skipped = 0;
    return false;
}

//! Peaks alone are nearly independent of each other, and are not the skirts of anything.
std::vector<witness> imbalance_meter::peaks() const
{
    std::array<double, bins> power{};
    std::transform(d_sums.ii.begin(),
                   d_sums.ii.end(),
                   d_sums.qq.begin(),
                   power.begin(),
                   std::plus{});
    const double lowest = side_lobes * *std::max_element(power.begin(), power.end());
    std::vector<witness> found;
    for (std::size_t k = d_lowest_bin; k < bins - main_lobe; ++k) {
        if (power[k] <= std::max({ lowest, power[k - 1], power[k - 2] }) ||
            power[k] < std::max(power[k + 1], power[k + 2])) {
            continue;
        }
        const double frames = power[k] * power[k] / d_sums.squares[k];
        const double both = std::sqrt(d_sums.ii[k] * d_sums.qq[k]);
        if (frames >= fewest_frames && both > 0) {
            const std::complex correlation(d_sums.iq_re[k] / both,
                                           d_sums.iq_im[k] / both);
            const double incoherent = std::max(1 - std::norm(correlation), 0.0);
            found.push_back({ 2 * M_PI * static_cast<double>(k) / frame,
                              std::log(d_sums.qq[k] / both),
                              correlation,
                              incoherent / (2 * frames) + finest_error * finest_error });
        }
    }
    return found;
}

void imbalance_meter::judge()
{
    const double power = std::accumulate(d_sums.ii.begin(), d_sums.ii.end(), 0.0) +
                         std::accumulate(d_sums.qq.begin(), d_sums.qq.end(), 0.0);
    // However short the memory, the sums keep enough frames to judge by.
    const double kept = std::max(std::exp(-d_elapsed / d_memory), 0.25);
    const double latest = (power - d_power) / static_cast<double>(d_fresh);
    d_fresh = 0;
    d_elapsed = 0;
    // What has fallen silent, or was a crash of static, would long outweigh what follows.
    if (!std::isfinite(power) || 1e3 * latest * d_frames <= power) {
        forget();
        return;
    }

    // Noise may have come in behind the mixer, and be balanced whatever the signals are.
    // So what lies on both sides counts only where nothing better does, or lately did.
    std::vector<witness> better;
    std::vector<witness> others;
    for (const witness& peak : peaks()) {
        if (std::norm(peak.correlation) < one_sided) {
            others.push_back(peak);
        } else if (plausible(peak)) {
            better.push_back(peak);
        }
    }
    const std::vector<witness>& heard = better.empty() ? others : better;
    if (!heard.empty() &&
        (!better.empty() || 10 * power / d_frames > d_one_sided_power)) {
        const imbalance_fit fit = fit_imbalance(heard, d_estimate);
        const double certainty = std::accumulate(
            heard.begin(), heard.end(), 0.0, [](double sum, const witness& w) {
                return sum + 1 / w.variance;
            });
        // Chance must move neither a balanced input nor a good estimate.
        const bool significant =
            fit.improvement > std::min(10 + 2 * static_cast<double>(heard.size()), 30.0);
        if (significant || (d_certainty > 0 && certainty > 0.9 * d_certainty)) {
            d_estimate = fit.best;
            d_certainty = significant ? certainty : std::max(certainty, d_certainty);
            d_one_sided_power = better.empty() ? 0 : power / d_frames;
            d_hurry = significant ? std::max(d_hurry, d_memory) : d_hurry;
        }
    }

    for (auto* sums : { &d_sums.ii, &d_sums.qq, &d_sums.iq_re, &d_sums.iq_im }) {
        for (double& sum : *sums) {
            sum *= kept;
        }
    }
    for (double& sum : d_sums.squares) {
        sum *= kept * kept;
    }
    d_frames *= kept;
    d_power = power * kept;
    align_windows();
}

} // namespace gr::hilbert::kernel
