// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/receiver.h"

namespace gr::hilbert::kernel {
namespace {

//! The squelch's settings act at once, and need no new listener.
bool sound_alike(receiver_settings a, const receiver_settings& b)
{
    a.squelch_db = b.squelch_db;
    a.squelch_snr_db = b.squelch_snr_db;
    a.squelch_hang = b.squelch_hang;
    bool same = true;
    for_each_setting([&](const char* /*name*/, auto member) {
        same = same && a.*member == b.*member;
    });
    return same;
}

double to_db(double power) { return 10 * std::log10(std::max(power, 1e-20)); }

} // namespace

receiver::receiver(input_kind kind,
                   double samp_rate,
                   const dials& tuned,
                   const receiver_settings& settings,
                   const receiver_config& config,
                   const tuner_plan& plan,
                   const channel_options& options)
    : radio(kind,
            samp_rate,
            tuned,
            plan,
            options,
            slicing(config).length,
            config.oversampling),
      d_config(config),
      d_slices(config),
      d_settings(settings, config),
      d_thresholds(d_settings, d_slices)
{
    require(std::abs(d_rate / d_slices.rate - 1) < 1e-6,
            "the plan's ratio does not lead to the detector's rate, ",
            d_slices.rate,
            " S/s");
    change([&](receiver_settings& first) { first = settings; });
    d_band.check(tuned, span());
    reset();
}

void receiver::change(const std::function<void(receiver_settings&)>& edit)
{
    receiver_settings asked = d_asked;
    edit(asked);
    const reception next(asked, d_config);
    if (!d_design || !sound_alike(next, d_settings)) {
        if (!d_design || next.warning != d_settings.warning) {
            d_warning = next.warning;
        }
        d_design = std::make_shared<listener_design>(
            next, d_config, d_channelizer.delay(), d_channelizer.width(), d_fades.tile);
        d_replaced = true;
    }
    d_thresholds = squelch_thresholds(next, d_slices);
    d_asked = asked;
    d_settings = next;
    d_changed = true;
}

const squelch& receiver::squelch_of(int channel) const
{
    const std::size_t index = index_of(channel);
    const back_end& heard = d_groups[index / d_channelizer.width()].current();
    return static_cast<const listener&>(heard).squelch_of(index % d_channelizer.width());
}

double receiver::level_db(int channel) const
{
    return to_db(squelch_of(channel).power());
}

double receiver::snr_db(int channel) const
{
    const squelch& watch = squelch_of(channel);
    return watch.floor.is_known() && watch.power() > 0
               ? to_db(static_cast<double>(watch.power()) / watch.floor.power())
               : 0;
}

// Listeners work in whole slices, and the output comes sample by sample, a slice later.
std::size_t receiver::delay_in_outputs() const
{
    return d_design->audio.delay / d_config.oversampling + d_slices.audio;
}

std::unique_ptr<back_end> receiver::make_back_end(std::size_t group, const back_end* old)
{
    const auto [first, end] = channels_of(group);
    return std::make_unique<listener>(d_design,
                                      d_thresholds,
                                      d_channels.data(),
                                      first,
                                      end - first,
                                      static_cast<const listener*>(old));
}

void receiver::restart()
{
    d_channels.clear();
    for (std::size_t i = 0; i < channels(); ++i) {
        d_channels.push_back({ dial(d_slices, offset_of(i), is_inside(i)) });
    }
    d_sounds.assign(channels(), { !d_thresholds.enabled, {} });
    d_steered.clear();
    // from_columns() reads whole squares of rows.
    const std::size_t rows = d_slices.audio + max_lanes;
    d_last_slices.assign(d_channelizer.groups(),
                         aligned_vector<float>(rows * d_channelizer.width()));
}

void receiver::apply_dials()
{
    d_steered.clear();
    const std::size_t memory = 2 * d_design->audio.to_detector + 50 * d_slices.length;
    for (std::size_t i = 0; i < channels(); ++i) {
        dial& tuning = d_channels[i].tuning;
        tuning.turn(offset_of(i),
                    is_inside(i),
                    d_channelizer.due(),
                    d_settings.bandwidth,
                    memory);
        if (tuning.is_steering()) {
            d_steered.push_back(i);
        }
    }
}

void receiver::prepare(std::uint64_t end)
{
    for (const std::size_t i : d_steered) {
        d_channels[i].tuning.steer(d_channelizer, i, end);
    }
}

void receiver::process_group(std::size_t group, const tile& now, scratch& memory)
{
    const auto [first, end] = channels_of(group);
    const std::size_t width = d_channelizer.width();
    const std::size_t slice = d_slices.audio;
    const std::size_t made = now.count / d_config.oversampling;
    // Once a channel has been outside for this long, it is asleep.
    const std::size_t quiet =
        d_design->audio.delay + (d_design->audio.tail + 100) * d_slices.length;
    bool outside = true;
    for (std::size_t i = first; i < end; ++i) {
        receiver_channel& c = d_channels[i];
        c.first_slice = now.start / d_slices.length;
        c.awake.assign(now.count / d_slices.length, 0);
        outside =
            outside && now.start > quiet && c.tuning.outside_since(now.start - quiet);
    }
    const float* rows = run_back_end(group, now, outside, memory).re;

    float* last = d_last_slices[group].data();
    const auto from =
        static_cast<std::size_t>(now.first_output - now.start / d_config.oversampling);
    const std::size_t old = std::min(slice - from, now.outputs);
    write(now, { last + from * width, nullptr }, group, 0, old, memory);
    write(now, { rows, nullptr }, group, old, now.outputs - old, memory);
    if (made > 0) {
        std::copy_n(rows + (made - slice) * width, slice * width, last);
    }
    for (std::size_t i = first; i < end; ++i) {
        note_squelch(i);
    }
}

void receiver::note_squelch(std::size_t channel)
{
    const receiver_channel& c = d_channels[channel];
    sound& heard = d_sounds[channel];
    for (std::size_t i = 0;
         i < c.awake.size() && (d_thresholds.enabled || !heard.audible);
         ++i) {
        if (heard.audible != (c.awake[i] != 0)) {
            heard.audible = !heard.audible;
            heard.events.emplace_back((c.first_slice + i + 1) * d_slices.audio,
                                      heard.audible);
        }
    }
}

void receiver::finish(std::uint64_t first, std::uint64_t end)
{
    d_events.clear();
    for (std::size_t i = 0; i < d_sounds.size(); ++i) {
        auto& events = d_sounds[i].events;
        auto next = events.begin();
        for (; next != events.end() && next->first < end; ++next) {
            d_events.push_back(
                { i, static_cast<std::size_t>(next->first - first), next->second });
        }
        events.erase(events.begin(), next);
    }
}

} // namespace gr::hilbert::kernel
