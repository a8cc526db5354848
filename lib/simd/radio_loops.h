// SPDX-License-Identifier: GPL-3.0-or-later
// The loops of the tuner and the receiver. What loops.h says of all loops holds for
// these.
#pragma once

#include "simd/plane.h"

#include <array>

namespace gr::hilbert::kernel::simd {

//! A plane for each of a loop's two results.
using outlets = std::array<float*, 2>;

/*!
 * A frame is a polynomial, and a bin its value at a root of x^size - c. Node 1 of the
 * transform is that polynomial. A node's two children, 2i and 2i + 1, are its remainders
 * by the two factors of its own divisor, and so on down to the leaves, which are bins.
 * For its divisor x^n - t^4, each node has t, t^2 and t^3.
 */
using bank_node = std::array<complex, 3>;

//! Lengths in floats.
struct bank_layout {
    std::size_t ntaps;
    std::size_t hop;    //!< from one frame's input to the next
    std::size_t period; //!< taps so far apart fall on the same value of a frame
    std::size_t size;   //!< of a frame, in complex values: a power of two
    std::size_t stride; //!< from one frame to the next
    const bank_node* nodes;
};

//! Where the frames' real or their imaginary parts come from.
struct bank_part {
    const float* x;    //!< the samples that the first frame's taps meet
    std::size_t first; //!< the tap that falls on a frame's first value
    const float* taps; //!< all that fall on its first vector, then on its second, ...
};

//! One bin that is wanted.
struct bin_pick {
    std::uint32_t leaf;
    float sign;        //!< -0 for the leaf's conjugate, or else 0
    std::size_t place; //!< of its real part; the imaginary one follows a vector later
};

//! One output of a resampler: its taps, and the first sample that they meet.
struct output_taps {
    const float* taps;
    std::ptrdiff_t first;
};

//! Of a slice of a signal.
struct summary {
    float mean;
    float late; //!< the mean under a weight that rises from 0 to 1
};

using resample_loop = void (*)(const output_taps* plan,
                               std::size_t ntaps,
                               planes z,
                               float* re,
                               float* im,
                               std::size_t n);

struct radio_loops {
    // bank-inl.h
    void (*bank_window)(const bank_layout& bank,
                        bank_part part,
                        float* frames,
                        std::size_t n);
    void (*bank_transform)(const bank_layout& bank, float* frame);
    //! From as many frames as a vector has lanes. The picks are sorted by leaf.
    void (*bank_pick)(const bank_layout& bank,
                      const bin_pick* picks,
                      std::size_t count,
                      const float* frames,
                      float* picked);
    //! Rows \p first to \p end - 1 of one group's picks, each lane with its own mixer.
    //! The phases are those at row \p first.
    void (*bank_mix)(const float* picked,
                     std::size_t first,
                     std::size_t end,
                     const std::uint64_t* phases,
                     const std::uint64_t* steps,
                     outlets to);

    // resample-inl.h. The first reads the taps of whole vectors of outputs.
    resample_loop resample;
    resample_loop resample_rows;

    // rows-inl.h. A width is 1 or the number of lanes.
    //! y[phase*pitch + t] = x[t*phases + phase], for t below \p n.
    void (*deal)(
        const float* x, std::size_t phases, std::size_t n, float* y, std::size_t pitch);
    //! rows[t*lanes + lane] = x[lane*n + t]
    void (*to_rows)(const float* x, std::size_t n, float* rows);
    //! The first \p count channels of each row, to items that lie \p stride apart.
    void (*pack_rows)(planes z,
                      std::size_t width,
                      std::size_t count,
                      std::size_t n,
                      float* out,
                      std::size_t stride);
    //! Each row times one value of \p by. Without to[1], only the real part is made.
    void (*rotate_rows)(
        planes z, std::size_t width, planes by, std::size_t n, outlets to);

    // level-inl.h. They work on \p count slices of \p n samples.
    //! A row of the mean of |z|^2, and one of the greatest |z|, for each slice.
    void (*measure)(
        planes z, std::size_t width, std::size_t n, std::size_t count, outlets to);
    void (*summarise)(const float* x, std::size_t n, std::size_t count, summary* each);
    //! (x - offset) * gain, both of which run in a straight line from their value for one
    //! slice to that for the next.
    void (*level)(const float* x,
                  const float* offsets,
                  const float* gains,
                  std::size_t n,
                  std::size_t count,
                  float* y);
    //! In place, on exactly \p n values.
    void (*limit)(float* x, std::size_t n, float most);
};

} // namespace gr::hilbert::kernel::simd
