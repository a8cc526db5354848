// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <climits>
#include <cstdint>

namespace gr::hilbert {

//! The scheduler counts in an int.
inline int saturated(std::int64_t count)
{
    return static_cast<int>(std::min<std::int64_t>(count, INT_MAX));
}

/*!
 * How a block's output relates to its input, from the start of one call on.
 *
 * Time is counted in ticks: an input sample lasts `interpolation` of them, and an output
 * sample `decimation`. Both are below 2^31, as a call's length is, so nothing overflows.
 */
struct stream_map {
    std::int64_t decimation = 1;
    std::int64_t interpolation = 1;
    std::int64_t delay = 0; //!< ticks
    std::int64_t phase = 0; //!< ticks by which the input is ahead of the output

    std::int64_t ticks(std::int64_t inputs) const
    {
        return phase + inputs * interpolation;
    }

    //! The outputs that \p inputs give.
    std::int64_t outputs(std::int64_t inputs) const
    {
        return ticks(inputs) < 0 ? 0 : quotient(ticks(inputs), decimation);
    }

    //! The most inputs that give no more than \p outputs.
    std::int64_t most_inputs(std::int64_t outputs) const
    {
        return quotient((outputs + 1) * decimation - 1 - phase, interpolation);
    }

    //! The most outputs that one input can give.
    std::int64_t most_outputs_of_one() const
    {
        return quotient(interpolation - 1, decimation) + 1;
    }

    //! The inputs that last as long as \p outputs.
    std::int64_t inputs_for(std::int64_t outputs) const
    {
        return quotient(outputs * decimation, interpolation);
    }

    //! \p inputs, and as many after them as give no further output.
    std::int64_t reach(std::int64_t inputs) const
    {
        return decimation == 1 ? inputs : most_inputs(outputs(inputs));
    }

    //! Ends a call that took \p inputs.
    void advance(std::int64_t inputs)
    {
        phase = ticks(inputs) - outputs(inputs) * decimation;
    }

private:
    //! Most divisors here are 1, and a 64-bit division would slow a short call.
    static std::int64_t quotient(std::int64_t dividend, std::int64_t divisor)
    {
        return divisor > 1 ? dividend / divisor : dividend;
    }
};

} // namespace gr::hilbert
