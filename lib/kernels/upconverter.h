// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/common/stream.h"
#include "parts/filters/analytic_input.h"
#include "parts/filters/converter_stages.h"
#include "parts/filters/folded_taps.h"

namespace gr::hilbert::kernel {

/*!
 * y[n] = z(n/I - delay) * exp(jwn), of which a real output takes the real part.
 *
 * The plan's stages interpolate, slowest first; each computes its phases one by one, so
 * no stuffed zero is multiplied. The carrier's phase is zero at the first output sample.
 */
template <class Out>
class upconverter : public stream<complex, Out>
{
public:
    upconverter(double samp_rate, double center_freq, const converter_plan& plan);

    std::size_t process(const complex* in, std::size_t n, Out* out);
    void reset();
    std::size_t delay() const { return d_totals.delay / d_totals.factor; }
    std::size_t interpolation() const { return d_totals.factor; }

    //! From the next input sample on, with no step in phase.
    void set_center_freq(double center_freq);
    double center_freq() const { return d_center_freq; }

private:
    //! One stage for one real signal.
    class interpolator
    {
    public:
        interpolator(const stage& s, std::size_t tile);
        const float* apply(const float* in, std::size_t n);
        std::size_t factor() const { return d_phases.size(); }
        void reset() { d_line.reset(); }

    private:
        const simd::loops* d_loops = &simd::current();
        delay_line d_line;
        std::vector<folded_taps> d_phases;
        std::array<plane<float>, 2> d_parts; // of the output, one phase in each
        plane<float> d_output;
    };

    void modulate(planes z, std::size_t n, Out* out, std::size_t room);

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    double d_center_freq = 0;
    plan_totals d_totals;
    analytic_input<complex> d_input;
    std::vector<std::pair<interpolator, interpolator>> d_stages;
    oscillator d_carrier;
    plane<float> d_dropped; // the imaginary part of a real output
    pending<turns> d_retuning;
};

} // namespace gr::hilbert::kernel
