// SPDX-License-Identifier: GPL-3.0-or-later
// The receiver's recursive audio filters. Frequencies are fractions of the rate.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace gr::hilbert::kernel {

//! (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2)
struct biquad {
    double b0;
    double b1;
    double b2;
    double a1;
    double a2;

    double gain_at(double freq) const;
};

using biquad_state = std::array<double, 2>;

enum class passing { below, above };

//! Adds an elliptic filter of ninth order. It is flat to 0.1 dB up to its \p edge, and
//! 60 dB down from a ninth beyond.
void add_elliptic(std::vector<biquad>& sections, passing side, double edge);

//! Has the gain of 1/(1 + s*tau), to 0.1 dB over the audio band. \p tau is in samples.
biquad deemphasis_for(double tau);

//! In place, with a state for each section.
void filter(const std::vector<biquad>& sections,
            biquad_state* states,
            float* x,
            std::size_t n);

} // namespace gr::hilbert::kernel
