// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/filters/fir.h"

namespace gr::hilbert::kernel {

//! A stage's low-pass g turned to a frequency w, for a real input: 2*g[k]*exp(jwk), with
//! k counted from its centre. Turned to a quarter of the rate, a half-band g is a delay
//! and a Hilbert transformer.
class turned_fir
{
public:
    //! For at most \p tile samples in a push.
    turned_fir(const stage& low_pass, std::size_t tile);

    //! \p step is w.
    void turn_to(turns step);

    //! The \p n outputs that the line's last push made due.
    planes apply(std::size_t n);

    delay_line line;

private:
    void set_taps();

    const simd::loops* d_loops = &simd::current();
    std::vector<double> d_low_pass;
    turns d_step = 0;
    std::vector<folded_taps> d_folded;    // for a factor of 1 or 2
    std::optional<decimator> d_decimator; // for a larger one
    plane<float> d_re;
    plane<float> d_im;
};

} // namespace gr::hilbert::kernel
