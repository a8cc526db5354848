// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver's settings mean, and which it refuses.
#pragma once

#include "parts/channels/input_band.h"
#include "parts/channels/low_pass.h"
#include "parts/reception/modes.h"

namespace gr::hilbert::kernel {

constexpr double audio_band = 0.42; //!< the share of the audio rate that is passed flat

//! Throws if no receiver can have this configuration.
const receiver_config& checked(const receiver_config& config);

//! A receiver takes its decisions once for each *slice* of about a millisecond.
struct slicing {
    explicit slicing(const receiver_config& config);

    //! The slices in so many seconds: one at least.
    std::size_t count(double seconds) const;

    //! The factor for each slice that changes an amplitude by so many dB a second.
    float factor(double db) const;

    double rate;        //!< the detector's
    std::size_t audio;  //!< samples of audio in a slice
    std::size_t length; //!< samples at the detector
    double per_second;
};

//! Settings with every default filled in, and the filters that they ask for.
struct reception : receiver_settings {
    //! Throws if \p asked is refused.
    reception(const receiver_settings& asked, const receiver_config& config);

    bool is_ssb() const
    {
        return mode == receiver_mode::usb || mode == receiver_mode::lsb;
    }
    bool is_am() const { return mode == receiver_mode::am || mode == receiver_mode::sam; }
    bool is_voice_fm() const { return own.deemphasis > 0; }
    bool has_carrier() const { return own.detector != detection::product; }
    bool has_squelch() const { return squelch_db || squelch_snr_db; }
    bool picks_sideband() const
    {
        return mode == receiver_mode::sam && sideband != sam_sideband::both;
    }

    //! The slices by which the gain sees ahead of the audio. It takes two to tell that a
    //! carrier has gone, and two to shut the gate.
    std::size_t lookahead() const { return has_carrier() ? 5 : 3; }

    mode_traits own;
    channel_span span{};
    low_pass_spec filter{}; //!< about the span's middle
    std::string warning;    //!< if max_bandwidth cannot hold the mode

private:
    void choose_channel(const receiver_config& config);
};

//! The low-pass from the detector's rate to the audio's.
std::vector<double> audio_taps(const receiver_config& config);

//! The Hilbert transformer with which synchronous AM picks a sideband, or none.
std::vector<double> sideband_taps(const reception& asked, const receiver_config& config);

} // namespace gr::hilbert::kernel
