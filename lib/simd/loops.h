// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops, one table for each instruction set. They keep no state; the kernels
// do. Pointers named `in` and `out` are a caller's buffers and are touched for exactly n
// items. All others are planes, which may be touched up to `slack` items further.
//
// Every output is computed by the same operations whichever lane it falls in. That is
// what makes a stream bit-identical however it is cut.
#pragma once

#include "simd/plane.h"
#include "simd/radio_loops.h"

#include <array>
#include <map>
#include <string>

namespace gr::hilbert::kernel::simd {

//! An angle in units of 2^-32 turn: differences wrap as phases do, at no cost.
using angle = std::int32_t;

//! What the arctangent gives for a sample of zero. Real angles are made odd.
constexpr angle no_angle = 0;

constexpr std::size_t longest_run = 8;

//! Folded tap pairs whose samples lie one vector apart:
//! pair t adds taps[t] * (x[rising + t*lanes] +- x[falling - t*lanes]).
//! A run of no pairs is a tap without a fellow, and adds taps[0] * x[rising].
struct tap_run {
    std::int32_t rising;
    std::int32_t falling;
    std::uint32_t pairs;
    std::array<float, longest_run> taps;
};

//! How a recursion's state crosses the lanes of a block, S lanes at a time. P is the
//! decay over a lane: the pole to the power of the block's rows.
template <class T>
struct alignas(64) crossing {
    using lanes = std::array<T, max_lanes * sizeof(float) / sizeof(T)>;
    std::array<lanes, 3> scan; //!< P^(2^step), or 0 in lanes with nothing that far below
    lanes inherit; //!< P^(lane/S): the carry's share of each lane's first state
    lanes leak;    //!< 1 - P^(lanes/S)
    lanes carry;   //!< the S states that the last block left, repeated
};

//! One recursion, laid out for recursive-inl.h.
struct section : crossing<double> {
    static constexpr std::size_t rows = 4;
    std::array<double, rows> gather; //!< each row's share of its lane's last state
    double direct;
    double pole;
};

//! An all-pass section of each path of a pair, in alternate lanes, for allpass-inl.h.
struct twin_section : crossing<float> {
    static constexpr std::size_t rows = 8;
    static constexpr std::size_t most = 32;
    lanes coef;
    //! A vector for each row of the pair's input, and then for the first state of each
    //! section before this one: its share of a lane's last state.
    aligned_vector<float> gather;
};

template <class T>
struct input_loops {
    //! Scales to a full scale of 1.
    void (*widen)(const T* in, float* all, std::size_t n);
    //! The same for n pairs, parted into their first and second members.
    void (*split)(const T* in, float* even, float* odd, std::size_t n);
};

using section_loop = void (*)(
    section* sections, std::size_t count, const float* x, float* y, std::size_t n);

using fold_loop = void (*)(
    const tap_run* runs, std::size_t count, const float* x, float* y, std::size_t n);

//! Vectors that lie so many floats apart.
template <class T>
struct strided {
    T* first;
    std::size_t pitch;
};

//! Its filters read the same samples. Their taps take turns, a vector at a time.
using dot_loop = void (*)(const float* taps,
                          std::size_t ntaps,
                          const float* x,
                          std::size_t stride,
                          outlets y,
                          std::size_t n);

constexpr std::size_t skew_taps = 3 * max_lanes;

//! The shares of I, and of a stretch of Q, in the Q that is put out.
struct balance_taps {
    std::array<float, skew_taps> from_q;
    float from_i;
    complex bias; //!< added to the output
};

struct loops {
    std::size_t lanes;
    std::size_t short_run; //!< the longest that is folded with twice as many sums
    radio_loops radio;

    // layout-inl.h
    input_loops<float> f32;
    input_loops<std::int16_t> s16;
    input_loops<std::int8_t> s8;
    void (*merge)(const float* even, const float* odd, float* out, std::size_t n);
    void (*half_difference)(const float* a, const float* b, float* out, std::size_t n);
    void (*to_columns)(const float* x,
                       std::size_t stride,
                       const std::uint32_t* places,
                       float* columns,
                       std::size_t n);
    void (*from_columns)(const float* columns, std::size_t n, float* y);

    // convolve-inl.h
    fold_loop fold_sum;
    fold_loop fold_difference;
    //! Exactly \p n vectors of sums, from short runs whose samples have the pitch of \p
    //! x.
    void (*fold_rows)(const tap_run* runs,
                      std::size_t count,
                      strided<const float> x,
                      strided<float> y,
                      std::size_t n);
    std::array<dot_loop, 2> dot; //!< for one filter, and for two
    void (*multiply_spectrum)(float* bins, const float* by, std::size_t n);

    // recursive-inl.h
    std::array<section_loop, 2> recursions; //!< for S of 1 and of 2

    // allpass-inl.h
    void (*allpass_paths)(twin_section* sections,
                          std::size_t coefs,
                          planes x,
                          complex* y,
                          std::size_t n,
                          const void* upcoming);

    // phasor-inl.h
    void (*ramp)(std::uint64_t phase,
                 std::uint64_t increment,
                 angle* angles,
                 std::size_t n);
    void (*cos_sin)(const angle* angles, float* cosines, float* sines, std::size_t n);
    void (*rotate)(
        planes z, planes by, complex anchor, float* re, float* im, std::size_t n);
    void (*rotate_pairs)(const complex* in,
                         planes by,
                         complex anchor,
                         float* re,
                         float* im,
                         std::size_t n);
    void (*alternate)(
        const float* x, float even_sign, float odd_sign, float* y, std::size_t n);
    void (*phasors)(const angle* angles, complex* out, std::size_t n);

    // polar-inl.h
    void (*magnitudes)(planes z, float* out, std::size_t n);
    void (*arctangents)(planes z, angle* angles, std::size_t n);
    void (*arctangents_of)(const complex* in, angle* angles, std::size_t n);
    void (*differences)(const angle* angles,
                        const angle* from,
                        angle less,
                        float scale,
                        float* out,
                        std::size_t n);

    // balance-inl.h
    void (*rebalance)(planes z, const balance_taps& by, complex* out, std::size_t n);
    complex (*weighted_sum)(planes z, const float* weights, std::size_t n);

    template <class T>
    const input_loops<T>& input() const
    {
        if constexpr (std::is_same_v<T, float>) {
            return f32;
        } else if constexpr (std::is_same_v<T, std::int16_t>) {
            return s16;
        } else {
            return s8;
        }
    }
};

//! The instruction sets that this build has and this processor runs, best first.
std::vector<std::string> instruction_sets();

//! The one that new kernels take: the best, or the one that $HILBERT_SIMD names.
std::string instruction_set();

//! Changes it. Kernels that exist keep theirs.
void set_instruction_set(const std::string& name);

const loops& current();

//! The tables that loops.cc compiled, by Highway's target. It numbers better ones lower.
std::map<std::int64_t, const loops*>& compiled();

} // namespace gr::hilbert::kernel::simd
