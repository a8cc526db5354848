// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/tuner.h"

#include <utility>

namespace gr::hilbert::kernel {
namespace {

class filtered_voice final : public voice
{
public:
    explicit filtered_voice(std::shared_ptr<channel_filter> filter)
        : d_filter(std::move(filter)), d_lines(d_filter->blank())
    {
    }

    planes process(planes z, std::size_t n, std::uint64_t /*now*/) override
    {
        return d_filter->outputs(d_lines, z, n);
    }
    std::size_t warm_up() const override { return 2 * d_filter->delay(); }

private:
    std::shared_ptr<channel_filter> d_filter;
    channel_filter::state d_lines;
};

} // namespace

low_pass_spec tuner_filter(double out_rate,
                           double bandwidth,
                           std::optional<double> transition_width,
                           double attenuation_db)
{
    require(is_between(bandwidth, out_rate / 1000, 0.9 * out_rate),
            "bandwidth is ",
            bandwidth,
            " Hz; for an out_rate of ",
            out_rate,
            " S/s give ",
            out_rate / 1000,
            " to ",
            0.9 * out_rate,
            " Hz");
    const double width = transition_width.value_or(bandwidth / 4);
    require(is_between(width, out_rate / 5000, HUGE_VAL),
            "transition_width is ",
            width,
            " Hz; for an out_rate of ",
            out_rate,
            " S/s give ",
            out_rate / 5000,
            " Hz or more");
    const double pass_edge = bandwidth / 2 / out_rate;
    return { pass_edge,
             std::min(pass_edge + width / out_rate, 0.5),
             attenuation(attenuation_db) };
}

tuner::tuner(input_kind kind,
             double samp_rate,
             const dials& tuned,
             double bandwidth,
             const tuner_plan& plan,
             std::optional<double> transition_width,
             bool invert)
    : radio(kind, samp_rate, tuned),
      d_interpolation(static_cast<std::size_t>(plan.interpolation)),
      d_decimation(static_cast<std::size_t>(plan.decimation)),
      d_out_rate(samp_rate * static_cast<double>(plan.interpolation) /
                 static_cast<double>(plan.decimation)),
      d_attenuation_db(plan.attenuation_db),
      d_transition_width(transition_width),
      d_invert(invert),
      d_channelizer(kind.make_front, samp_rate, offsets_of(tuned), plan, 1),
      d_fader(d_out_rate, 1, d_channelizer.most_outputs(), channels()),
      d_conjugate(d_fader.tile)
{
    require(plan.interpolation <= plan.decimation,
            "the plan's output rate is above its input rate");
    set_bandwidth(bandwidth);
    d_band.check(tuned, span());
    reset();
}

double tuner::delay() const
{
    return static_cast<double>(d_channelizer.delay() + d_filter->delay()) *
           static_cast<double>(d_decimation) / static_cast<double>(d_interpolation);
}

void tuner::set_bandwidth(double bandwidth)
{
    if (!d_filter || bandwidth != d_bandwidth) {
        const low_pass_spec spec =
            tuner_filter(d_out_rate, bandwidth, d_transition_width, d_attenuation_db);
        d_filter = std::make_shared<channel_filter>(
            channel_taps(spec), d_fader.tile, channels());
        d_bandwidth = bandwidth;
        d_refiltered = true;
    }
    d_changed = true;
}

std::unique_ptr<voice> tuner::make_voice() const
{
    return std::make_unique<filtered_voice>(d_filter);
}

void tuner::reset()
{
    d_channelizer.reset();
    d_channels.clear();
    const std::vector<double> offsets = offsets_of(d_dials);
    for (std::size_t i = 0; i < channels(); ++i) {
        const bool held = d_band.contains(d_dials, i, span());
        d_channelizer.retune(i, offsets[i]);
        d_channels.push_back({ handover(d_fader, held ? make_voice() : nullptr),
                               held ? std::optional(offsets[i]) : std::nullopt });
    }
    d_position = 0;
    d_changed = d_refiltered = false;
}

// Only when samples come, so that what two setters do together is all that counts.
void tuner::apply_changes()
{
    const std::uint64_t now = d_channelizer.due();
    const std::vector<double> offsets = offsets_of(d_dials);
    for (std::size_t i = 0; i < channels(); ++i) {
        channel& c = d_channels[i];
        const bool held = d_band.contains(d_dials, i, span());
        if (held && c.offset != offsets[i]) {
            d_channelizer.retune(i, offsets[i]);
        }
        if (held != c.offset.has_value()) {
            c.sound.interrupt(
                now, held ? now + 2 * d_channelizer.delay() + 1 : handover::never);
        } else if (d_refiltered) {
            c.sound.replace();
        }
        c.offset = held ? std::optional(offsets[i]) : std::nullopt;
    }
    d_changed = d_refiltered = false;
}

std::size_t tuner::process(const void* in, std::size_t n, complex* const* outs)
{
    if (d_changed && n > 0) {
        d_position == 0 ? reset() : apply_changes();
    }
    const handover::maker make = [this](const voice* /*old*/) { return make_voice(); };
    const std::uint64_t start = d_channelizer.due();
    in_tiles(n, d_channelizer.tile(), [&](std::size_t first, std::size_t count) {
        const std::uint64_t now = d_channelizer.due();
        count = d_channelizer.push(in, first, count);
        const auto due = static_cast<std::size_t>(d_channelizer.due() - now);
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            planes z =
                d_channels[i].sound.process(d_channelizer.channel(i), due, now, make);
            if (d_invert) {
                d_loops->alternate(z.im, -1, -1, d_conjugate.data(), due);
                z.im = d_conjugate.data();
            }
            d_loops->merge(
                z.re, z.im, reinterpret_cast<float*>(outs[i] + (now - start)), due);
        }
        return count;
    });
    return static_cast<std::size_t>(d_channelizer.due() - start);
}

} // namespace gr::hilbert::kernel
