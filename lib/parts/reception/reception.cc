// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/reception.h"

namespace gr::hilbert::kernel {
namespace {

constexpr double narrowest_share = 1e-4; // of the detector's rate

void check_edges(const reception& r, double audio_rate)
{
    const double highest = audio_band * audio_rate;
    require((!r.own.low_cut) || is_between(audio_rate, 1000, HUGE_VAL),
            "audio_rate is ",
            audio_rate,
            " S/s; for mode '",
            r.own.word,
            "' give 1000 or more");
    const double low = r.low_cut.value_or(0);
    require(low >= 0 && low < highest,
            "low_cut is ",
            low,
            " Hz; give 0 or more, and less than ",
            highest,
            " Hz");
    const double least = low + audio_rate * narrowest_share;
    require(!r.high_cut || (std::isfinite(*r.high_cut) && *r.high_cut >= least),
            "high_cut is ",
            r.high_cut.value_or(0),
            " Hz; with a low_cut of ",
            low,
            " Hz give at least ",
            least,
            " Hz");
}

void check_the_rest(const reception& r, double audio_rate)
{
    const bool unused =
        r.mode != receiver_mode::cw && r.pitch == receiver_settings{}.pitch;
    require(unused || (r.pitch > 0 && is_between(r.pitch, 0, audio_band * audio_rate)),
            "pitch is ",
            r.pitch,
            " Hz; give more than 0 and at most ",
            audio_band * audio_rate,
            " Hz");
    require(is_between(r.deviation, 1e-6, 1e12),
            "deviation is ",
            r.deviation,
            " Hz; give the peak deviation, such as 5000");
    require(is_between(r.deemphasis, 0, 0.1),
            "deemphasis is ",
            r.deemphasis,
            " s; give 0 to 0.1 seconds, such as 75e-6");
    finite("squelch_db", r.squelch_db.value_or(0));
    require(is_between(r.squelch_snr_db.value_or(0), 0, 200),
            "squelch_snr_db is ",
            r.squelch_snr_db.value_or(0),
            "; give 0 to 200 dB above the noise, such as 6");
    require(is_between(r.squelch_hang, 0, 3600),
            "squelch_hang is ",
            r.squelch_hang,
            " s; give 0 to 3600 seconds");
}

} // namespace

const receiver_config& checked(const receiver_config& config)
{
    require(is_between(config.audio_rate, 10, 1e9),
            "audio_rate is ",
            config.audio_rate,
            " S/s; give 10 to 1e9");
    attenuation(config.attenuation_db);
    const double rate = config.audio_rate * static_cast<double>(config.oversampling);
    require(config.oversampling >= 1 && config.oversampling <= 4096 &&
                is_between(config.max_bandwidth, narrowest_share * rate, 0.9 * rate),
            "max_bandwidth is ",
            config.max_bandwidth,
            " Hz; give ",
            narrowest_share * config.audio_rate,
            " to ",
            3000 * config.audio_rate,
            " Hz");
    return config;
}

slicing::slicing(const receiver_config& config)
    : rate(checked(config).audio_rate * static_cast<double>(config.oversampling)),
      audio(std::clamp<std::size_t>(
          std::lround(config.audio_rate / 1000), 1, 4096 / config.oversampling)),
      length(audio * config.oversampling),
      per_second(rate / static_cast<double>(length))
{
}

std::size_t slicing::count(double seconds) const
{
    return static_cast<std::size_t>(std::max(std::round(seconds * per_second), 1.0));
}

float slicing::factor(double db) const
{
    return static_cast<float>(std::pow(10, db / 20 / per_second));
}

reception::reception(const receiver_settings& asked, const receiver_config& config)
    : receiver_settings(asked), own(modes.at(static_cast<std::size_t>(asked.mode)))
{
    low_cut = low_cut ? low_cut : own.low_cut;
    high_cut = high_cut ? high_cut : own.high_cut;
    deemphasis = deemphasis == 0 ? own.deemphasis : deemphasis;
    check_edges(*this, checked(config).audio_rate);
    choose_channel(config);
    if (deviation == 0) {
        deviation = own.deviation > 0 ? own.deviation : 0.4 * bandwidth;
    }
    check_the_rest(*this, config.audio_rate);
}

void reception::choose_channel(const receiver_config& config)
{
    const double rate = slicing(config).rate;
    const double narrowest = narrowest_share * rate;
    const double widest = std::max(narrowest, config.max_bandwidth);
    const double low = low_cut.value_or(0);
    const bool by_edges = is_ssb() && high_cut;
    if (by_edges) {
        bandwidth = *high_cut - low;
    } else if (bandwidth == 0) {
        // A sideband keeps its own upper edge when the lower one moves.
        const double wanted =
            own.bandwidth + (is_ssb() ? own.low_cut.value_or(0) - low : 0);
        require(wanted > 0,
                "low_cut is ",
                low,
                " Hz, above the mode's own upper edge; give a high_cut too");
        bandwidth = std::clamp(wanted, narrowest, widest);
        if (bandwidth < wanted) {
            warning =
                text("mode '",
                     own.word,
                     "' is ",
                     wanted,
                     " Hz wide, and max_bandwidth cuts it to ",
                     bandwidth,
                     " Hz; give a larger max_bandwidth, if the input's rate allows");
        }
    }
    require(is_between(bandwidth, narrowest, config.max_bandwidth),
            by_edges ? "high_cut less low_cut is " : "bandwidth is ",
            bandwidth,
            " Hz; give ",
            narrowest,
            " to ",
            config.max_bandwidth,
            " Hz, which is this receiver's max_bandwidth");

    double width = bandwidth;
    double transition = bandwidth / 4;
    span = { -width / 2, width / 2 };
    if (mode == receiver_mode::nfm) {
        // Noise in the skirts raises FM's threshold. So they are steeper, and the first
        // eighth of them, which is still flat to 0.05 dB, lies within the channel.
        transition = bandwidth / 5;
        width -= transition / 4;
    } else if (is_ssb()) {
        high_cut = low + bandwidth;
        width = std::min(
            width, audio_band * config.audio_rate - low); // all that the audio holds
        // So that a carrier or a DC spike on the dial is gone too.
        transition = std::min(transition,
                              std::clamp(low,
                                         std::max(50.0, narrowest / 4),
                                         std::max(300.0, narrowest / 4)));
        span = (mode == receiver_mode::usb) != config.invert
                   ? channel_span{ low, low + width }
                   : channel_span{ -low - width, -low };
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

// A half-band low-pass, turned by a quarter of the rate.
std::vector<double> sideband_taps(const reception& asked, const receiver_config& config)
{
    if (!asked.picks_sideband()) {
        return {};
    }
    const double edge = std::clamp(300 / config.audio_rate, 1e-4, 0.08);
    std::vector<double> taps =
        windowed_low_pass({ 0.25 - edge, 0.25 + edge, config.attenuation_db }, 4);
    for (std::size_t k = 0; k < taps.size(); ++k) {
        taps[k] *= std::array{ 0, 2, 0, -2 }[k % 4];
    }
    return taps;
}

} // namespace gr::hilbert::kernel
