// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/stream.h"
#include "parts/filters/analytic_input.h"

namespace gr::hilbert::kernel {

//! A real signal through a filter pair, as real and imaginary part.
class analytic : public stream<float, complex>
{
public:
    std::size_t process(const float* in, std::size_t n, complex* out)
    {
        return in_tiles(n, d_tile, [&](std::size_t first, std::size_t count) {
            d_pair->write_analytic(*d_loops, in + first, count, out + first);
            return count;
        });
    }

    void reset()
    {
        d_pair->reset();
        d_position = 0;
    }
    std::size_t delay() const { return d_pair->delay(); }
    bool uses_fft() const { return d_pair->uses_fft(); }
    bool uses_double() const { return d_pair->uses_double(); }

    //! Carries on from the input that \p other has seen: FIR kernels only.
    void inherit(const analytic& other)
    {
        d_pair->inherit(*other.d_pair);
        d_position = other.d_position;
    }

protected:
    explicit analytic(std::unique_ptr<filter_pair> pair) : d_pair(std::move(pair)) {}

private:
    const simd::loops* d_loops = &simd::current();
    std::unique_ptr<filter_pair> d_pair;
    std::size_t d_tile = d_pair->tile();
};

//! y[n] = x[n - delay] + j * (taps * x)[n]
struct analytic_fir : analytic {
    explicit analytic_fir(const std::vector<double>& taps,
                          convolution method = convolution::automatic)
        : analytic(make_fir_pair(hilbert_pair(taps), method))
    {
    }
};

//! y = A0(x) + j * A1(x), two all-pass chains a quarter turn apart.
struct analytic_iir : analytic {
    explicit analytic_iir(const std::vector<double>& coefs)
        : analytic(make_allpass_pair(coefs))
    {
    }
};

} // namespace gr::hilbert::kernel
