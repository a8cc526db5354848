// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver's settings mean, and which it refuses.
#pragma once

#include "parts/channels/input_band.h"
#include "parts/channels/low_pass.h"

namespace gr::hilbert::kernel {

//! Settings with every default filled in, and the channel that they ask for.
struct reception : receiver_settings {
    //! Throws if \p asked is refused.
    reception(const receiver_settings& asked, const receiver_config& config);

    bool is(receiver_mode one, receiver_mode other) const
    {
        return mode == one || mode == other;
    }

    channel_span span{};
    low_pass_spec filter{}; //!< about the span's middle
};

//! Throws if no receiver can have this config.
const receiver_config& checked(const receiver_config& config);

inline double detector_rate(const receiver_config& config)
{
    return config.audio_rate * static_cast<double>(config.oversampling);
}

//! The low-pass from the detector's rate to the audio's.
std::vector<double> audio_taps(const receiver_config& config);

} // namespace gr::hilbert::kernel
