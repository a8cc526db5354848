// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/phase_loop.h"
#include "parts/common/stream.h"
#include "parts/filters/analytic_input.h"

namespace gr::hilbert::kernel {

//! An oscillator that a phase_loop locks to the input's analytic signal.
template <class In>
class pll : public stream<In, complex>
{
public:
    //! \p front is for a real input only.
    pll(double samp_rate, const loop_settings& settings, const pair_design& front = {});

    //! \p error (radians) and \p freq (Hz) may be null.
    std::size_t process(const In* in,
                        std::size_t n,
                        complex* out,
                        float* error = nullptr,
                        float* freq = nullptr);
    void reset();
    std::size_t delay() const { return d_input.delay(); }

    //! From the next input sample on. The oscillator keeps its phase, and its frequency
    //! as far as the new range allows.
    void tune(const loop_settings& settings);
    const loop_settings& settings() const { return d_wanted; }

    bool locked() const { return d_loop.locked(); }

    //! How often locked() changed during the last process().
    std::size_t lock_changes() const { return d_loop.lock_changes() - d_earlier_changes; }

private:
    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    analytic_input<In> d_input;
    loop_settings d_wanted{};
    pending<loop_settings> d_changes;
    phase_loop d_loop;
    std::size_t d_earlier_changes = 0;
    plane<simd::angle> d_angles; // the input's, replaced by the oscillator's
    plane<float> d_magnitudes;
};

} // namespace gr::hilbert::kernel
