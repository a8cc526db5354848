// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/common/stream.h"
#include "parts/filters/analytic_input.h"

namespace gr::hilbert::kernel {

struct shift {
    double freq = 0;               //!< Hz
    double phase = 0;              //!< radians
    sideband side = sideband::usb; //!< lsb takes the conjugate of the analytic signal
};

/*!
 * y[n] = z[n] * exp(j(w*n + phase)), or its real part, with z the output of a filter
 * pair.
 *
 * A new frequency continues the old one's phase. A new phase is reached the short way
 * round, along a raised cosine of 5 ms, so that neither makes a click.
 */
template <class Out>
class shifter : public stream<float, Out>
{
public:
    shifter(double samp_rate, const pair_design& pair, const shift& settings);

    std::size_t process(const float* in, std::size_t n, Out* out);
    void reset();
    std::size_t delay() const { return d_input.delay(); }

    //! From the next input sample on.
    void tune(const shift& settings);
    const shift& settings() const { return d_wanted; }

private:
    void apply(const shift& settings);
    double still_to_glide() const;
    planes glide(planes z, std::size_t n);

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    analytic_input<float> d_input;
    oscillator d_carrier;
    shift d_wanted;
    shift d_applied;
    pending<shift> d_changes;
    std::size_t d_glide_length;
    std::size_t d_glide_left = 0;
    double d_glide_from = 0; // radians from the oscillator, which has already jumped
};

} // namespace gr::hilbert::kernel
