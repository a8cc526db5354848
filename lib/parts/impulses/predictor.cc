// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/impulses/predictor.h"

#include "parts/common/special_functions.h"
#include "parts/impulses/arithmetic.h"

#include <algorithm>
#include <numeric>

namespace gr::hilbert::kernel {
namespace {

using segment_spectrum = std::array<double, predictor::segment>;

constexpr double segment_window_shape = 11; // Kaiser's; sidelobes are 80 dB down
constexpr double spectrum_kept = 7.0 / 8;   // of the mean, as each segment is added
constexpr double spectrum_range = 1e-10;    // from its mean to its floor, at most
constexpr double quick_order_excess = 1.4;  // in error, over the full order's
constexpr std::size_t spectrum_bands = 32;

//! Means over neighbouring bins, which scatter far less than single ones.
std::array<double, spectrum_bands> band_means(const segment_spectrum& spectrum)
{
    constexpr std::size_t bins = predictor::segment / spectrum_bands;
    std::array<double, spectrum_bands> means{};
    for (std::size_t band = 0; band < spectrum_bands; ++band) {
        const double* first = spectrum.data() + band * bins;
        means[band] = std::accumulate(first, first + bins, 0.0) / bins;
    }
    return means;
}

} // namespace

predictor::predictor()
    : d_windowed(2 * segment),
      d_bins(2 * segment),
      d_transform(segment, d_windowed.data(), d_bins.data(), fft::direction::forward)
{
    for (std::size_t n = 0; n < segment; ++n) {
        const double x = 2.0 * static_cast<double>(n) / (segment - 1) - 1;
        const double weight = bessel_i0(segment_window_shape * std::sqrt(1 - x * x)) /
                              bessel_i0(segment_window_shape);
        d_window[2 * n] = d_window[2 * n + 1] = static_cast<float>(weight);
        d_window_energy += weight * weight;
    }
    const double half_turn = std::acos(-1.0);
    for (std::size_t k = 0; k < d_cos.size(); ++k) {
        d_cos[k] = std::cos(2 * half_turn * static_cast<double>(k) / segment);
        d_sin[k] = std::sin(2 * half_turn * static_cast<double>(k) / segment);
    }
    reset();
}

void predictor::reset()
{
    d_spectrum = {};
    d_rounding = 0;
    fit({ 1 });
}

void predictor::learn(const complex* end)
{
    if (average(end - segment)) {
        fit(lags());
    }
}

bool predictor::average(const complex* samples)
{
    const auto* parts = reinterpret_cast<const float*>(samples);
    std::transform(
        d_window.begin(), d_window.end(), parts, d_windowed.begin(), std::multiplies<>());
    d_transform.run();
    segment_spectrum powers;
    for (std::size_t k = 0; k < segment; ++k) {
        powers[k] = power_of<double>({ d_bins[2 * k], d_bins[2 * k + 1] });
    }
    const auto bands = band_means(powers);
    const double mean = std::accumulate(bands.begin(), bands.end(), 0.0) / spectrum_bands;
    if (!std::isfinite(mean) || mean == 0) {
        return false;
    }
    d_rounding = static_cast<float>(spectrum_range * mean / d_window_energy);

    // Each segment is scaled to a geometric mean of 1. One with an impulse in it would
    // otherwise outweigh the rest for long, and fill in the notches.
    double product = 1e100; // leaves room for every band to be at the floor
    for (const double band : bands) {
        product *= band / mean + spectrum_range;
    }
    const double scale = 1 / (mean * std::exp(std::log(product) / spectrum_bands));
    for (std::size_t k = 0; k < segment; ++k) {
        d_spectrum[k] =
            spectrum_kept * d_spectrum[k] + scale * (powers[k] + spectrum_range * mean);
    }
    return true;
}

predictor::coefficients predictor::lags()
{
    // A radio's filter leaves the ends of the band empty, of impulses too. Raised to the
    // lower quartile, those ends do not dominate the error.
    auto bands = band_means(d_spectrum);
    std::nth_element(bands.begin(), bands.begin() + spectrum_bands / 4, bands.end());
    const auto bin = [&, floor = bands[spectrum_bands / 4]](std::size_t k) {
        return std::max(d_spectrum[k], floor);
    };

    constexpr std::size_t half = segment / 2;
    std::array<double, half> even;
    std::array<double, half> odd;
    even[0] = bin(0);
    odd[0] = 0;
    for (std::size_t k = 1; k < half; ++k) {
        even[k] = bin(k) + bin(segment - k);
        odd[k] = bin(k) - bin(segment - k);
    }
    coefficients found;
    d_loops->autocorrelation(
        { even.data(), odd.data() }, { d_cos.data(), d_sin.data() }, half, found.data());
    for (std::size_t k = 0; k <= order; ++k) {
        found[k] += k % 2 == 0 ? bin(half) : -bin(half);
    }
    return found;
}

void predictor::fit(const coefficients& lags)
{
    // Levinson's recursion gives the predictor of each order from that of the last.
    std::array<coefficients, order + 1> a;
    std::array<double, order + 1> errors{ lags[0].real() };
    a[0][0] = 1;
    for (std::size_t m = 1; m <= order; ++m) {
        const coefficients& last = a[m - 1];
        std::complex<double> unexplained;
        for (std::size_t k = 0; k < m; ++k) {
            unexplained += product_of(last[k], lags[m - k]);
        }
        const std::complex<double> reflection = unexplained * (-1 / errors[m - 1]);
        a[m][0] = 1;
        for (std::size_t k = 1; k < m; ++k) {
            a[m][k] = last[k] + product_of(reflection, std::conj(last[m - k]));
        }
        a[m][m] = reflection;
        errors[m] = errors[m - 1] * (1 - power_of(reflection));
    }

    adopt(a[order]);

    d_quick_order = order;
    while (d_quick_order > 0 &&
           errors[d_quick_order - 1] <= quick_order_excess * errors[order]) {
        --d_quick_order;
    }
    for (std::size_t k = 0; k <= d_quick_order; ++k) {
        d_quick[d_quick_order - k] = complex(a[d_quick_order][k]);
    }
}

void predictor::adopt(const coefficients& a)
{
    simd::band_column padded{};
    coefficients conjugates;
    for (std::size_t k = 0; k <= order; ++k) {
        padded.re[k] = a[k].real();
        padded.im[k] = a[k].imag();
        conjugates[k] = std::conj(a[k]);
        d_forward[order - k] = complex(a[k]);
        d_backward[k] = complex(conjugates[k]);
    }
    // The longer lags have fewer terms, and the padding covers the rest.
    for (std::size_t lag = 0; lag <= order; lag += max_lanes) {
        d_loops->correlate({ padded.re + lag, padded.im + lag },
                           conjugates.data(),
                           order + 1 - lag,
                           { d_inverse.re + lag, d_inverse.im + lag },
                           max_lanes);
    }
}

void predictor::forward(const complex* x, float* powers, std::size_t n) const
{
    d_loops->error_powers(x - order, d_forward.data(), order + 1, powers, n);
}

void predictor::backward(const complex* x, float* powers, std::size_t n) const
{
    d_loops->error_powers(x, d_backward.data(), order + 1, powers, n);
}

float predictor::quick(const complex* x, float* powers, std::size_t n) const
{
    return d_loops->error_powers(
        x - d_quick_order, d_quick.data(), d_quick_order + 1, powers, n);
}

} // namespace gr::hilbert::kernel
