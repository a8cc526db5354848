// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/balance/dc_meter.h"
#include "parts/balance/imbalance_meter.h"
#include "parts/common/stream.h"
#include "parts/filters/delay_line.h"

namespace gr::hilbert::kernel {

/*!
 * Leaves I as it is, and rebuilds Q:
 *
 *     Q'[n] = Q[n + skew] / (gain * cos(phase)) - I[n] * tan(phase)
 *
 * A windowed sinc reads Q between its samples. The meter watches the input and not the
 * output, so there is no loop to settle or to run away.
 */
class iq_balance : public stream<complex, complex>
{
public:
    iq_balance(double samp_rate, double time_constant, bool remove_dc);

    std::size_t process(const complex* in, std::size_t n, complex* out);

    //! Returns to the estimate that was last set, or held by set_adapt(false).
    void reset();
    std::size_t delay() const { return simd::skew_taps / 2; }

    void set_estimate(const iq_imbalance& estimate);
    iq_imbalance estimate() const { return d_meter.estimate(); }
    void set_adapt(bool adapt);
    bool adapt() const { return d_adapt; }
    void set_time_constant(double time_constant);
    double time_constant() const { return d_time_constant; }

private:
    void restart_meter();
    void follow_meter();
    void set_bias();

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    double d_time_constant = 0;
    bool d_remove_dc;
    bool d_adapt = true;
    iq_imbalance d_calibration{};
    delay_line d_i;
    delay_line d_q;
    dc_meter d_dc;
    imbalance_meter d_meter;
    std::uint64_t d_until_look = 0;
    std::optional<double> d_sinc_skew;
    std::array<double, simd::skew_taps> d_sinc{};
    double d_q_gain = 0; // of the taps, at 0 Hz
    simd::balance_taps d_taps{};
};

} // namespace gr::hilbert::kernel
