// SPDX-License-Identifier: GPL-3.0-or-later
// Single sideband by phasing. The three methods differ only in their filter pair: a delay
// and a Hilbert transformer, two all-pass chains, or Weaver's low-pass with its two audio
// mixers folded into the taps.
#pragma once

#include "kernels/shifter.h"

namespace gr::hilbert::kernel {

struct ssb_tuning {
    sideband side;
    double carrier; //!< Hz
};

//! Where a sideband may lie.
class sideband_limits
{
public:
    //! \p real says that the radio side is a real signal.
    sideband_limits(double samp_rate, const ssb_design& design, bool real);

    //! Returns \p tuning, or throws if the sideband does not fit.
    ssb_tuning check(const ssb_tuning& tuning) const;

    //! How far the sideband lies from 0 and samp_rate/2, in Hz.
    double clearance(const ssb_tuning& tuning) const;

    //! Whether it is far enough from 0 and samp_rate/2 for the mirror image to be
    //! rejected.
    bool keeps_margin(const ssb_tuning& tuning) const;

private:
    std::pair<double, double> carriers(sideband side) const;

    double d_nyquist;
    double d_low_edge;
    double d_high_edge;
    double d_margin;
    bool d_real;
};

//! A shifter that moves audio up to the carrier.
template <class Out>
class ssb_modulator : public stream<float, Out>
{
public:
    ssb_modulator(double samp_rate, const ssb_tuning& tuning, const ssb_design& design);

    std::size_t process(const float* in, std::size_t n, Out* out)
    {
        return d_shifter.process(in, n, out);
    }
    void reset() { d_shifter.reset(); }
    std::size_t delay() const { return d_shifter.delay(); }

    void tune(const ssb_tuning& tuning);
    ssb_tuning tuning() const
    {
        return { d_shifter.settings().side, d_shifter.settings().freq };
    }
    const sideband_limits& limits() const { return d_limits; }

private:
    sideband_limits d_limits;
    shifter<Out> d_shifter;
};

//! With I + jQ = z*exp(-jwn), conjugated for lsb: audio = (real filter(I) - imag
//! filter(Q)) / 2.
template <class In>
class ssb_demodulator : public stream<In, float>
{
public:
    ssb_demodulator(double samp_rate, const ssb_tuning& tuning, const ssb_design& design);

    std::size_t process(const In* in, std::size_t n, float* out);
    void reset();
    std::size_t delay() const { return d_input.delay() + d_audio->delay(); }

    void tune(const ssb_tuning& tuning);
    ssb_tuning tuning() const { return d_wanted; }
    const sideband_limits& limits() const { return d_limits; }

private:
    void apply(const ssb_tuning& tuning);

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    sideband_limits d_limits;
    std::unique_ptr<filter_pair> d_audio;
    analytic_input<In> d_input;
    oscillator d_mixer;
    ssb_tuning d_wanted{};
    sideband d_side = sideband::usb;
    pending<ssb_tuning> d_changes;
};

} // namespace gr::hilbert::kernel
