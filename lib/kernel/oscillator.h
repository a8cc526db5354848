// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/simd/loops.h"

#include <cmath>

namespace gr::hilbert::kernel {

//! A phase, or a phase step, in units of 2^-64 turn. Sums wrap as phases do.
using turns = std::uint64_t;

constexpr turns half_turn = turns{ 1 } << 63U;
constexpr double radians_per_angle = M_PI * 0x1p-31;

//! The phase step of \p freq, which may be negative or beyond \p samp_rate.
inline turns step_for(double freq, double samp_rate)
{
    const long double cycles =
        std::fmod(std::abs(freq), samp_rate) / static_cast<long double>(samp_rate);
    const auto step =
        static_cast<turns>(std::min(cycles * 0x1p64L, 0x1.fffffffffffffp63L));
    return freq < 0 ? -step : step;
}

inline turns from_radians(double phase) { return step_for(phase, 2 * M_PI); }

inline simd::angle to_angle(turns phase)
{
    return static_cast<simd::angle>(phase >> 32U);
}

//! From -pi to pi.
inline double to_radians(turns phase)
{
    return static_cast<double>(static_cast<std::int64_t>(phase)) * (M_PI * 0x1p-63);
}

//! phase[n + 1] = phase[n] + step, exactly. Changing either member is all there is to
//! tuning.
class oscillator
{
public:
    turns phase = 0;
    turns step = 0;

    //! Serves at most \p tile samples in a call.
    explicit oscillator(std::size_t tile) : d_angles(tile), d_re(tile), d_im(tile) {}

    //! The next \p n phases, which the caller may change.
    simd::angle* angles(std::size_t n)
    {
        d_loops->ramp(phase, step, d_angles.data(), n);
        phase += n * step;
        return d_angles.data();
    }

    //! z * exp(j*phase). Whole and half turns need only a change of sign.
    planes mix(planes z, std::size_t n)
    {
        if (((phase | step) & ~half_turn) != 0) {
            return rotate(z, angles(n), n);
        }
        const float even = phase == 0 ? 1 : -1;
        const float odd = step == 0 ? even : -even;
        d_loops->alternate(z.re, even, odd, d_re.data(), n);
        d_loops->alternate(z.im, even, odd, d_im.data(), n);
        phase += n * step;
        return { d_re.data(), d_im.data() };
    }

    //! z * exp(j*by), leaving the phase alone.
    planes rotate(planes z, const simd::angle* by, std::size_t n)
    {
        d_loops->rotate(z, by, d_re.data(), d_im.data(), n);
        return { d_re.data(), d_im.data() };
    }

    //! The conjugate of \p z, which may be what mix() returned, or be passed to it.
    planes conjugate(planes z, std::size_t n)
    {
        d_loops->alternate(z.im, -1, -1, d_im.data(), n);
        return { z.re, d_im.data() };
    }

private:
    const simd::loops* d_loops = &simd::current();
    plane<simd::angle> d_angles;
    plane<float> d_re;
    plane<float> d_im;
};

} // namespace gr::hilbert::kernel
