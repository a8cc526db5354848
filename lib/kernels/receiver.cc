// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/receiver.h"

#include <numeric>
#include <tuple>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t glide_steps = 64; // over two fades

//! The squelch is no part of a voice.
bool same_voice(receiver_settings a, const receiver_settings& b)
{
    a.squelch_db = b.squelch_db;
    bool same = true;
    for_each_setting([&](const char* /*name*/, auto member) {
        same = same && a.*member == b.*member;
    });
    return same;
}

} // namespace

receiver::receiver(input_kind kind,
                   double samp_rate,
                   const dials& tuned,
                   const receiver_settings& settings,
                   const receiver_config& config,
                   const tuner_plan& plan)
    : radio(kind, samp_rate, tuned),
      d_config(checked(config)),
      d_steps(detector_rate(config)),
      d_inputs_each(static_cast<double>(plan.decimation) /
                    static_cast<double>(plan.interpolation)),
      d_channelizer(kind.make_front, samp_rate, offsets_of(tuned), plan, d_steps.block),
      d_fader(d_steps.rate, d_steps.block, d_channelizer.most_outputs(), channels()),
      d_audio_taps(audio_taps(config)),
      d_blank_audio(
          d_audio_taps.size(), config.oversampling, d_channelizer.most_outputs()),
      d_audio_filter(d_audio_taps, d_blank_audio),
      d_gated(d_fader.tile)
{
    const std::uint64_t down = plan.decimation * config.oversampling;
    const std::uint64_t common = std::gcd(plan.interpolation, down);
    require(std::abs(d_steps.rate * d_inputs_each / samp_rate - 1) < 1e-6 &&
                std::max(plan.interpolation, down) / common <= INT32_MAX,
            "the plan's ratio does not lead to the detector's rate, ",
            d_steps.rate,
            " S/s");
    d_interpolation = static_cast<std::size_t>(plan.interpolation / common);
    d_decimation = static_cast<std::size_t>(down / common);
    change([&](receiver_settings& first) { first = settings; });
    d_band.check(tuned, span());
    reset();
}

std::size_t receiver::other_delay() const
{
    return d_channelizer.delay() + d_steps.block + d_audio_taps.size() / 2;
}

double receiver::delay() const
{
    const std::size_t outputs = (other_delay() + d_kit->delay()) / d_config.oversampling;
    return static_cast<double>(outputs) * static_cast<double>(d_decimation) /
           static_cast<double>(d_interpolation);
}

std::size_t receiver::outputs_for(std::size_t n) const
{
    const std::uint64_t waiting = d_channelizer.due() % d_config.oversampling;
    return static_cast<std::size_t>((waiting + d_channelizer.outputs_for(n)) /
                                    d_config.oversampling);
}

std::uint64_t receiver::inputs_for(std::size_t detected) const
{
    return static_cast<std::uint64_t>(
        std::ceil(static_cast<double>(detected) * d_inputs_each));
}

void receiver::change(const std::function<void(receiver_settings&)>& edit)
{
    receiver_settings settings = d_asked;
    edit(settings);
    const reception next(settings, d_config);
    if (!d_kit || !same_voice(next, d_kit->settings)) {
        d_kit = std::make_shared<voice_kit>(
            next, d_config, d_fader, d_channelizer.delay(), other_delay());
        d_revoiced = true;
    }
    d_asked = settings;
    d_changed = true;
}

void receiver::reset()
{
    d_channelizer.reset();
    d_channels.clear();
    d_moves.clear();
    // What a detector makes of a filter that is still filling would be a click.
    const bool linear = d_asked.mode == receiver_mode::cw ||
                        d_kit->settings.is(receiver_mode::usb, receiver_mode::lsb);
    const auto quiet = linear ? std::nullopt
                              : std::optional<std::uint64_t>(
                                    d_fader.rounded(d_kit->filled + d_kit->held_back));
    const std::vector<double> offsets = offsets_of(d_dials);
    for (std::size_t i = 0; i < channels(); ++i) {
        const bool held = d_band.contains(d_dials, i, span());
        d_channelizer.retune(i, offsets[i]);
        d_channels.push_back(
            { handover(d_fader,
                       held ? std::make_unique<receiver_voice>(d_kit, nullptr) : nullptr,
                       quiet),
              squelch(d_steps, !d_asked.squelch_db),
              delay_line(d_steps.block, 1, d_fader.tile),
              d_blank_audio,
              offsets[i],
              offsets[i],
              held,
              !d_asked.squelch_db,
              {} });
    }
    d_position = 0;
    d_changed = d_revoiced = false;
}

// Only when samples come, so that what two setters do together is all that counts.
void receiver::apply_changes()
{
    const std::vector<double> offsets = offsets_of(d_dials);
    for (std::size_t i = 0; i < channels(); ++i) {
        channel& c = d_channels[i];
        const bool held = d_band.contains(d_dials, i, span());
        if (held != c.held || (held && offsets[i] != c.offset)) {
            turn_dial(i, offsets[i], held);
        }
        if (d_revoiced) {
            c.sound.replace();
        }
    }
    d_changed = d_revoiced = false;
}

void receiver::turn_dial(std::size_t index, double offset, bool held)
{
    channel& c = d_channels[index];
    const std::uint64_t now = d_channelizer.handed_out();
    const std::uint64_t faded = d_position + inputs_for(d_fader.length);
    const auto under_way = d_moves.find(index);
    // In PM the slightest mistuning is a ramp in the audio, so it never glides.
    const bool glides = held && c.held && d_asked.mode != receiver_mode::pm &&
                        std::abs(offset - c.mixing) <= d_kit->settings.bandwidth / 4 &&
                        (under_way == d_moves.end() || under_way->second.steps > 1);
    if (glides) {
        c.sound.each_voice(
            [](voice& v) { static_cast<receiver_voice&>(v).distrust_carrier(); });
        const std::uint64_t start = under_way != d_moves.end() ? under_way->second.next_at
                                    : d_asked.mode == receiver_mode::sam ? faded
                                                                         : d_position;
        d_moves[index] = { c.mixing, start, glide_steps };
    } else if (held) {
        d_moves[index] = { c.mixing, faded, 1 };
        const auto input = static_cast<std::size_t>(std::ceil(1 / d_inputs_each));
        c.sound.interrupt(now,
                          now + d_fader.rounded(d_fader.length + d_steps.block +
                                                2 * d_channelizer.delay() + input));
    } else {
        d_moves.erase(index);
        c.sound.interrupt(now, handover::never);
    }
    c.offset = offset;
    c.held = held;
}

std::size_t receiver::until_next_move(std::size_t n)
{
    for (auto entry = d_moves.begin(); entry != d_moves.end();) {
        auto& [index, m] = *entry;
        if (m.next_at <= d_position) {
            channel& c = d_channels[index];
            const double left = (1 + std::cos(M_PI * static_cast<double>(++m.done) /
                                              static_cast<double>(m.steps))) /
                                2;
            c.mixing = c.offset + left * (m.from - c.offset);
            d_channelizer.retune(index, c.mixing);
            m.next_at += inputs_for(2 * d_fader.length) / glide_steps + 1;
        }
        n = static_cast<std::size_t>(std::min<std::uint64_t>(n, m.next_at - d_position));
        entry = m.done == m.steps ? d_moves.erase(entry) : std::next(entry);
    }
    return n;
}

const float* receiver::gated(channel& c, planes heard, std::size_t n, std::uint64_t now)
{
    float* out = d_gated.data();
    const std::size_t block = d_steps.block;
    for (std::size_t first = 0; first < n; first += block) {
        const simd::slope gain = c.gate.next(heard.im[first], d_asked.squelch_db);
        const bool sounding = gain.from > 0 || gain.to > 0;
        if (sounding) {
            d_loops->radio.level(
                heard.re + first, { 0, 0 }, gain, HUGE_VALF, out + first, block);
        } else {
            std::fill_n(out + first, block, 0.0F);
        }
        if (sounding != c.sounding) {
            // The tags enclose all that the audio filter spreads the sound over.
            const std::uint64_t at =
                now + first + block + (sounding ? 0 : d_audio_taps.size() - 1);
            const std::uint64_t output =
                (at + d_config.oversampling - 1) / d_config.oversampling;
            if (!c.events.empty() && output <= c.events.back().first) {
                c.events.pop_back();
            } else {
                c.events.emplace_back(output, sounding);
            }
            c.sounding = sounding;
        }
    }
    return out;
}

void receiver::report_events(std::uint64_t first, std::uint64_t end)
{
    d_events.clear();
    for (std::size_t i = 0; i < d_channels.size(); ++i) {
        auto& events = d_channels[i].events;
        auto next = events.begin();
        for (; next != events.end() && next->first < end; ++next) {
            d_events.push_back(
                { i, static_cast<std::size_t>(next->first - first), next->second });
        }
        events.erase(events.begin(), next);
    }
}

std::size_t receiver::process(const void* in, std::size_t n, float* const* outs)
{
    if (d_changed && n > 0) {
        d_position == 0 ? reset() : apply_changes();
    }
    const handover::maker make = [this](const voice* old) {
        return std::make_unique<receiver_voice>(d_kit,
                                                static_cast<const receiver_voice*>(old));
    };
    const std::uint64_t start = d_channelizer.due() / d_config.oversampling;
    std::size_t written = 0;
    in_tiles(n, d_channelizer.tile(), [&](std::size_t first, std::size_t count) {
        const std::uint64_t now = d_channelizer.handed_out();
        const std::uint64_t given = d_channelizer.due();
        count = d_channelizer.push(in, first, until_next_move(count));
        const auto whole = static_cast<std::size_t>(d_channelizer.handed_out() - now);
        const auto due = static_cast<std::size_t>(d_channelizer.due() - given);
        std::size_t outputs = 0;
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            channel& c = d_channels[i];
            const planes heard =
                c.sound.process(d_channelizer.channel(i), whole, now, make);
            c.blocks.push_plane(gated(c, heard, whole, now), whole);
            outputs = c.audio.push_plane(
                c.blocks.origin() + (given - now) - d_steps.block, due);
            std::copy_n(
                d_audio_filter.apply(c.audio, outputs), outputs, outs[i] + written);
        }
        written += outputs;
        return count;
    });
    report_events(start, start + written);
    return written;
}

} // namespace gr::hilbert::kernel
