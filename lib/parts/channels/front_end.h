// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/plane.h"

namespace gr::hilbert::kernel {

//! The first stage of any number of channels: each is mixed to 0 Hz and decimated, with
//! the phase, delay and count of samples that a downconverter gives.
class front_end
{
public:
    virtual ~front_end() = default;

    //! How many of the next \p n samples one push may bring.
    virtual std::size_t admit(std::size_t n) { return n; }

    //! Takes the \p n samples from number \p first on of an array of the input's type.
    //! Returns the number of outputs. channel() must follow, once for each.
    virtual std::size_t push(const void* in, std::size_t first, std::size_t n) = 0;
    virtual planes channel(std::size_t index) = 0;

    //! From the next input sample on, with no step in phase.
    virtual void retune(std::size_t index, double freq) = 0;

    virtual void reset() = 0;
};

} // namespace gr::hilbert::kernel
