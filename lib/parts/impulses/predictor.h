// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/fft.h"
#include "simd/loops.h"

namespace gr::hilbert::kernel {

/*!
 * A linear predictor, fitted to the mean spectrum of the segments that it is shown. The
 * error of its forward prediction is
 *
 *     e[n] = x[n] + a[1]*x[n - 1] + ... + a[order]*x[n - order]
 *
 * and backwards it is the same with conj(a[k])*x[n + k]. Both have a notch on every
 * station, so what is left in them is noise and impulses.
 */
class predictor
{
public:
    static constexpr std::size_t order = simd::predictor_order;
    static constexpr std::size_t segment = 256;

    predictor();

    //! Takes in the `segment` samples before \p end, unless they are silent or not
    //! finite.
    void learn(const complex* end);
    void reset();

    // These give |e|^2 at the \p n samples from \p x on, a multiple of `error_batch`.
    void forward(const complex* x, float* powers, std::size_t n) const;
    void backward(const complex* x, float* powers, std::size_t n) const;
    //! As forward(), by the lowest order that predicts nearly as well. Returns the peak.
    float quick(const complex* x, float* powers, std::size_t n) const;

    //! The autocorrelation of a[], whose transform is the inverse of the stream's
    //! spectrum.
    const simd::band_column& inverse_spectrum() const { return d_inverse; }

    //! What the error makes of the energy of a white input.
    double gain() const { return d_inverse.re[0]; }

    //! An error below this power may be mere rounding.
    float rounding() const { return d_rounding; }

private:
    using coefficients = std::array<std::complex<double>, order + 1>;

    bool average(const complex* samples);
    coefficients lags();
    void fit(const coefficients& lags);
    void adopt(const coefficients& a);

    const simd::impulse_loops* d_loops = &simd::current().impulses;
    std::array<float, 2 * segment> d_window{}; // each weight twice, for I and Q
    double d_window_energy = 0;
    std::array<double, segment / 2> d_cos{};
    std::array<double, segment / 2> d_sin{};
    aligned_vector<float> d_windowed;
    aligned_vector<float> d_bins;
    fft d_transform;

    std::array<double, segment> d_spectrum{};
    // Taps are in the order of the samples that they meet.
    std::array<complex, order + 1> d_forward{};
    std::array<complex, order + 1> d_backward{};
    std::array<complex, order + 1> d_quick{};
    std::size_t d_quick_order = 0;
    simd::band_column d_inverse{};
    float d_rounding = 0;
};

} // namespace gr::hilbert::kernel
