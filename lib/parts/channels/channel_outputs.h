// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/scratch.h"
#include "simd/loops.h"

namespace gr::hilbert::kernel {

//! Where a call's outputs go: to an array for each channel or, if \p packed, to one
//! array whose item is a sample of each.
struct channel_outputs {
    void* const* arrays;
    bool packed;
    std::size_t channels;

    //! Writes \p n rows of the channels from \p first_channel on, as the call's outputs
    //! from \p first on. Audio has no imaginary plane.
    void write(const simd::loops& loops,
               planes z,
               std::size_t width,
               std::size_t first_channel,
               std::size_t first,
               std::size_t n,
               scratch& memory) const;
};

} // namespace gr::hilbert::kernel
