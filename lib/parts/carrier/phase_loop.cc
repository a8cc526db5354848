// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/carrier/phase_loop.h"

#include <cfloat>

namespace gr::hilbert::kernel {
namespace {

constexpr double steps_per_look = 100; // at least; a look takes 1/bandwidth
constexpr double longest_step = 0x1p32;

// Corners of the poles, in loop bandwidths.
constexpr double low_pass_corner = 3.5;
constexpr double calming_corner = 3;

// A step this far above the mean level is a new signal: the mean starts again.
constexpr double surge = 4;
constexpr double level_steps = 256;

// The input's level, in amplitudes of the carrier.
constexpr double crowded_above = 2;
constexpr double clear_below = 1.5;

// To hold a carrier at the very end of the range, an engaged loop must be able to pass
// it: by this many turns in all, and with its integrator by this many bandwidths.
constexpr double spare_turns = 0.75;
constexpr double spare_bandwidths = 0.25;

// In lock the search only guards against sidebands, and can mostly rest.
constexpr std::size_t idle_frames_in_lock = 7;

double pole_share(double corner) { return -std::expm1(-2 * M_PI * corner); }

} // namespace

void phase_loop::restart(const loop_settings& settings, std::size_t delay)
{
    d_mixer = {};
    d_state = {};
    d_detector = {};
    apply(settings);
    d_search.restart();
    d_mixer.phase = -d_tuning.centre_step * delay;
}

void phase_loop::apply(const loop_settings& settings)
{
    const double bandwidth = settings.loop_bandwidth / d_samp_rate;
    const double zeta = settings.damping;
    const double step =
        std::clamp(std::floor(d_samp_rate / (steps_per_look * settings.loop_bandwidth)),
                   1.0,
                   longest_step);
    const auto gains_for = [=](double width) {
        // The bilinear transform of the analogue loop; theta is half its natural
        // frequency.
        const double theta = width * step / (zeta + 1 / (4 * zeta));
        const double scale = 2 / (M_PI * step * (1 + 2 * zeta * theta + theta * theta));
        return gains{ scale * (zeta * theta), scale * theta * theta };
    };
    // The filter's lag widens the loop, to first order by this much.
    const double low_pass = pole_share(low_pass_corner * bandwidth);
    const double lag = 3 * (1 - low_pass) / low_pass;
    const double widening = 1 + bandwidth * lag * (1.5 + 2.5 / (1 + 4 * zeta * zeta));

    const double frequency = d_tuning.range.centre + d_state.offset;
    const double reach = std::max(std::abs(d_state.offset) - d_tuning.range.limit, 0.0);
    d_tuning = { { settings.center_freq / d_samp_rate,
                   settings.max_offset / d_samp_rate,
                   bandwidth },
                 step_for(settings.center_freq, d_samp_rate),
                 static_cast<std::int64_t>(step),
                 std::llround(std::min(1 / (bandwidth * step), longest_step)),
                 low_pass,
                 pole_share(calming_corner * bandwidth * step),
                 gains_for(bandwidth),
                 gains_for(bandwidth / widening) };
    d_search.aim(d_tuning.range);

    // A carrier that was being followed stays in hand if the new range holds it.
    const double offset = frequency - d_tuning.range.centre;
    d_state.engaged = d_state.engaged && std::abs(offset) - d_tuning.range.limit <= reach;
    d_state.offset = d_state.engaged ? offset : 0;
    d_mixer.increment = increment_for(d_state.offset);
}

void phase_loop::follow(simd::angle* angles,
                        const float* magnitudes,
                        std::size_t n,
                        float* error,
                        float* freq)
{
    d_search.take(angles, magnitudes, n);
    track(angles, magnitudes, n, error, freq);
    if (d_search.missing() == 0) {
        acquire();
    }
}

void phase_loop::track(simd::angle* angles,
                       const float* magnitudes,
                       std::size_t n,
                       float* error,
                       float* freq)
{
    const phasor_table& phasor = phasor_table::shared();
    const double share = d_tuning.low_pass;
    const double kept = 1 - share;
    mixer m = d_mixer; // a local copy stays in registers

    for (std::size_t i = 0; i < n; ++i) {
        const double magnitude = usable(magnitudes[i]);
        const simd::angle miss =
            to_angle((static_cast<turns>(angles[i]) << 32U) - m.phase);
        const double_pair z = magnitude * phasor(miss);
        angles[i] = to_angle(m.phase);
        m.poles[0] = kept * m.poles[0] + share * z;
        m.poles[1] = kept * m.poles[1] + share * m.poles[0];
        m.poles[2] = kept * m.poles[2] + share * m.poles[1];
        m.look_sum += m.poles[2];
        m.quadrature_sum += z[1];
        m.magnitude_sum += magnitude;

        if (++m.summed >= d_tuning.step) {
            const auto samples = static_cast<double>(m.summed);
            const double per_sample = 1 / samples;
            const double offset = steer(phase_error(m, per_sample), samples, per_sample);
            m.increment = increment_for(offset);
            observe(m, offset);
            m.quadrature_sum = m.magnitude_sum = 0;
            m.summed = 0;
            if (d_state.steps >= d_tuning.look) {
                d_mixer = m;
                judge();
                m = d_mixer;
            }
        }
        m.phase += m.increment;
        if (error != nullptr) {
            error[i] = magnitude > 0 ? static_cast<float>(radians_per_angle * miss) : 0;
        }
        if (freq != nullptr) {
            freq[i] = frequency();
        }
    }
    d_mixer = m;
}

//! In radians, over the step that has just ended.
inline double phase_loop::phase_error(const mixer& sums, double per_sample)
{
    if (sums.magnitude_sum == 0) {
        return 0;
    }
    state& s = d_state;
    const double magnitude = sums.magnitude_sum * per_sample;
    s.averaged = magnitude > surge * s.level ? 1 : s.averaged + 1;
    s.level += (magnitude - s.level) *
               (s.averaged < level_steps ? 1 / s.averaged : 1 / level_steps);

    const double carrier = s.engaged ? d_detector.amplitude() : s.level;
    s.crowded = s.level > carrier * (s.crowded ? clear_below : crowded_above);
    // Once engaged, the error is turned over with the carrier of overmodulated AM, which
    // would otherwise push the loop away.
    if (!s.crowded) {
        const double error = sums.quadrature_sum * (per_sample / carrier);
        return s.engaged && sums.poles[0][0] < 0 ? -error : error;
    }
    // The carrier's amplitude is measured slowly; a sudden rise must not upset the loop.
    const double_pair smooth = sums.poles[2];
    const double risen = (std::abs(smooth[0]) + std::abs(smooth[1])) / surge;
    const double error = smooth[1] / std::max({ carrier, risen, DBL_MIN });
    return s.engaged && smooth[0] < 0 ? -error : error;
}

//! The loop filter. Gives the oscillator's offset for the next step.
inline double phase_loop::steer(double error, double samples, double per_sample)
{
    state& s = d_state;
    const gains g = s.crowded ? d_tuning.crowded : d_tuning.plain;
    const double limit = d_tuning.range.limit;
    const double wanted = s.offset + (g.alpha + g.beta) * error;
    s.offset += g.beta * error;
    if (std::max(std::abs(wanted), std::abs(s.offset)) <= limit &&
        s.ahead + s.behind == 0) {
        return wanted;
    }
    const double spare = s.engaged ? spare_turns : 0;
    const double reach =
        limit + (s.engaged ? spare_bandwidths * d_tuning.range.bandwidth : 0);
    const double offset =
        std::clamp(wanted,
                   -limit - std::max(spare - s.behind, 0.0) * per_sample,
                   limit + std::max(spare - s.ahead, 0.0) * per_sample);
    s.offset = std::clamp(s.offset, -reach, reach);
    s.ahead = std::max(s.ahead + (offset - limit) * samples, 0.0);
    s.behind = std::max(s.behind - (offset + limit) * samples, 0.0);
    return offset;
}

//! Adds a step to the detector's next look.
inline void phase_loop::observe(const mixer& sums, double offset)
{
    state& s = d_state;
    s.calm[0] += d_tuning.calming * (sums.poles[2][1] - s.calm[0]);
    s.calm[1] += d_tuning.calming * (s.calm[0] - s.calm[1]);
    s.calm_power_sum += s.calm[1] * s.calm[1];
    s.travel_sum += s.travel;
    s.travel += (d_tuning.range.centre + offset) * static_cast<double>(sums.summed);
    s.samples += sums.summed;
    ++s.steps;
}

//! Hands the detector a complete look.
void phase_loop::judge()
{
    state& s = d_state;
    mixer& sums = d_mixer;
    const double_pair mean = sums.look_sum / static_cast<double>(s.samples);
    const bool was_locked = locked();
    const auto steps = static_cast<double>(s.steps);
    const bool inverted = d_detector.judge(
        { { mean[0], mean[1] }, s.calm_power_sum / steps, s.travel_sum / steps },
        s.engaged);
    if (inverted) {
        sums.phase += half_turn;
        sums.poles = { -sums.poles[0], -sums.poles[1], -sums.poles[2] };
    }
    d_lock_changes += locked() != was_locked ? 1 : 0;
    sums.look_sum = double_pair{};
    s.calm_power_sum = s.travel_sum = 0;
    s.travel -= std::floor(s.travel);
    s.steps = s.samples = 0;
}

//! Acts on a frame of the search.
void phase_loop::acquire()
{
    using line = carrier_search::line;
    state& s = d_state;
    const std::vector<line> lines = d_search.lines();
    const auto followed = [&](const line& candidate) {
        return std::abs(candidate.offset - s.offset) < d_tuning.range.bandwidth;
    };
    const auto carrier =
        std::find_if(lines.begin(), lines.end(), [](const line& candidate) {
            return candidate.inside && !candidate.sideband;
        });
    const auto held = std::find_if(lines.begin(), lines.end(), followed);
    const bool was_locked = locked();
    if (locked() && held != lines.end() && held->sideband) {
        d_detector.disown();
    }
    if (!locked() || !s.engaged) {
        const bool found = carrier != lines.end();
        if (found && !(s.engaged && followed(*carrier) && d_detector.in_phase())) {
            d_detector.expect(carrier->amplitude);
            s.ahead = s.behind = 0;
        }
        if (found && !followed(*carrier)) {
            d_detector.disown();
        }
        if (found && !(followed(*carrier) && d_detector.in_phase())) {
            s.offset = carrier->offset;
        }
        s.engaged = found;
    }
    d_lock_changes += locked() != was_locked ? 1 : 0;
    d_search.restart(locked() && s.engaged ? idle_frames_in_lock : 0);
}

inline turns phase_loop::increment_for(double offset) const
{
    // In two moves, because the offset may pass half a turn.
    return d_tuning.centre_step +
           (static_cast<turns>(static_cast<std::int64_t>(offset * 0x1p62)) << 2U);
}

inline float phase_loop::frequency() const
{
    const auto& range = d_tuning.range;
    return static_cast<float>(
        (range.centre + std::clamp(d_state.offset, -range.limit, range.limit)) *
        d_samp_rate);
}

} // namespace gr::hilbert::kernel
