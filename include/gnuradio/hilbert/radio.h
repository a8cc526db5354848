// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/hilbert/framed.h>
#include <gnuradio/hilbert/types.h>

namespace gr::hilbert {

/*!
 * What a tuner and a receiver share: an output for each of their radio frequencies.
 *
 * If they are packed into one output, a tag that concerns one channel has `channel_`
 * before its key, and the tuple (channel, value) as its value.
 *
 * A channel that is tuned out of the input is silent, with a warning, until it is back.
 * The `cmd` port takes `freq` with an optional `channel`, `input_freq` and `bandwidth`.
 * The `freq` port sends each change: (freq . Hz) for channel 0, and a dict with `freq`
 * and `channel` for the others.
 */
class HILBERT_API radio : virtual public gr::block, public framed
{
public:
    virtual std::size_t channels() const = 0;

    virtual void set_freq(double freq, int channel = 0) = 0;
    virtual double freq(int channel = 0) const = 0;

    //! One for each channel.
    virtual void set_freqs(const std::vector<double>& freqs) = 0;

    //! The radio frequency at the input's 0 Hz.
    virtual void set_input_freq(double input_freq) = 0;
    virtual double input_freq() const = 0;

    //! It changes the delay too.
    virtual void set_bandwidth(double bandwidth) = 0;
    virtual double bandwidth() const = 0;

    //! In input samples. It is a whole number of output samples.
    virtual double delay() const = 0;
};

} // namespace gr::hilbert
