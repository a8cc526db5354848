// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <gnuradio/hilbert/types.h>

#include <memory>

namespace gr::hilbert::kernel {

//! Two real filters whose outputs are 90 degrees apart: the heart of every block here.
class filter_pair
{
public:
    virtual ~filter_pair() = default;

    //! One signal through both filters: its analytic signal. At most tile() samples.
    virtual planes analytic(const float* in, std::size_t n) = 0;

    //! The same, into a caller's buffer.
    virtual void
    write_analytic(const simd::loops& loops, const float* in, std::size_t n, complex* out)
    {
        const planes z = analytic(in, n);
        loops.merge(z.re, z.im, reinterpret_cast<float*>(out), n);
    }

    //! A signal through each, as a phasing demodulator needs. Do not mix with analytic().
    virtual planes separately(planes z, std::size_t n) = 0;

    virtual void reset() = 0;

    virtual std::size_t tile() const { return default_tile; }

    //! In samples; 0 for an all-pass pair, which has no single delay.
    virtual std::size_t delay() const { return 0; }

    //! Carries on from the input that \p other has seen, where the two are alike enough.
    virtual void inherit(const filter_pair& /*other*/) {}

    virtual bool uses_fft() const { return false; }
    virtual bool uses_double() const { return false; }
};

//! A delay beside Hilbert \p taps. Throws if they are no Hilbert transformer's.
pair_design hilbert_pair(const std::vector<double>& taps);

std::unique_ptr<filter_pair> make_fir_pair(const pair_design& design,
                                           convolution method = convolution::automatic);

std::unique_ptr<filter_pair> make_allpass_pair(const std::vector<double>& coefs);

inline std::unique_ptr<filter_pair> make_pair_from(const pair_design& design)
{
    return design.allpass.empty() ? make_fir_pair(design)
                                  : make_allpass_pair(design.allpass);
}

} // namespace gr::hilbert::kernel
