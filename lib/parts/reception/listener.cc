// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/reception/listener.h"

namespace gr::hilbert::kernel {

listener_design::listener_design(const reception& asked,
                                 const receiver_config& config,
                                 std::size_t front_delay,
                                 std::size_t group_width,
                                 std::size_t tile)
    : audio(asked, config, front_delay, tile),
      width(group_width),
      filter(audio.channel.stages(), width, 2 * tile),
      probe(asked.filter, audio.slices),
      watching(asked, audio.slices, audio.tail),
      into_channel(
          -step_for((asked.span.low + asked.span.high) / 2, 2 * audio.slices.rate)),
      into_audio(
          asked.mode == receiver_mode::cw
              ? step_for(config.invert ? -asked.pitch : asked.pitch, audio.slices.rate)
              : -2 * into_channel)
{
}

listener::listener(std::shared_ptr<const listener_design> design,
                   const squelch_thresholds& thresholds,
                   receiver_channel* channels,
                   std::size_t first,
                   std::size_t count,
                   const listener* old)
    : d_design(std::move(design)),
      d_thresholds(&thresholds),
      d_channels(channels + first),
      d_past(d_design->filter.blank()),
      d_frame(2 * noise_probe::points * d_loops->lanes)
{
    const reception& s = d_design->audio.settings;
    d_lanes.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        const dial& tuning = d_channels[i].tuning;
        lane_state& lane = d_lanes.emplace_back(
            lane_state{ {}, { d_design->audio, tuning, first + i } });
        if (old != nullptr) {
            lane.watch = old->d_lanes[i].watch;
            lane.watch.floor.scale(static_cast<float>(
                s.bandwidth / old->d_design->audio.settings.bandwidth));
            lane.sound.inherit(old->d_lanes[i].sound);
        } else if (!s.has_carrier() && !thresholds.enabled && tuning.gaps().empty()) {
            lane.sound.start_open();
        }
    }
}

std::size_t listener::warm_up() const
{
    const demodulator_design& design = d_design->audio;
    const reception& s = design.settings;
    const double settling = s.mode == receiver_mode::pm ? 0.1
                            : s.is_am()                 ? 0.03
                                                        : 0.01 + 5 * s.deemphasis;
    const std::size_t slices =
        design.slices.count(settling) + s.lookahead() + design.tail;
    return 2 * design.to_detector + slices * design.slices.length;
}

planes listener::mixed(planes z,
                       turns step,
                       std::uint64_t index,
                       std::size_t n,
                       bool real,
                       scratch& memory) const
{
    const simd::outlets to{ memory.take(n * d_design->width),
                            real ? nullptr : memory.take(n * d_design->width) };
    const scratch::scope own(memory);
    auto* angles = memory.take<simd::angle>(n);
    float* cosines = memory.take(n);
    float* sines = memory.take(n);
    d_loops->ramp(step * index, step, angles, n);
    d_loops->cos_sin(angles, cosines, sines, n);
    d_loops->radio.rotate_rows(z, d_design->width, { cosines, sines }, n, to);
    return { to[0], to[1] };
}

//! Gathers frames, and returns how many it has completed.
std::size_t listener::read_noise(
    planes z, std::size_t n, std::uint64_t now, reading* readings, scratch& memory)
{
    const noise_probe& probe = d_design->probe;
    const std::size_t width = d_design->width;
    const std::size_t lanes = d_loops->lanes;
    if (d_frame_at + d_frame_points * probe.stride < now) { // the group was skipped
        d_frame_at = now;
        d_frame_points = 0;
    }
    std::size_t count = 0;
    for (std::uint64_t at = 0;
         (at = d_frame_at + d_frame_points * probe.stride - now) < n;) {
        float* row = &d_frame[2 * d_frame_points * lanes];
        std::copy_n(z.re + at * width, width, row);
        std::copy_n(z.im + at * width, width, row + lanes);
        if (++d_frame_points == noise_probe::points) {
            reading& made = readings[count++];
            made.slice = static_cast<std::size_t>(at / d_design->audio.slices.length);
            made.from = d_frame_at;
            probe.read(d_frame.data(), d_lanes.size(), made.noise.data(), memory);
            d_frame_at += probe.pause_after(d_frames++);
            d_frame_points = 0;
        }
    }
    return count;
}

//! Runs one lane's squelch. Returns whether the channel was ever awake.
bool listener::watch(std::size_t lane,
                     const float* powers,
                     const reading* readings,
                     std::uint64_t now,
                     std::size_t slices,
                     verdict* verdicts,
                     float* noise)
{
    const demodulator_design& design = d_design->audio;
    const std::size_t length = design.slices.length;
    const std::size_t delay = design.to_detector;
    // A jump rings through the whole filter. A detector would make a click of all that,
    // but in SSB and CW only its middle is loud.
    const bool has_carrier = design.settings.has_carrier();
    const std::size_t loud = has_carrier ? delay : std::min(delay, 4 * length);
    const std::size_t early =
        (7 - design.settings.lookahead()) * length; // for the gate to shut
    lane_state& own = d_lanes[lane];
    receiver_channel& channel = d_channels[lane];
    bool awake = false;
    for (std::size_t i = 0; i < slices; ++i, now += length) {
        bool settling = now < d_filled;
        bool muted = settling && has_carrier;
        for (const dial::gap& gap : channel.tuning.gaps()) {
            const std::uint64_t until = std::min(gap.until, never / 2);
            if (now + early + loud >= gap.from + delay &&
                now < until + 2 * delay + length) {
                settling = true;
                muted = muted || now < until + delay + loud;
                own.watch.forget_station();
            }
        }
        own.settled = settling ? now + length : own.settled;
        for (; readings->slice == i; ++readings) {
            if (readings->from >= own.settled && readings->noise[lane] > 0) {
                own.watch.floor.add(readings->noise[lane]);
            }
        }
        verdicts[i] = own.watch.next(powers[i * d_design->width],
                                     settling,
                                     muted,
                                     d_design->watching,
                                     *d_thresholds);
        noise[i] = own.watch.floor.amplitude();
        awake = awake || verdicts[i].awake_for > 0;
    }
    const std::uint64_t first = now / length - slices;
    for (std::size_t i = 0; awake && i < slices; ++i) {
        if (first + i >= channel.first_slice && verdicts[i].awake_for > 0) {
            channel.awake[first + i - channel.first_slice] = 1;
        }
    }
    return awake;
}

planes listener::process(planes z, std::size_t n, std::uint64_t now, scratch& memory)
{
    const listener_design& design = *d_design;
    const slicing& timing = design.audio.slices;
    const std::size_t width = design.width;
    const std::size_t slices = n / timing.length;
    const std::size_t outputs = slices * timing.audio;
    float* rows = memory.take(outputs * width);
    const scratch::scope own(memory);
    if (d_filled == never) {
        d_filled = d_frame_at = now + 2 * design.audio.to_detector + timing.length;
        d_frame_at = round_up(d_frame_at, timing.length);
    }

    if (design.into_channel != 0) {
        z = mixed(z, design.into_channel, 2 * now, 2 * n, false, memory);
    }
    z = design.filter.apply(d_past, 0, z, 2 * n, memory);
    float* powers = memory.take(slices * width);
    float* peaks = memory.take(slices * width);
    d_loops->radio.measure(z, width, timing.length, slices, { powers, peaks });
    auto* readings = memory.take<reading>(n / noise_probe::points + 2);
    readings[read_noise(z, n, now, readings, memory)].slice = slices;

    auto* verdicts = memory.take<verdict>(slices);
    float* noise = memory.take(slices);
    float* audio = width > 1 ? memory.take(outputs * width) : rows;
    std::optional<planes> apart; // the lanes, each as planes of its own
    for (std::size_t lane = 0; lane < d_lanes.size(); ++lane) {
        float* out = audio + lane * outputs;
        const bool awake =
            watch(lane, powers + lane, readings, now, slices, verdicts, noise);
        if (awake && !apart) {
            apart = take_apart(z, n, now, memory);
        }
        for (std::size_t first = 0, end = 0; first < slices; first = end) {
            const bool runs = verdicts[first].awake_for > 0;
            while (end < slices && (verdicts[end].awake_for > 0) == runs) {
                ++end;
            }
            const std::size_t at = lane * n + first * timing.length;
            if (runs && apart) {
                d_lanes[lane].sound.process({ { apart->re + at, apart->im + at },
                                              verdicts + first,
                                              peaks + first * width + lane,
                                              width,
                                              noise + first,
                                              now + first * timing.length,
                                              end - first },
                                            out + first * timing.audio,
                                            memory);
            } else {
                std::fill(out + first * timing.audio, out + end * timing.audio, 0.0F);
            }
        }
    }
    if (width > 1) {
        d_loops->radio.to_rows(audio, outputs, rows);
    }
    return { rows, nullptr };
}

//! The lanes one after another. A product detector is quicker before they are parted.
planes
listener::take_apart(planes z, std::size_t n, std::uint64_t now, scratch& memory) const
{
    const listener_design& design = *d_design;
    if (!design.audio.settings.has_carrier()) {
        z = mixed(
            z, design.into_audio, now - design.audio.channel.delay(), n, true, memory);
    }
    for (const float** part : { &z.re, &z.im }) {
        if (design.width > 1 && *part != nullptr) {
            float* apart = memory.take(n * design.width);
            d_loops->from_columns(*part, n, apart);
            *part = apart;
        }
    }
    return { z.re, z.im != nullptr ? z.im : z.re };
}

} // namespace gr::hilbert::kernel
