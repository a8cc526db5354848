// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/tuner.h"

#include <utility>

namespace gr::hilbert::kernel {
namespace {

class channel_filter final : public back_end
{
public:
    channel_filter(std::shared_ptr<const group_filter> filter, std::size_t delay)
        : d_filter(std::move(filter)), d_past(d_filter->blank()), d_delay(delay)
    {
    }

    planes
    process(planes z, std::size_t n, std::uint64_t /*now*/, scratch& memory) override
    {
        return d_filter->apply(d_past, 0, z, 2 * n, memory);
    }

    std::size_t warm_up() const override { return 2 * d_delay; }

private:
    std::shared_ptr<const group_filter> d_filter;
    group_filter::state d_past;
    std::size_t d_delay;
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
             bool invert,
             const channel_options& options)
    : radio(kind, samp_rate, tuned, plan, options, 1, 1),
      d_attenuation_db(plan.attenuation_db),
      d_transition_width(transition_width),
      d_invert(invert)
{
    require(plan.interpolation <= plan.decimation,
            "the plan's output rate is above its input rate");
    set_bandwidth(bandwidth);
    d_band.check(tuned, span());
    reset();
}

void tuner::set_bandwidth(double bandwidth)
{
    if (!d_filter || bandwidth != d_bandwidth) {
        const channel_taps taps(
            tuner_filter(d_rate, bandwidth, d_transition_width, d_attenuation_db));
        d_filter = std::make_shared<group_filter>(
            taps.stages(), d_channelizer.width(), 2 * d_fades.tile);
        d_filter_delay = taps.delay();
        d_bandwidth = bandwidth;
        d_changed = d_replaced = true;
    }
}

std::size_t tuner::delay_in_outputs() const
{
    return d_channelizer.delay() + d_filter_delay;
}

std::unique_ptr<back_end> tuner::make_back_end(std::size_t /*group*/,
                                               const back_end* /*old*/)
{
    return std::make_unique<channel_filter>(d_filter, d_filter_delay);
}

void tuner::restart()
{
    d_channels.clear();
    for (std::size_t i = 0; i < channels(); ++i) {
        d_channels.push_back(is_inside(i) ? channel{ offset_of(i), 0, d_fades.length }
                                          : channel{ offset_of(i), never, 0 });
    }
}

void tuner::apply_dials()
{
    for (std::size_t i = 0; i < channels(); ++i) {
        channel& c = d_channels[i];
        if (!is_inside(i)) {
            c.audible_from = never;
            continue;
        }
        if (c.offset != offset_of(i)) {
            d_channelizer.retune(i, c.offset = offset_of(i), d_position);
        }
        if (c.audible_from == never) { // its filters must fill first
            c.audible_from = d_channelizer.due() + 2 * delay_in_outputs() + 2;
        }
    }
}

void tuner::process_group(std::size_t group, const tile& now, scratch& memory)
{
    const auto [first, end] = channels_of(group);
    const auto all = [&, from = first, to = end](auto holds) {
        return std::all_of(d_channels.data() + from, d_channels.data() + to, holds);
    };
    const bool silent =
        all([](const channel& c) { return c.audible_from == never && c.faded_in == 0; });
    const bool plain = all([&](const channel& c) {
        return c.audible_from <= now.start && c.faded_in == d_fades.length;
    });
    planes z = run_back_end(group, now, silent, memory);
    if (!silent && (d_invert || !plain)) {
        const std::size_t width = d_channelizer.width();
        float* re = memory.take(now.count * width);
        float* im = memory.take(now.count * width);
        std::copy_n(z.re, now.count * width, re);
        const float sign = d_invert ? -1 : 1;
        d_loops->alternate(z.im, sign, sign, im, now.count * width);
        for (std::size_t i = first; !plain && i < end; ++i) {
            fade(d_channels[i], now, { re + i - first, im + i - first });
        }
        z = { re, im };
    }
    write(now, z, group, 0, now.count, memory);
}

void tuner::fade(channel& c, const tile& now, simd::outlets lane) const
{
    for (std::size_t t = 0; t < now.count; ++t) {
        c.faded_in = now.start + t >= c.audible_from
                         ? std::min(c.faded_in + 1, d_fades.length)
                         : std::max<std::size_t>(c.faded_in, 1) - 1;
        for (float* part : lane) {
            float& value = part[t * d_channelizer.width()];
            if (c.faded_in < d_fades.length) {
                value = c.faded_in > 0 ? value * d_fades.curve[c.faded_in] : 0;
            }
        }
    }
}

} // namespace gr::hilbert::kernel
