// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/balance/imbalance_meter.h"

#include <algorithm>
#include <iterator>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t main_lobe = 5;  // bins, of the window
constexpr double side_lobes = 1e-8;   // and their power, with a margin
constexpr double hum_below = 300;     // Hz
constexpr double finest_error = 1e-4; // an image 86 dB down

// I and Q of a signal with nothing at its mirror frequency are at least this coherent.
constexpr double one_sided = 0.9;

// A single frame is coherent whatever it holds, so a peak must have lasted this many.
// Noise must also be no likelier than this to stay so coherent for so long.
constexpr double fewest_frames = 5;
constexpr double coincidence = 1e-10;

// It takes this many bands to show that an error is the same at all frequencies.
constexpr std::size_t fewest_bands = 6;

// The jitter of the fit to the bands is averaged over about seven judgements.
constexpr double jitter_kept = 0.85;

// An improvement, in chi-squared, that chance does not give.
constexpr double beyond_chance = 30;

struct pace {
    double least_hop;
    double frames_in_memory;
    std::size_t frames_per_judgement;
};
constexpr pace hurried{ 512, 256, 16 };
constexpr pace settled{ 4096, 128, 8 };

// The samples that five hurried judgements take, to see whether a fit holds still.
constexpr double least_hurry = 5 * 16 * hurried.least_hop;

//! Blackman and Harris's, of four terms.
void fill_window(std::array<float, imbalance_meter::frame>& window, double lag)
{
    for (std::size_t n = 0; n < window.size(); ++n) {
        const double c = std::cos(2 * M_PI * (static_cast<double>(n) - lag) /
                                  static_cast<double>(window.size()));
        window[n] = static_cast<float>(0.35875 - 0.48829 * c + 0.14128 * (2 * c * c - 1) -
                                       0.01168 * (4 * c * c - 3) * c);
    }
}

} // namespace

imbalance_meter::imbalance_meter(double samp_rate)
    : d_lowest_bin(std::max(
          main_lobe,
          static_cast<std::size_t>(frame * std::min(hum_below / samp_rate, 0.02)))),
      d_fft(frame,
            reinterpret_cast<float*>(d_windowed.data()),
            reinterpret_cast<float*>(d_bins.data()),
            fft::direction::forward)
{
    fill_window(d_window_i, 0);
    d_window_q = d_window_i;
}

void imbalance_meter::restart(const iq_imbalance& estimate)
{
    d_estimate = estimate;
    d_certainty = d_one_sided_power = d_elapsed = 0;
    d_fresh = d_skipped = 0;
    d_floor = INFINITY;
    d_disputed = false;
    d_dither.seed();
    d_hurry = INFINITY; // look() shortens it
    forget();
    align_windows();
}

void imbalance_meter::forget()
{
    d_sums = {};
    d_power = d_quiet = {};
    d_band_fit = {};
    d_frames = d_jitter = d_steps = 0;
}

//! With Q's window as late as Q is, both frames hold the same stretch of the signal. The
//! skew then turns each bin by just that bin's frequency, wherever in it a tone lies.
void imbalance_meter::align_windows()
{
    const double skew = std::round(d_estimate.skew * 64) / 64;
    if (std::abs(skew - d_window_skew) > 0.25) {
        forget(); // what was seen so far out of line would limit the accuracy
    }
    if (skew != d_window_skew) {
        fill_window(d_window_q, d_window_skew = skew);
    }
}

std::uint64_t imbalance_meter::look(planes z)
{
    add_frame(z);
    if (++d_fresh >= (d_hurry > 0 ? hurried : settled).frames_per_judgement) {
        judge();
    }
    const pace& now = d_hurry > 0 ? hurried : settled;
    // At even steps, two lines that are not quite mirrored could meet in the same phase
    // in every frame, as a signal and its image do.
    const double uneven = 0.75 + static_cast<double>(d_dither() % 512) / 1024;
    const double mean =
        std::clamp(d_memory / now.frames_in_memory, now.least_hop, 0x1p50);
    const double hop = 64 * std::round(uneven * mean / 64);
    d_hurry = std::min(d_hurry, std::max(1.5 * d_memory, least_hurry)) - hop;
    d_elapsed += hop;
    return static_cast<std::uint64_t>(hop);
}

void imbalance_meter::add_frame(planes z)
{
    for (std::size_t n = 0; n < frame; ++n) {
        d_windowed[n] = { z.re[n] * d_window_i[n], z.im[n] * d_window_q[n] };
    }
    d_fft.run();
    // One bad sample reaches every bin.
    if (!std::isfinite(d_bins[0].real() + d_bins[0].imag()) || is_a_click()) {
        return;
    }
    const auto* parts = reinterpret_cast<const float*>(d_bins.data());
    const auto add = [&](std::size_t k, std::size_t mirror) {
        const double i_re = parts[2 * k] + parts[2 * mirror];
        const double i_im = parts[2 * k + 1] - parts[2 * mirror + 1];
        const double q_re = parts[2 * k + 1] + parts[2 * mirror + 1];
        const double q_im = parts[2 * mirror] - parts[2 * k];
        const double ii = i_re * i_re + i_im * i_im;
        const double qq = q_re * q_re + q_im * q_im;
        d_sums.ii[k] += ii;
        d_sums.qq[k] += qq;
        d_sums.iq_re[k] += q_re * i_re + q_im * i_im;
        d_sums.iq_im[k] += q_im * i_re - q_re * i_im;
        d_sums.squares[k] += (ii + qq) * (ii + qq);
    };
    add(0, 0);
    for (std::size_t k = 1; k < bins; ++k) {
        add(k, frame - k);
    }
    ++d_frames;
}

//! A crash of static would outweigh the signals. It lifts the whole spectrum, but only
//! for a frame or two.
bool imbalance_meter::is_a_click()
{
    std::array<float, 16> some{};
    for (std::size_t k = 0; k < some.size(); ++k) {
        const complex bin = d_bins[(2 * k + 1) * bins / some.size()];
        some[k] = std::abs(bin.real()) + std::abs(bin.imag());
    }
    const auto middle = some.begin() + some.size() / 2;
    std::nth_element(some.begin(), middle, some.end());
    if (*middle > 4 * d_floor && d_skipped < 3) {
        ++d_skipped;
        return true;
    }
    d_floor = *middle;
    d_skipped = 0;
    return false;
}

witness imbalance_meter::witness_at(std::size_t bin) const
{
    const double frames = d_power[bin] * d_power[bin] / d_sums.squares[bin];
    const double both = std::sqrt(d_sums.ii[bin] * d_sums.qq[bin]);
    const std::complex correlation(d_sums.iq_re[bin] / both, d_sums.iq_im[bin] / both);
    const double incoherent = std::max(1 - std::norm(correlation), 0.0);
    return { 2 * M_PI * static_cast<double>(bin) / frame,
             std::log(d_sums.qq[bin] / both),
             correlation,
             incoherent / (2 * frames) + finest_error * finest_error,
             d_power[bin] / d_frames };
}

//! Peaks alone are nearly independent of each other, and are not the skirts of anything.
std::vector<witness> imbalance_meter::peaks() const
{
    const double lowest = side_lobes * *std::max_element(d_power.begin(), d_power.end());
    std::vector<witness> found;
    for (std::size_t k = d_lowest_bin; k < bins - main_lobe; ++k) {
        const double shared = std::norm(std::complex(d_sums.iq_re[k], d_sums.iq_im[k]));
        const double both = d_sums.ii[k] * d_sums.qq[k];
        if (shared <= one_sided * both ||
            d_power[k] <= std::max({ lowest, d_power[k - 1], d_power[k - 2] }) ||
            d_power[k] < std::max(d_power[k + 1], d_power[k + 2])) {
            continue;
        }
        const double frames = d_power[k] * d_power[k] / d_sums.squares[k];
        const double incoherent = std::max(1 - shared / both, 0.0);
        if (frames >= fewest_frames && std::pow(incoherent, frames - 1) < coincidence) {
            // Another signal under the peak can bias it by half the incoherent share,
            // however long the average. That is taken as three standard deviations.
            found.push_back(witness_at(k));
            found.back().variance += incoherent * incoherent / 36;
        }
    }
    // A carrier on 0 Hz backs no imbalance, but shows that there may be sidebands.
    if (const witness centre = witness_at(0);
        centre.power > lowest / d_frames && std::norm(centre.correlation) > one_sided) {
        found.push_back(centre);
    }
    return found;
}

//! Noise may have come in behind the mixer, and be balanced whatever the signals are. So
//! it counts only where too little stands above it, and no stronger signal lately did.
std::vector<witness> imbalance_meter::bands() const
{
    constexpr std::size_t width = 16;
    constexpr double taken = 8;         // every second bin
    constexpr double independent = 5.5; // of those, under the window
    std::vector<witness> all;
    double quietest = INFINITY;
    for (std::size_t low = d_lowest_bin; low + width <= bins - main_lobe; low += width) {
        witness band{};
        for (std::size_t k = low; k < low + width; k += 2) {
            const witness w = witness_at(k);
            band.omega += w.omega / taken;
            band.log_gain += w.log_gain / taken;
            band.correlation += w.correlation / taken;
            band.variance += w.variance / (taken * independent);
            band.power += w.power / taken;
        }
        // An empty bin gives NaN.
        if (std::isfinite(band.log_gain + band.variance)) {
            quietest = std::min(quietest, band.power);
            if (10 * bins * band.power > d_one_sided_power) {
                all.push_back(band);
            }
        }
    }
    std::vector<witness> loud;
    std::copy_if(all.begin(), all.end(), std::back_inserter(loud), [=](const witness& w) {
        return w.power > 20 * quietest;
    });
    return loud.size() < fewest_bands ? all : loud;
}

void imbalance_meter::judge()
{
    double power = 0;
    double latest = 0;
    for (std::size_t k = 0; k < bins; ++k) {
        const double now = d_sums.ii[k] + d_sums.qq[k];
        const double fresh = now - d_power[k];
        // A bin is quiet if the fresh frames together hold less than one earlier frame.
        d_quiet[k] = fresh * now < d_sums.squares[k] ? d_quiet[k] + d_elapsed : 0;
        d_power[k] = now;
        power += now;
        latest += fresh;
    }
    const double fall = power / d_frames / (latest / static_cast<double>(d_fresh));
    // What has fallen silent, or was a crash of static, would long outweigh what follows.
    if (!(latest > 0 && fall < 1e3)) {
        forget();
    } else {
        const imbalance_fit fit = fit_peaks(peaks(), d_estimate);
        follow(fit, power / d_frames);
        // In a pause between bursts the fit holds still, and that shows nothing.
        if (!fit.agreed && fall < 4) {
            follow(fit_steady_bands(), 0);
        }
        // However short the memory, the sums keep enough frames to judge by.
        fade(std::max(std::exp(-d_elapsed / d_memory), 0.25));
        align_windows();
    }
    d_fresh = 0;
    d_elapsed = 0;
}

//! The bands of one signal err together, so the fit is less sure than their number says.
//! Its steps from one judgement to the next show how much less.
imbalance_fit imbalance_meter::fit_steady_bands()
{
    const std::vector<witness> heard = bands();
    imbalance_fit fit = fit_bands(heard, d_estimate);
    const double fresh = static_cast<double>(d_fresh) / d_frames;
    if (fresh < 1) {
        const double step =
            std::hypot((fit.best.gain_db - d_band_fit.gain_db) * nepers_per_db,
                       fit.best.phase - d_band_fit.phase);
        d_jitter = jitter_kept * d_jitter + step * step * fit.certainty / (2 * fresh);
        d_steps = jitter_kept * d_steps + (fit.agreed ? 1 : 0);
    }
    d_band_fit = fit.best;
    if (d_steps <= 2) {
        return {};
    }
    const double doubt =
        std::max(d_jitter / d_steps, 1.0) + std::max(fit.scatter, 0.0) / 8;
    fit.agreed = fit.agreed && heard.size() >= fewest_bands;
    fit.improvement /= doubt;
    fit.retraction /= doubt;
    fit.certainty /= doubt;
    return fit;
}

//! \p one_sided_power is that of a frame if the fit is to peaks, and otherwise 0.
void imbalance_meter::follow(const imbalance_fit& fit, double one_sided_power)
{
    // Chance must move neither a balanced input nor a good estimate. The peaks of one
    // signal may all repeat the same accident, so one of them must be beyond it alone.
    const bool from_peaks = one_sided_power > 0;
    const bool significant =
        from_peaks ? fit.saving > beyond_chance &&
                         fit.improvement > std::min(10 + 2 * fit.backers, beyond_chance)
                   : fit.improvement > beyond_chance;
    const bool refines = d_certainty > 0 && fit.certainty > 0.9 * d_certainty;
    // The first frames of a signal may not show all that speaks against an estimate.
    const bool premature = d_disputed && d_hurry > 0 && fit.backers > 0 && !fit.agreed &&
                           from_peaks == (d_one_sided_power > 0);
    if (premature || fit.retraction > beyond_chance) {
        d_estimate = {};
        d_certainty = d_one_sided_power = 0;
        d_disputed = false;
    } else if (fit.agreed && (significant || refines)) {
        d_estimate = fit.best;
        d_certainty = significant ? fit.certainty : std::max(fit.certainty, d_certainty);
        d_one_sided_power = one_sided_power;
        d_disputed = significant ? !fit.unanimous : d_disputed;
        d_hurry = significant ? std::max(d_hurry, d_memory) : d_hurry;
    }
}

//! A strong signal that has gone would stay above the noise in the sums, and go on
//! voting, for a dozen time constants. So its bins are emptied.
void imbalance_meter::fade(double kept)
{
    for (std::size_t k = 0; k < bins; ++k) {
        const double share = d_quiet[k] > d_memory / 2 ? 0 : kept;
        d_sums.ii[k] *= share;
        d_sums.qq[k] *= share;
        d_sums.iq_re[k] *= share;
        d_sums.iq_im[k] *= share;
        d_sums.squares[k] *= share * share;
        d_power[k] *= share;
    }
    d_frames *= kept;
}

} // namespace gr::hilbert::kernel
