// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/receiver_voice.h"

#include <limits>
#include <utility>

namespace gr::hilbert::kernel {
namespace {

using mode = receiver_mode;

constexpr float wanted_peak = 0.5F;
constexpr float ceiling = 0.9F;   // leaves room for the audio filter to overshoot
constexpr float faintest = 5e-6F; // -106 dBFS: the gain rises no further
constexpr double drift_corner_hz = 10;
constexpr double integrator_gain =
    0x1p24; // so high that its section's zero has no effect

//! Its gain is that of 1/(1 + s*tau) at 0 Hz and at a quarter of the rate, once it is
//! multiplied by the second value.
std::pair<recursion, double> deemphasis_for(double tau_samples)
{
    const double pole = std::exp(-1 / std::max(tau_samples, 0.01));
    const double analogue = 1 / (1 + std::pow(M_PI / 2 * tau_samples, 2));
    // (1 + zero^2)/(1 + zero)^2 must have this value.
    const double share =
        std::clamp(analogue * (1 + pole * pole) / std::pow(1 - pole, 2), 0.5, 1 - 1e-6);
    const double zero = (share - std::sqrt(2 * share - 1)) / (1 - share);
    return { { -1 / zero, pole }, -(1 - pole) * zero / (1 + zero) };
}

} // namespace

voice_kit::voice_kit(const reception& asked,
                     const receiver_config& config,
                     const fader& shared,
                     std::size_t front_delay,
                     std::size_t other_delay)
    : settings(asked),
      invert(config.invert),
      fades(shared),
      steps(detector_rate(config)),
      filter(channel_taps(asked.filter), shared.tile, shared.channels),
      filled(2 * (filter.delay() + front_delay) + steps.block),
      held_back(round_up(other_delay + filter.delay() + steps.lookahead * steps.block,
                         config.oversampling) -
                other_delay - filter.delay()),
      into_channel(-step_for((asked.span.low + asked.span.high) / 2, 2 * steps.rate)),
      into_audio(asked.mode == mode::cw
                     ? step_for(invert ? -asked.pitch : asked.pitch, steps.rate)
                     : -2 * into_channel),
      mixer(2 * shared.tile),
      envelope(shared.tile),
      detected(shared.tile),
      audio(shared.tile),
      power(shared.tile),
      angles(max_lanes + shared.tile),
      pairs(steps.block),
      carrier(steps.block)
{
}

receiver_voice::receiver_voice(std::shared_ptr<voice_kit> kit, const receiver_voice* old)
    : d_kit(std::move(kit)),
      d_lines(d_kit->filter.blank()),
      d_waiting(d_kit->held_back, 1, d_kit->fades.tile),
      d_mean(d_kit->steps,
             d_kit->settings.agc == agc_speed::fast && d_kit->settings.mode != mode::pm
                 ? 8
                 : 4),
      d_peak(d_kit->steps, d_kit->settings.agc)
{
    const reception& s = d_kit->settings;
    const double rate = d_kit->steps.rate;
    if (s.agc == agc_speed::off && s.mode != mode::pm) {
        d_applied.gain = 1;
    }
    d_controls.assign(d_kit->steps.lookahead, d_applied);
    double per_radian = 0;
    if (s.mode == mode::sam) {
        d_loop = std::make_unique<pll<complex>>(
            rate,
            loop_settings{
                0, std::min(30.0, rate / 20), std::min(550.0, rate / 4), 0.707 });
    } else if (s.mode == mode::pm) {
        d_tilt.emplace(
            std::vector<recursion>{
                { integrator_gain, std::exp(-2 * M_PI * drift_corner_hz / rate) } },
            1);
        per_radian = 1 / integrator_gain;
    } else if (s.mode == mode::fm) {
        per_radian = rate / (2 * M_PI * s.deviation);
        if (s.deemphasis > 0) {
            const auto [tilt, gain] = deemphasis_for(s.deemphasis * rate);
            d_tilt.emplace(std::vector{ tilt }, 1);
            per_radian *= gain;
        }
    }
    d_step_scale = static_cast<float>((d_kit->invert ? -per_radian : per_radian) *
                                      radians_per_angle);
    if (old != nullptr && old->d_kit->settings.mode == s.mode) {
        d_inherited = old->d_peak.value();
    }
}

std::size_t receiver_voice::warm_up() const
{
    const reception& s = d_kit->settings;
    const double settling = s.mode == mode::pm          ? 0.1
                            : s.is(mode::am, mode::sam) ? 0.03
                            : s.mode == mode::fm        ? 5 * s.deemphasis
                                                        : 0;
    return d_kit->filled + d_kit->held_back +
           d_kit->steps.block * d_kit->steps.blocks(settling);
}

planes receiver_voice::mixed(planes z, turns step, std::uint64_t index, std::size_t n)
{
    oscillator& mixer = d_kit->mixer;
    mixer.step = step;
    mixer.phase = step * index;
    return mixer.rotate(z, mixer.angles(n), n);
}

const float* receiver_voice::detect_steps(planes z, std::size_t n)
{
    simd::angle* angles = d_kit->angles.data() + max_lanes;
    angles[-1] = d_last_angle;
    d_loops->arctangents(z, angles, n);
    d_loops->differences(angles, angles - 1, 0, d_step_scale, d_kit->detected.data(), n);
    d_last_angle = *(angles + n - 1);
    return d_kit->detected.data();
}

//! One block. Until the loop has locked, the envelope is the better guess.
void receiver_voice::detect_synchronously(planes z, std::size_t first)
{
    voice_kit& kit = *d_kit;
    const std::size_t n = kit.steps.block;
    z = { z.re + first, z.im + first };
    write(*d_loops, z, kit.pairs.data(), n);
    d_loop->process(kit.pairs.data(), n, kit.carrier.data());
    // The output planes are free until the block is levelled.
    float* re = kit.audio.data();
    float* im = kit.power.data();
    d_loops->f32.split(reinterpret_cast<const float*>(kit.carrier.data()), re, im, n);
    d_loops->alternate(im, -1, -1, im, n);
    d_loops->rotate(z, { re, im }, 1, re, im, n);

    const float* envelope = kit.envelope.data() + first;
    float* out = kit.detected.data() + first;
    const float* curve = kit.fades.curve.data();
    const bool trusted = d_loop->locked() && d_distrust == 0;
    d_distrust -= d_distrust > 0 ? 1 : 0;
    if (d_synchrony == (trusted ? kit.fades.length : 0)) {
        std::copy_n(trusted ? re : envelope, n, out);
    } else if (trusted) {
        d_loops->radio.crossfade(envelope, re, curve + d_synchrony, out, n);
        d_synchrony += n;
    } else {
        d_loops->radio.crossfade(
            re, envelope, curve + kit.fades.length - d_synchrony, out, n);
        d_synchrony -= n;
    }
}

const float* receiver_voice::detect(planes z, std::size_t n, std::uint64_t now)
{
    voice_kit& kit = *d_kit;
    const reception& s = kit.settings;
    switch (s.mode) {
    case mode::am:
        return kit.envelope.data();
    case mode::sam:
        for (std::size_t first = 0; first < n; first += kit.steps.block) {
            detect_synchronously(z, first);
        }
        return kit.detected.data();
    case mode::fm:
    case mode::pm:
        return detect_steps(z, n);
    default:
        return mixed(z, kit.into_audio, now - kit.filter.delay(), n).re;
    }
}

//! A carrier that comes or goes is not waited for.
float receiver_voice::track_carrier(const simd::summary& envelope,
                                    const simd::summary& detected)
{
    d_faint = envelope.peak < d_mean.value() / 3 ? d_faint + 1 : 0;
    if (envelope.mean > 3 * std::max(d_mean.value(), d_peak.value() / 4)) {
        d_mean.restart();
        distrust_carrier();
    } else if (d_faint > d_kit->steps.blocks(0.02)) {
        d_mean.hurry();
    }
    return d_mean.next(detected);
}

receiver_voice::control receiver_voice::steer(const simd::summary& envelope,
                                              const float* detected)
{
    const reception& s = d_kit->settings;
    const std::size_t block = d_kit->steps.block;
    if (!std::isfinite(envelope.power)) {
        d_mean.restart();
        d_peak.restart();
        return { 0, 0 };
    }
    if (d_age * block < d_kit->filled) {
        d_mean.restart();
    } else if (d_age == d_kit->fades.rounded(d_kit->filled) / block + d_controls.size()) {
        // A filter that starts rings, and lets its neighbours through. The gain forgets
        // that.
        float peak = d_inherited;
        for (const control& recent : d_controls) {
            peak = std::max(peak, recent.peak);
        }
        d_peak.restart(peak);
    }
    if (s.mode == mode::fm) {
        return { 0, 1 };
    }
    if (s.mode == mode::pm) {
        // The integrator would long remember what came before the mistuning was known.
        const bool known =
            d_age * block >= d_kit->filled + 2 * d_kit->steps.lookahead * block;
        return { d_mean.next(d_loops->radio.summarise(detected, block)),
                 known ? 1.0F : 0.0F };
    }
    const bool has_carrier = s.is(mode::am, mode::sam);
    const float mean =
        has_carrier ? track_carrier(envelope,
                                    s.mode == mode::am
                                        ? envelope
                                        : d_loops->radio.summarise(detected, block))
                    : 0;
    // The envelope of AM reaches twice its carrier. Only what passes that is limited.
    const float level =
        std::max(mean, (has_carrier ? 0.505F : 1) * d_peak.next(envelope.peak));
    return { mean,
             s.agc == agc_speed::off ? 1 : wanted_peak / std::max(level, faintest),
             envelope.peak };
}

planes receiver_voice::process(planes z, std::size_t n, std::uint64_t now)
{
    voice_kit& kit = *d_kit;
    const reception& s = kit.settings;
    float* audio = kit.audio.data();
    if (n == 0) {
        return { audio, audio };
    }
    if (kit.into_channel != 0) {
        z = mixed(z, kit.into_channel, 2 * now, 2 * n);
    }
    z = kit.filter.outputs(d_lines, z, n);
    d_loops->magnitudes(z, kit.envelope.data(), n);
    const float* detected = detect(z, n, now);
    d_waiting.push_plane(detected, n);

    const std::size_t block = kit.steps.block;
    const std::size_t ring = d_controls.size();
    const bool levelled = s.agc != agc_speed::off && !s.is(mode::fm, mode::pm);
    const float limit = levelled ? ceiling : std::numeric_limits<float>::max();
    for (std::size_t first = 0; first < n; first += block) {
        const simd::summary envelope =
            d_loops->radio.summarise(kit.envelope.data() + first, block);
        kit.power.data()[first] = envelope.power;
        d_controls[d_age % ring] = steer(envelope, detected + first);
        // The gain is the mean of those wanted since this block of audio came in. Each of
        // them allows for it, so their mean does too.
        control next{ d_controls[++d_age % ring].mean, 0 };
        for (const control& wanted : d_controls) {
            next.gain += wanted.gain;
        }
        next.gain /= static_cast<float>(ring);
        d_loops->radio.level(d_waiting.origin() + first - kit.held_back,
                             { d_applied.mean, next.mean },
                             { d_applied.gain, next.gain },
                             limit,
                             audio + first,
                             block);
        d_applied = next;
    }
    return { d_tilt ? d_tilt->apply(audio, n) : audio, kit.power.data() };
}

} // namespace gr::hilbert::kernel
