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
    std::size_t place; //!< in the planes that it goes to
};

//! One output of a resampler: its taps, and the first sample that they meet.
struct tap_row {
    const float* taps;
    std::ptrdiff_t first;
};

struct summary {
    float mean;
    float late; //!< the mean under a weight that rises from 0 to 1
    float power;
    float peak;
};

//! A straight line over a call's samples. It reaches `to` at the sample after the last.
struct slope {
    float from;
    float to;
};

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
                      outlets to);

    // resample-inl.h. It reads whole vectors of rows.
    void (*resample)(const tap_row* rows,
                     std::size_t ntaps,
                     planes z,
                     float* re,
                     float* im,
                     std::size_t n);

    // level-inl.h. Only the first of these gives the same however a stream is cut.
    void (*crossfade)(const float* from,
                      const float* to,
                      const float* weights,
                      float* out,
                      std::size_t n);
    summary (*summarise)(const float* x, std::size_t n);
    //! (x - offset) * gain, kept within the limit.
    void (*level)(
        const float* x, slope offset, slope gain, float limit, float* y, std::size_t n);
};

} // namespace gr::hilbert::kernel::simd
