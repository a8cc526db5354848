// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/receiver_settings.h"

#include <array>

namespace gr::hilbert::kernel {
namespace {

constexpr double sideband_gap = 300; // Hz from the dial
constexpr double audio_band = 0.42;  // of the audio rate

double own_bandwidth(receiver_mode mode)
{
    constexpr std::array<double, 7> by_mode{ 2700, 2700, 500, 9000, 9000, 12500, 12500 };
    return by_mode.at(static_cast<std::size_t>(mode));
}

} // namespace

const receiver_config& checked(const receiver_config& config)
{
    require(is_between(config.audio_rate, 10, 1e9),
            "audio_rate is ",
            config.audio_rate,
            " S/s; give 10 to 1e9");
    attenuation(config.attenuation_db);
    require(config.oversampling >= 1 && config.oversampling <= 4096 &&
                is_between(config.max_bandwidth,
                           detector_rate(config) / 10000,
                           0.9 * detector_rate(config)),
            "max_bandwidth is ",
            config.max_bandwidth,
            " Hz; give ",
            config.audio_rate / 10000,
            " to ",
            3000 * config.audio_rate,
            " Hz");
    return config;
}

reception::reception(const receiver_settings& asked, const receiver_config& config)
    : receiver_settings(asked)
{
    const double rate = detector_rate(checked(config));
    const double narrowest = rate / 10000;
    const double highest_tone = audio_band * config.audio_rate;
    bandwidth = bandwidth == 0 ? std::clamp(own_bandwidth(mode),
                                            narrowest,
                                            std::max(narrowest, config.max_bandwidth))
                               : bandwidth;
    require(is_between(bandwidth, narrowest, config.max_bandwidth),
            "bandwidth is ",
            bandwidth,
            " Hz; give ",
            narrowest,
            " to ",
            config.max_bandwidth,
            " Hz, which is this receiver's max_bandwidth");
    const bool unused = mode != receiver_mode::cw && pitch == receiver_settings{}.pitch;
    require(unused || (pitch > 0 && is_between(pitch, 0, highest_tone)),
            "pitch is ",
            pitch,
            " Hz; give more than 0 and at most ",
            highest_tone,
            " Hz");
    deviation = deviation == 0 ? 0.4 * bandwidth : deviation;
    require(is_between(deviation, 1e-6, 1e12),
            "deviation is ",
            deviation,
            " Hz; give the peak deviation, such as 5000");
    require(is_between(deemphasis, 0, 0.1),
            "deemphasis is ",
            deemphasis,
            " s; give 0 to 0.1 seconds, such as 75e-6");
    finite("squelch_db", squelch_db.value_or(0));

    double width = bandwidth;
    double transition = bandwidth / 4;
    span = { -width / 2, width / 2 };
    if (is(receiver_mode::usb, receiver_mode::lsb)) {
        require(is_between(config.audio_rate, 1000, HUGE_VAL),
                "audio_rate is ",
                config.audio_rate,
                " S/s; for a sideband give 1000 or more");
        width =
            std::min(width, highest_tone - sideband_gap); // the audio could hold no more
        // So that a carrier or a DC spike on the dial is gone too.
        transition = std::min(transition, sideband_gap);
        span = (mode == receiver_mode::usb) != config.invert
                   ? channel_span{ sideband_gap, sideband_gap + width }
                   : channel_span{ -sideband_gap - width, -sideband_gap };
    }
    filter = { width / 2 / rate,
               std::min((width / 2 + transition) / rate, 0.5),
               config.attenuation_db };
}

std::vector<double> audio_taps(const receiver_config& config)
{
    const auto factor = static_cast<double>(config.oversampling);
    return config.oversampling == 1
               ? std::vector{ 1.0 }
               : windowed_low_pass(
                     { audio_band / factor, 0.5 / factor, config.attenuation_db },
                     config.oversampling);
}

} // namespace gr::hilbert::kernel
