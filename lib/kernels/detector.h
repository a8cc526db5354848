// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/common/stream.h"
#include "parts/filters/analytic_input.h"

namespace gr::hilbert::kernel {

/*!
 * With z the analytic signal of the input and w the centre frequency:
 *
 *     am: |z[n]|      pm: arg z[n] - w*(n - delay)      fm: arg z[n] - arg z[n-1] - w
 *
 * Angles are integers, so no product of samples can overflow or vanish, and the carrier
 * is removed by a subtraction. Unwrapping counts whole turns and never loses precision.
 */
template <class In>
class detector : public stream<In, float>
{
public:
    //! \p front is for a real input only.
    detector(detector_mode mode,
             double samp_rate,
             double center_freq,
             bool unwrap,
             const pair_design& front = {});

    std::size_t process(const In* in, std::size_t n, float* out);
    void reset();
    std::size_t delay() const { return d_input.delay(); }

    //! From the next input sample on, with no step in the carrier's phase.
    void set_center_freq(double center_freq);
    double center_freq() const { return d_center_freq; }

private:
    void detect_phase(const In* in, float* out, std::size_t n);
    void detect_frequency(const In* in, float* out, std::size_t n);

    const simd::loops* d_loops = &simd::current();
    detector_mode d_mode;
    double d_samp_rate;
    double d_center_freq = 0;
    bool d_unwrap;
    analytic_input<In> d_input;
    oscillator d_carrier;
    pending<turns> d_retuning;
    plane<simd::angle> d_angles; // after a vector's room for the last call's last one
    std::int64_t d_turns = 0;
    simd::angle d_wrapped = 0;
};

} // namespace gr::hilbert::kernel
