// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/workers.h"

namespace gr::hilbert::kernel {

/*!
 * The first stage of any number of channels: each is mixed to 0 Hz and decimated, with
 * the phase, delay and count of samples that a downconverter gives.
 *
 * From here on, channels travel in *groups*. A group is one channel, or one for each lane
 * of a vector. Its planes hold *rows*, and a row is a sample of each of its channels.
 */
class front_end
{
public:
    virtual ~front_end() = default;

    //! The channels in a group.
    virtual std::size_t width() const { return 1; }

    //! How many of the next \p n samples one push may bring.
    virtual std::size_t admit(std::size_t n) { return n; }

    //! Takes the \p n samples from number \p first on of an array of the input's type.
    //! Returns the number of outputs.
    virtual std::size_t
    push(const void* in, std::size_t first, std::size_t n, workers& threads) = 0;

    //! One of these two must follow for each group, on any thread.
    virtual planes group(std::size_t index, scratch& memory) = 0;
    virtual void skip(std::size_t index, scratch& memory) { group(index, memory); }

    //! With no step in phase, at the input sample \p position. That has not been pushed
    //! yet, and is not before the channel's last retuning.
    virtual void retune(std::size_t channel, double freq, std::uint64_t position) = 0;

    virtual void reset(const std::vector<double>& freqs) = 0;
};

} // namespace gr::hilbert::kernel
