// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/check.h"
#include "parts/common/stream.h"
#include "parts/filters/cascade.h"

namespace gr::hilbert::kernel {

//! (1 - z^-1) / (1 - pole*z^-1), in double: float32 would leave some of a large DC
//! behind.
class dc_restorer : public stream<float, float>
{
public:
    explicit dc_restorer(double pole) : d_pole(pole), d_recursion(recursion_for(pole)) {}

    std::size_t process(const float* in, std::size_t n, float* out)
    {
        return in_tiles(n, default_tile, [&](std::size_t first, std::size_t count) {
            std::copy_n(d_recursion.apply(in + first, count), count, out + first);
            d_last_in = in[first + count - 1];
            d_last_out = out[first + count - 1];
            return count;
        });
    }

    //! The output carries on from its present value.
    void set_pole(double pole)
    {
        d_recursion = recursion_for(pole);
        d_recursion.reset(pole * d_last_out - d_last_in);
        d_position = 0;
        d_pole = pole;
    }

    double pole() const { return d_pole; }

    void reset()
    {
        d_recursion.reset();
        d_position = 0;
        d_last_in = d_last_out = 0;
    }

private:
    static cascade recursion_for(double pole)
    {
        require(pole >= 0 && pole < 1,
                "pole is ",
                pole,
                "; give a value from 0 to below 1, such as 31/32");
        return { { { 1, pole } }, 1 };
    }

    double d_pole;
    cascade d_recursion;
    float d_last_in = 0;
    float d_last_out = 0;
};

} // namespace gr::hilbert::kernel
