// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <optional>

namespace gr::hilbert {

enum class receiver_mode { usb, lsb, cw, am, sam, fm, pm, nfm, wfm };

enum class agc_speed { slow, fast, off };

//! What synchronous AM listens to. `automatic` leaves out a sideband that is jammed.
enum class sam_sideband { both, upper, lower, automatic };

//! What can change while a receiver runs, besides its dials.
struct receiver_settings {
    receiver_mode mode = receiver_mode::usb;
    double bandwidth = 0; //!< Hz; 0 for the mode's own
    agc_speed agc = agc_speed::slow;
    std::optional<double> squelch_db;   //!< dBFS
    double pitch = 700;                 //!< Hz
    double deviation = 0;               //!< Hz; 0 for the mode's own
    double deemphasis = 0;              //!< seconds; 0 for the mode's own
    std::optional<double> low_cut = {}; //!< Hz; none for the mode's own
    std::optional<double> high_cut = {};
    std::optional<double> squelch_snr_db = {};
    double squelch_hang = 0; //!< seconds
    sam_sideband sideband = sam_sideband::both;
};

//! Calls visit(name, member) for each setting. The keys of the `cmd` port, and Python's
//! setters and getters, are made from this list.
template <class Visit>
void for_each_setting(Visit visit)
{
    visit("mode", &receiver_settings::mode);
    visit("bandwidth", &receiver_settings::bandwidth);
    visit("agc", &receiver_settings::agc);
    visit("squelch_db", &receiver_settings::squelch_db);
    visit("pitch", &receiver_settings::pitch);
    visit("deviation", &receiver_settings::deviation);
    visit("deemphasis", &receiver_settings::deemphasis);
    visit("low_cut", &receiver_settings::low_cut);
    visit("high_cut", &receiver_settings::high_cut);
    visit("squelch_snr_db", &receiver_settings::squelch_snr_db);
    visit("squelch_hang", &receiver_settings::squelch_hang);
    visit("sideband", &receiver_settings::sideband);
}

//! What is fixed when a receiver is made.
struct receiver_config {
    double audio_rate = 48000;
    std::size_t oversampling = 1; //!< the detector's rate over the audio rate
    double max_bandwidth = 20000; //!< Hz
    double attenuation_db = 80;
    bool invert = false;
};

using receiver_frame = receiver_config; //!< an older name

} // namespace gr::hilbert
