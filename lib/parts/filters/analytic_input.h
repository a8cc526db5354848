// SPDX-License-Identifier: GPL-3.0-or-later
// A kernel's two ends: from a caller's samples to planes, and back.
#pragma once

#include "parts/filters/filter_pair.h"
#include "simd/loops.h"

#include <algorithm>

namespace gr::hilbert::kernel {

//! Gives the analytic signal of an input of \p T, a tile at a time. Both kinds are made
//! from a filter pair and a tile length, and each takes the one that it needs.
template <class T>
class analytic_input;

//! A real input passes a filter pair.
template <>
class analytic_input<float>
{
public:
    explicit analytic_input(const pair_design& front, std::size_t /*unused*/ = 0)
        : d_pair(make_pair_from(front))
    {
    }

    planes take(const float* in, std::size_t n) { return d_pair->analytic(in, n); }
    void take_angles(const float* in, simd::angle* angles, std::size_t n)
    {
        d_loops->arctangents(take(in, n), angles, n);
    }
    std::size_t tile() const { return d_pair->tile(); }
    std::size_t delay() const { return d_pair->delay(); }
    void reset() { d_pair->reset(); }

private:
    const simd::loops* d_loops = &simd::current();
    std::unique_ptr<filter_pair> d_pair;
};

//! A complex input is one already.
template <>
class analytic_input<complex>
{
public:
    explicit analytic_input(const pair_design& /*unused*/,
                            std::size_t tile = default_tile)
        : d_tile(tile), d_re(tile), d_im(tile)
    {
    }

    planes take(const complex* in, std::size_t n)
    {
        d_loops->f32.split(
            reinterpret_cast<const float*>(in), d_re.data(), d_im.data(), n);
        return { d_re.data(), d_im.data() };
    }
    void take_angles(const complex* in, simd::angle* angles, std::size_t n)
    {
        d_loops->arctangents_of(in, angles, n);
    }
    std::size_t tile() const { return d_tile; }
    static std::size_t delay() { return 0; }
    void reset() {}

private:
    const simd::loops* d_loops = &simd::current();
    std::size_t d_tile;
    plane<float> d_re;
    plane<float> d_im;
};

inline void write(const simd::loops& loops, planes z, complex* out, std::size_t n)
{
    loops.merge(z.re, z.im, reinterpret_cast<float*>(out), n);
}

//! A real output takes the real part.
inline void write(const simd::loops& /*unused*/, planes z, float* out, std::size_t n)
{
    std::copy_n(z.re, n, out);
}

} // namespace gr::hilbert::kernel
