// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/demodulator.h"

#include <utility>

namespace gr::hilbert::kernel {
namespace {

constexpr float wanted_peak = 0.5F;
constexpr float limit = 0.99F;
constexpr float faintest = 5e-6F;      // -106 dBFS: the gain rises no further
constexpr float gate_step = 1.0F / 6;  // in a slice
constexpr double drift_corner_hz = 10; // of PM

std::vector<biquad> tone_filters(const reception& s, double audio_rate)
{
    std::vector<biquad> sections;
    if (s.own.detector == detection::frequency && s.deemphasis > 0) {
        sections.push_back(deemphasis_for(s.deemphasis * audio_rate));
    }
    const double low = s.low_cut.value_or(0) / audio_rate;
    const double high = s.high_cut.value_or(audio_rate) / audio_rate;
    if (!s.is_ssb() && low > 1e-6) {
        add_elliptic(sections, passing::above, low);
    }
    if (!s.is_ssb() && high < audio_band) {
        add_elliptic(sections, passing::below, high);
    }
    return sections;
}

} // namespace

demodulator_design::demodulator_design(const reception& asked,
                                       const receiver_config& config,
                                       std::size_t front_delay,
                                       std::size_t tile)
    : settings(asked),
      fixed(config),
      slices(config),
      channel(asked.filter),
      to_detector(front_delay + channel.delay()),
      audio_wait(round_up(to_detector, config.oversampling) - to_detector +
                 asked.lookahead() * slices.length),
      delay(to_detector + audio_wait),
      levelling(asked, slices),
      tone(tone_filters(asked, config.audio_rate))
{
    std::size_t filters_delay = 0;
    if (config.oversampling > 1) {
        const stage low_pass{ audio_taps(config), config.oversampling };
        decimator.emplace(low_pass, 1, tile);
        filters_delay += low_pass.taps.size() / 2;
    }
    if (asked.picks_sideband()) {
        const stage transformer{ sideband_taps(asked, config), 1 };
        hilbert.emplace(transformer, 1, tile);
        filters_delay += transformer.taps.size() / 2 * config.oversampling;
    }
    delay += filters_delay;
    const bool rings = !tone.empty() || asked.mode == receiver_mode::pm;
    tail = 9 + 2 * filters_delay / slices.length + (rings ? slices.count(0.015) : 0);

    double per_radian = 1;
    if (asked.own.detector == detection::frequency) {
        per_radian = slices.rate / (2 * M_PI * asked.deviation);
    }
    if (asked.is_voice_fm()) { // as loud at 1 kHz as the AGC makes the other modes
        per_radian *= wanted_peak * std::hypot(1, 2 * M_PI * 1000 * asked.deemphasis);
    }
    per_angle = static_cast<float>((config.invert ? -per_radian : per_radian) *
                                   radians_per_angle);
}

demodulator::demodulator(const demodulator_design& design,
                         const dial& tuning,
                         std::size_t number)
    : d_design(&design), d_dial(&tuning), d_number(number), d_tone(design.tone.size())
{
    const std::size_t each = design.audio_wait +
                             (design.decimator ? design.decimator->state_size() : 0) +
                             (design.hilbert ? design.hilbert->state_size() : 0);
    d_past.resize(design.hilbert ? 2 * each : each);
}

void demodulator::inherit(const demodulator& old)
{
    if (old.d_design->settings.mode == d_design->settings.mode) {
        d_inherited = old.d_agc.held();
    }
}

void demodulator::start_open()
{
    d_next = 0;
    d_gate = d_gate_limit = gate_open;
    if (d_design->settings.agc == agc_speed::off) {
        d_gains.fill(1);
        d_applied_gain = 1;
    }
}

// A pause between words leaves the gain as it was.
void demodulator::wake(std::uint64_t now)
{
    const demodulator_design& design = *d_design;
    const bool same_talker =
        !design.settings.has_carrier() && d_next != never &&
        now - d_next < design.levelling.pause * design.slices.length * 3 / 4;
    d_settling = d_settling || !same_talker;
    d_awake = 0;
    d_gate = d_gate_limit = gate_shut;
    d_gate_wait = design.settings.lookahead() + 1;
    d_applied_gain = 0;
    d_peaks = {};
    d_last_angle = simd::no_angle;
    d_drift = d_phase = 0;
    d_synchronous.reset();
    std::fill(d_past.begin(), d_past.end(), 0.0F);
    std::fill(d_tone.begin(), d_tone.end(), biquad_state{});
}

//! For each sample of a slice, the Hz by which the dial has moved since the station came.
//! Null stands for none.
const float* demodulator::drift(const input& in, std::size_t slice, scratch& memory)
{
    const std::size_t n = d_design->slices.length;
    const verdict& v = in.verdicts[slice];
    const std::uint64_t first = in.now + slice * n;
    // A sample's step of phase was taken just before it.
    const std::uint64_t late = d_design->to_detector + 1;
    const bool follows =
        v.signal && !v.settling && first > late && d_dial->moves_after(first - late);
    if (v.settling || (v.arrived && !d_synchronous)) {
        d_drift = 0;
    }
    if (!follows && d_drift == 0) {
        return nullptr;
    }
    float* hertz = memory.take(n);
    for (std::size_t i = 0; i < n; ++i) {
        if (const std::uint64_t time = first + i - late;
            follows && time % d_dial->step() == 0) {
            d_drift += d_dial->at(time) - d_dial->at(time - 1);
        }
        hertz[i] = static_cast<float>(d_drift);
    }
    return hertz;
}

//! What PM and synchronous AM do on top of the plain detectors.
void demodulator::detect_slice(const input& in,
                               std::size_t slice,
                               simd::outlets detected,
                               scratch& memory)
{
    const scratch::scope own(memory);
    const slicing& slices = d_design->slices;
    const std::size_t n = slices.length;
    float* x = detected[0] + slice * n;
    const float* hertz = drift(in, slice, memory);
    if (d_design->settings.mode == receiver_mode::pm) {
        const auto per_hertz =
            static_cast<float>(d_design->per_angle * 0x1p32 / slices.rate);
        for (std::size_t i = 0; hertz != nullptr && i < n; ++i) {
            x[i] += per_hertz * hertz[i];
        }
        return;
    }
    // Loops are slow to make, so those of many channels do not start all at once.
    if (in.verdicts[slice].settling) {
        d_synchronous.reset();
    } else if (!d_synchronous && d_awake >= d_number / 4) {
        d_synchronous = std::make_unique<synchronous_detector>(slices);
    }
    if (d_synchronous) {
        const planes z{ in.z.re + slice * n, in.z.im + slice * n };
        d_synchronous->detect(z, hertz, x, detected[1] + slice * n, memory);
    }
}

simd::outlets demodulator::detect(const input& in, scratch& memory)
{
    const std::size_t n = in.slices * d_design->slices.length;
    const detection kind = d_design->settings.own.detector;
    simd::outlets detected{ memory.take(n), nullptr };
    if (kind == detection::product) {
        std::copy_n(in.z.re, n, detected[0]);
    } else if (d_design->settings.is_am()) {
        d_loops->magnitudes(in.z, detected[0], n);
    } else {
        simd::angle* angles = memory.take<simd::angle>(max_lanes + n) + max_lanes;
        angles[-1] = d_last_angle;
        d_loops->arctangents(in.z, angles, n);
        d_loops->differences(angles, angles - 1, 0, d_design->per_angle, detected[0], n);
        d_last_angle = angles[n - 1];
    }
    if (kind == detection::synchronous) {
        detected[1] = memory.take(n);
        std::fill_n(detected[1], n, 0.0F);
    }
    return detected;
}

//! Keeps AM's mean on its carrier. Returns whether that has just leapt up, which the mean
//! cannot follow without a thump.
bool demodulator::follow_carrier(const verdict& v, const simd::summary& slice, float peak)
{
    const agc_rules& rules = d_design->levelling;
    if (d_mean_before_crash && !d_agc.in_crash()) {
        if (d_agc.crash_passed()) {
            d_mean = *d_mean_before_crash;
            if (d_synchronous) {
                d_synchronous->trust();
            }
        }
        d_mean_before_crash.reset();
    }
    d_faint = peak < d_mean.value() / 3 ? d_faint + 1 : 0;
    if (d_faint > rules.fade_wait) {
        d_mean.hurry(rules);
    }
    const float size =
        d_synchronous ? std::max(std::abs(slice.mean), peak / 2) : slice.mean;
    const bool leapt =
        !v.settling && size > 3 * std::max(d_mean.value(), d_agc.held() / 2);
    if (leapt) {
        d_mean_before_crash = d_mean_before_crash.value_or(d_mean);
        d_mean.restart();
        if (d_synchronous) {
            d_synchronous->distrust();
        }
    }
    return leapt;
}

float demodulator::gain_for(const verdict& v, float peak, float noise, float mean)
{
    const reception& s = d_design->settings;
    const std::size_t lookahead = s.lookahead();
    // The envelope of AM reaches twice its carrier, and only what passes that turns it
    // down. A jammer in the sideband that is left out may reach much further.
    peak *= !s.is_am() ? 1 : s.picks_sideband() ? 0.2F : 0.505F;
    d_peaks[d_awake % ring] = peak;
    float level = std::max(
        { d_agc.next(peak, noise, v.signal, d_design->levelling), mean, faintest });
    for (std::size_t back = 0; back <= lookahead; ++back) {
        level = std::max(level, d_peaks[(d_awake - back) % ring]);
    }
    return s.agc == agc_speed::off ? 1 : wanted_peak / level;
}

//! The gate shuts as soon as it is told to, which is a lookahead early. It opens only
//! when the slice that it was told of comes out. For a \p dip it ducks within two slices.
float demodulator::gate_for(float wanted, bool dip)
{
    wanted = dip ? std::min(wanted, gate_ducked) : wanted;
    if (wanted <= d_gate_limit || --d_gate_wait == 0) {
        d_gate_limit = wanted;
        d_gate_wait = d_design->settings.lookahead() + 1;
    }
    d_gate_hurries = d_gate > d_gate_limit && (dip || d_gate_hurries);
    d_gate = std::clamp(
        d_gate_limit, d_gate - (d_gate_hurries ? 0.5F : gate_step), d_gate + gate_step);
    return d_gate * d_gate * (3 - 2 * d_gate);
}

void demodulator::process(const input& in, float* audio, scratch& memory)
{
    const scratch::scope own(memory);
    const demodulator_design& design = *d_design;
    const reception& s = design.settings;
    const std::size_t length = design.slices.length;
    const std::size_t n = in.slices * length;
    if (in.now != d_next) {
        wake(in.now);
    }
    d_next = in.now + n;

    const simd::outlets detected = detect(in, memory);
    const bool has_agc = !s.has_carrier() || s.is_am();
    const bool has_mean = s.has_carrier() && s.mode != receiver_mode::fm;
    const bool by_slices = s.mode == receiver_mode::pm || s.mode == receiver_mode::sam;
    // A decoder gets all that comes, unless a squelch is set.
    const bool dips = in.verdicts[0].squelched || s.is_voice_fm() ||
                      (s.is_am() && s.agc != agc_speed::off);
    const std::size_t lookahead = s.lookahead();
    float* means = memory.take(in.slices + 1);
    float* gains = memory.take(in.slices + 1);
    float* ages = memory.take(in.slices);
    means[0] = d_applied_mean;
    gains[0] = d_applied_gain;
    for (std::size_t i = 0; i < in.slices; ++i) {
        const verdict& v = in.verdicts[i];
        float peak = in.peaks[i * in.spacing];
        if (v.spoiled) {
            std::fill_n(detected[0] + i * length, length, peak = 0);
        }
        if (by_slices) {
            detect_slice(in, i, detected, memory);
        }
        // A filter that starts rings, and lets its neighbours through. The gain forgets
        // that.
        const bool fresh = std::exchange(d_settling, v.settling) && !v.settling;
        if (fresh || v.collapsed) {
            d_agc.restart(std::exchange(d_inherited, 0));
            d_mean_before_crash.reset();
        }
        bool dip = v.collapsed;
        float mean = 0;
        if (has_mean) {
            simd::summary slice{};
            d_loops->radio.summarise(detected[0] + i * length, length, 1, &slice);
            if (v.settling || fresh || v.collapsed || (v.arrived && !s.is_am())) {
                d_mean.restart();
            } else if (s.is_am()) {
                dip = follow_carrier(v, slice, peak);
            }
            mean = d_mean.next(slice, design.levelling);
            ages[i] = d_mean.age();
        }
        d_means[d_awake % ring] = mean;
        if (d_gate == gate_shut || d_gate < d_gate_limit) {
            d_means.fill(mean); // a young mean gains much from the lookahead
        }
        d_gains[d_awake % ring] = has_agc ? gain_for(v, peak, in.noise[i], mean) : 1;
        // The gain is the mean of those wanted since this slice of audio came in. Each of
        // them allows for it, so their mean does too.
        float gain = 0;
        for (std::size_t back = 0; back < lookahead; ++back) {
            gain += d_gains[(d_awake - back) % ring];
        }
        means[i + 1] = d_means[(++d_awake - lookahead) % ring];
        gains[i + 1] = gain / static_cast<float>(lookahead) *
                       gate_for(v.gate, (dip && dips) || v.spoiled);
    }
    d_applied_mean = means[in.slices];
    d_applied_gain = gains[in.slices];

    simd::outlets levelled{};
    for (std::size_t part = 0; part < (design.hilbert ? 2U : 1U); ++part) {
        float* past = d_past.data() + part * d_past.size() / 2;
        levelled[part] = design.decimator || design.hilbert ? memory.take(n) : audio;
        const float* delayed = joined(past, design.audio_wait, detected[part], n, memory);
        d_loops->radio.level(delayed, means, gains, length, in.slices, levelled[part]);
        std::fill_n(means, in.slices + 1, 0.0F); // the imaginary part has no carrier
    }
    if (s.mode == receiver_mode::pm) {
        integrate(levelled[0], gains, ages, in.slices);
    }
    finish(in, levelled, audio, memory);
}

//! From PM's steps to its phase, less any drift. A gate that shuts takes the sum so far
//! down with it, which would otherwise stay as a thump.
void demodulator::integrate(float* x,
                            const float* gains,
                            const float* ages,
                            std::size_t slices)
{
    const std::size_t length = d_design->slices.length;
    const double slowest = std::exp(-2 * M_PI * drift_corner_hz / d_design->slices.rate);
    for (std::size_t i = 0; i < slices; ++i, x += length) {
        // A young mean still holds modulation, so the sum forgets within a part of its
        // age. What a shutting gate lets out is older than that mean.
        const double memory = ages[i] * static_cast<double>(length) / 10;
        const double fall = (gains[i] - gains[i + 1]) / static_cast<double>(length);
        const double pole = fall > 0 ? slowest : std::min(slowest, memory / (memory + 1));
        for (std::size_t k = 0; k < length; ++k) {
            d_phase = pole * d_phase + x[k];
            x[k] = static_cast<float>(d_phase);
            if (fall > 0) {
                d_phase *= 1 - fall / (gains[i] - fall * static_cast<double>(k));
            }
        }
    }
}

void demodulator::finish(const input& in,
                         simd::outlets levelled,
                         float* audio,
                         scratch& memory)
{
    const demodulator_design& design = *d_design;
    const reception& s = design.settings;
    const std::size_t n = in.slices * design.slices.length;
    const std::size_t each = design.slices.audio;
    for (std::size_t part = 0; design.decimator && part < (design.hilbert ? 2U : 1U);
         ++part) {
        float* past = d_past.data() + part * d_past.size() / 2 + design.audio_wait;
        design.decimator->apply(
            past, 0, levelled[part], n, design.hilbert ? levelled[part] : audio, memory);
    }
    if (design.hilbert) {
        pick_sideband(levelled, in.slices, audio, memory);
    }
    if (!design.tone.empty()) {
        filter(design.tone, d_tone.data(), audio, in.slices * each);
    }
    if (s.is_voice_fm() || (s.agc != agc_speed::off && (!s.has_carrier() || s.is_am()))) {
        d_loops->radio.limit(audio, in.slices * each, limit);
    }
    // What still rings in the last slice before a sleep fades out.
    for (std::size_t i = 0; i < in.slices; ++i) {
        for (std::size_t k = 0; in.verdicts[i].awake_for == 1 && k < each; ++k) {
            audio[i * each + k] *=
                1 - static_cast<float>(k + 1) / static_cast<float>(each);
        }
    }
}

void demodulator::pick_sideband(simd::outlets parts,
                                std::size_t slices,
                                float* audio,
                                scratch& memory)
{
    const demodulator_design& design = *d_design;
    const std::size_t each = design.slices.audio;
    const std::size_t kept = design.hilbert->state_size();
    float* middle = d_past.data() + d_past.size() / 2;
    const float* real = joined(middle - kept, kept / 2, parts[0], slices * each, memory);
    float* transformed = parts[1];
    design.hilbert->apply(middle + d_past.size() / 2 - kept,
                          0,
                          parts[1],
                          slices * each,
                          transformed,
                          memory);

    const sam_sideband side = design.settings.sideband;
    const float stated = (side == sam_sideband::upper) != design.fixed.invert ? 1 : -1;
    for (std::size_t i = 0; i < slices * each; i += each) {
        const bool chooses = side == sam_sideband::automatic;
        const float from = chooses ? d_chooser.value() : stated;
        const float to =
            chooses ? d_chooser.next(real + i, transformed + i, design.slices) : stated;
        for (std::size_t k = 0; k < each; ++k) {
            const float share =
                from + (to - from) * static_cast<float>(k) / static_cast<float>(each);
            audio[i + k] = real[i + k] - share * transformed[i + k];
        }
    }
}

} // namespace gr::hilbert::kernel
