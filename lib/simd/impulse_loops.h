// SPDX-License-Identifier: GPL-3.0-or-later
// The loops of the noise blanker. What loops.h says of all loops holds for these.
#pragma once

#include "simd/plane.h"

namespace gr::hilbert::kernel::simd {

//! The samples from which a linear predictor predicts the next.
constexpr std::size_t predictor_order = 32;

//! Prediction errors are computed in multiples of so many.
constexpr std::size_t error_batch = 2 * max_lanes;

//! The errors whose mean is one probe of the noise level.
constexpr std::size_t probe_length = max_lanes;

//! Complex numbers in double precision, as two planes.
struct double_planes {
    double* re;
    double* im;
};

//! One column of a Hermitian band matrix, from the diagonal down. Zeros follow the band.
struct alignas(64) band_column {
    static constexpr std::size_t size = predictor_order + max_lanes;
    double re[size];
    double im[size];
};

struct impulse_loops {
    float (*error_powers)(const complex* x,
                          const complex* taps,
                          std::size_t ntaps,
                          float* powers,
                          std::size_t n);
    void (*probe_means)(const float* powers,
                        std::size_t stride,
                        float* means,
                        std::size_t n);
    void (*autocorrelation)(double_planes folded,
                            double_planes phasors,
                            std::size_t bins,
                            std::complex<double>* lags);
    void (*correlate)(double_planes x,
                      const std::complex<double>* taps,
                      std::size_t ntaps,
                      double_planes y,
                      std::size_t n);
    void (*solve_band)(const band_column& toeplitz,
                       const double* diagonal,
                       band_column* factor,
                       double_planes y,
                       std::size_t n);
};

} // namespace gr::hilbert::kernel::simd
