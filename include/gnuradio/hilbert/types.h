// SPDX-License-Identifier: GPL-3.0-or-later
// The plain data that passes from a design to a block or a kernel.
#pragma once

#include <gnuradio/hilbert/receiver_settings.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::hilbert {

enum class detector_mode { am, pm, fm };

enum class sideband { usb, lsb };

//! How a FIR filter is computed. `automatic` takes whichever is faster, call by call.
enum class convolution { automatic, direct, fft };

//! Two real filters whose outputs are 90 degrees apart: either taps or `allpass`.
struct pair_design {
    std::vector<double> real_taps; //!< symmetric, odd length
    std::vector<double> imag_taps; //!< antisymmetric, the same length
    std::vector<double> allpass;   //!< ascending coefficients of an IIR pair
};

//! The filters of an SSB modulator or demodulator, and the audio band they serve.
struct ssb_design {
    double low_edge = 0;  //!< Hz
    double high_edge = 0; //!< Hz
    pair_design audio;    //!< tells one sideband from the other
    pair_design front;    //!< makes a demodulator's real input one-sided
    double margin = 0;    //!< Hz the sideband should keep from 0 and samp_rate/2
};

//! One step of a rate change: a unit-gain low-pass with symmetric, odd-length taps.
struct stage {
    std::vector<double> taps;
    std::size_t factor = 1;
};

//! The stages of a converter, fastest first. Their delay is a multiple of their factor.
struct converter_plan {
    std::vector<stage> stages;
    //! A real input's first stage is turned to samp_rate/4, which makes a half-band
    //! filter a Hilbert transformer, or else to the centre frequency.
    bool hilbert_front = false;
    double tuning_low = 0;  //!< lowest centre frequency that meets the specification
    double tuning_high = 0; //!< highest one
};

//! From a tuner's input to twice its output rate. It suits any frequency and bandwidth.
struct tuner_plan {
    //! The output rate over the input's, in lowest terms.
    std::uint64_t interpolation = 1;
    std::uint64_t decimation = 1;
    converter_plan front;
    std::size_t bins = 0; //!< if not 0, `front` is the low-pass of a shared filter bank
    std::vector<stage> halvings;
    std::vector<double> pulse; //!< the resampler's filter; empty if none is needed
    std::size_t phases = 1;    //!< its values for each sample
    std::size_t delay = 0;     //!< of all this, in outputs
    double attenuation_db = 80;
};

//! What the channels of a tuner or receiver are tuned to, in Hz.
struct dials {
    std::vector<double> freqs; //!< a radio frequency for each output
    double input_freq = 0;     //!< the one at the input's 0 Hz
};

//! How a tuner or receiver serves many channels.
struct channel_options {
    //! One output, whose item is a sample of each channel, in place of an output for
    //! each.
    bool packed = false;
    std::size_t threads = 1; //!< 0 for every core
};

//! Q against I. Where I is cos(w*n), Q is gain * sin(w*(n - skew) + phase).
struct iq_imbalance {
    double gain_db;
    double phase; //!< radians
    double skew;  //!< samples
};

} // namespace gr::hilbert
