// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <algorithm>
#include <cmath>
#include <optional>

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

//! A change of frequency for a mixer that sees one input sample in `factor`. The filter
//! before it has the change at its centre at input sample `centred`.
struct retuning {
    turns step;   //!< of the carrier, for each input sample
    turns gained; //!< by the carrier between the change and the first sample mixed

    static std::uint64_t due(std::uint64_t centred, std::uint64_t factor)
    {
        return (centred + factor - 1) / factor * factor;
    }

    void add(turns before, turns after, std::uint64_t centred, std::uint64_t factor)
    {
        step = after;
        gained += (after - before) * (due(centred, factor) - centred);
    }
};

/*!
 * phase[n + 1] = phase[n] + step, exactly. Changing either member is all there is to
 * tuning.
 *
 * To mix, it takes an anchor phasor from the accumulator at every 256th sample of the
 * stream, and multiplies that by a table of 256 steps. So no error is carried forward.
 */
class oscillator
{
public:
    turns phase = 0;
    turns step = 0;

    //! Serves at most \p tile samples in a call.
    explicit oscillator(std::size_t tile);

    //! Begins a new stream.
    void restart(turns first_phase);

    //! The next \p n phases, which the caller may change.
    simd::angle* angles(std::size_t n);

    //! z * exp(j*phase). Whole and half turns need only a change of sign.
    planes mix(planes z, std::size_t n);

    //! The same, into the planes \p to.
    void mix(planes z, std::size_t n, simd::outlets to);
    void mix(const complex* in, std::size_t n, simd::outlets to);

    //! z * exp(j*by), leaving the phase alone.
    planes rotate(planes z, const simd::angle* by, std::size_t n);

    //! The conjugate of \p z, which may be what mix() returned, or be passed to it.
    planes conjugate(planes z, std::size_t n);

private:
    static constexpr std::size_t span = 256;

    bool only_changes_sign() const { return ((phase | step) & ~half_turn) == 0; }
    template <class Rotate>
    void by_spans(std::size_t n, Rotate rotate);
    void advance(std::size_t n);
    void phasors(
        turns first, turns increment, std::size_t n, plane<float>& re, plane<float>& im);

    const simd::loops* d_loops = &simd::current();
    std::size_t d_since_anchor = 0;
    std::optional<turns> d_table_step;
    plane<float> d_table_re{ span };
    plane<float> d_table_im{ span };
    std::optional<turns> d_first_anchor;
    plane<float> d_anchors_re;
    plane<float> d_anchors_im;
    plane<simd::angle> d_angles;
    plane<float> d_cosines;
    plane<float> d_sines;
    plane<float> d_re;
    plane<float> d_im;
    plane<float> d_conjugate;
};

} // namespace gr::hilbert::kernel
