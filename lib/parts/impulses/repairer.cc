// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/impulses/repairer.h"

#include "parts/impulses/arithmetic.h"
#include "parts/impulses/verdict.h"

#include <algorithm>

namespace gr::hilbert::kernel {
namespace {

float peak_power(const complex* first, const complex* end)
{
    float peak = 0;
    for (; first < end; ++first) {
        peak = std::max(peak, power_of(*first));
    }
    return peak;
}

} // namespace

repairer::repairer(std::size_t span, double samp_rate)
    : d_shortest_burst(std::max(11.0, 15e-6 * samp_rate)),
      d_samples(span),
      d_gradient(span),
      d_solution(span),
      d_weights(span),
      d_factor(span),
      d_impulse(span)
{
}

std::size_t repairer::repair(const predictor& model,
                             const outline& hits,
                             complex* x,
                             bool amid_keying)
{
    constexpr std::size_t order = predictor::order;
    const std::size_t n = hits.length();
    const complex* hit = x + hits.first();
    const float peak = peak_power(hit, hit + n);
    const float before = peak_power(hit - order, hit);
    const float after = peak_power(hit + n, hit + n + order);
    const float around = hits.is_cut() ? before : std::max(before, after);
    const float loudness = peak / std::max(around, hits.level());
    if (loudness > 10 && is_burst_of_carrier(hit, n, d_shortest_burst)) {
        return 0;
    }

    const double error = hits.error();
    const double overlap = hits.overlap() * model.gain() / error;
    weigh(hits, overlap, model.gain());
    const effect seen = estimate(model, hit, n);
    const double of_noise = std::min(hits.error_after(), 1.3 * order * hits.level());
    const findings found{ error / hits.level(),
                          (error - seen.error_removed - of_noise) / hits.level(),
                          overlap,
                          seen.whiteness,
                          loudness };
    if (!is_impulse(found, amid_keying) ||
        is_burst_of_carrier(d_impulse.data(), n, d_shortest_burst)) {
        return 0;
    }
    return subtract(hits, x, std::max({ peak, before, after }));
}

void repairer::weigh(const outline& hits, double overlap, double gain)
{
    const float* envelope = hits.envelope();
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < hits.length(); ++i) {
        sum += envelope[i];
        squares += static_cast<double>(envelope[i]) * envelope[i];
    }
    // Divided by the overlap, the envelope has the energy of a white impulse with that
    // error. A long repair would also take out stations that are too narrow for the
    // predictor to see. So the longer an impulse lasts, the less of it is removed.
    const double duration = sum * sum / squares;
    const double level =
        hits.level() * overlap * std::max(duration / (4 * predictor::order), 1.0);
    const double least = 1e-10 * gain; // keeps the equations well conditioned
    constexpr double untouched = 1e12;
    for (std::size_t i = 0; i < hits.length(); ++i) {
        d_weights[i] = envelope[i] > 0 ? level / envelope[i] + least : untouched;
    }
}

//! With Q the Toeplitz matrix of the inverse spectrum, (Q + weights)*d = Q*x.
repairer::effect
repairer::estimate(const predictor& model, const complex* hit, std::size_t n)
{
    constexpr std::size_t order = predictor::order;
    const simd::double_planes samples = d_samples.planes();
    const simd::double_planes gradient = d_gradient.planes();
    const simd::double_planes solution = d_solution.planes();
    const complex* from = hit - order;
    for (std::size_t i = 0; i < n + 2 * order; ++i) {
        samples.re[i] = from[i].real();
        samples.im[i] = from[i].imag();
    }
    const simd::band_column& inverse = model.inverse_spectrum();
    std::array<std::complex<double>, 2 * order + 1> taps;
    for (std::size_t lag = 0; lag <= order; ++lag) {
        taps[order + lag] = { inverse.re[lag], -inverse.im[lag] };
        taps[order - lag] = { inverse.re[lag], inverse.im[lag] };
    }
    d_loops->correlate(samples, taps.data(), taps.size(), gradient, n);
    std::copy_n(gradient.re, n, solution.re);
    std::copy_n(gradient.im, n, solution.im);
    d_loops->solve_band(inverse, d_weights.data(), d_factor.data(), solution, n);

    double along = 0;
    double penalty = 0;
    double energy = 0;
    for (std::size_t i = 0; i < n; ++i) {
        const std::complex<double> d(solution.re[i], solution.im[i]);
        along += d.real() * gradient.re[i] + d.imag() * gradient.im[i];
        penalty += d_weights[i] * power_of(d);
        energy += power_of(d);
        d_impulse[i] = complex(d);
    }
    // The estimate's own prediction error, d'*Q*d, is along - penalty.
    return { along + penalty, (along - penalty) / (energy * model.gain()) };
}

//! No sample becomes larger than the largest near it. A repair that would pass that limit
//! a little is held to it, and one that would pass it by much is dropped.
std::size_t repairer::subtract(const outline& hits, complex* x, float input_peak)
{
    const std::size_t n = hits.length();
    complex* hit = x + hits.first();
    complex* repaired = d_impulse.data();
    std::transform(hit, hit + n, repaired, repaired, std::minus<>());
    const float peak = peak_power(repaired, repaired + n);
    if (peak > input_peak) {
        input_peak = peak_power(x - predictor::segment, hit + n + 2 * predictor::order);
    }
    if (peak > 2 * input_peak) {
        return 0;
    }
    const float limit = input_peak * 0.999999F; // leaves room for rounding
    std::size_t count = 0;
    for (std::size_t i = 0; i < n; ++i) {
        if (hits.envelope()[i] > 0) {
            const float power = power_of(repaired[i]);
            hit[i] = power > limit ? repaired[i] * std::sqrt(limit / power) : repaired[i];
            ++count;
        }
    }
    return count;
}

} // namespace gr::hilbert::kernel
