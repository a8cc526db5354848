// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/channelizer.h"

#include "parts/filters/converter_stages.h"

#include <numeric>

namespace gr::hilbert::kernel {

//! What follows from a plan. Throws if it cannot run.
struct channelizer::sizes {
    sizes(const tuner_plan& plan, std::size_t channels, std::size_t quantum)
        : front(totals_of(plan.front)), halvings(totals_of({ plan.halvings }))
    {
        const auto up = static_cast<std::int64_t>(plan.interpolation);
        const auto down = static_cast<std::int64_t>(plan.decimation);
        const auto factor = static_cast<std::int64_t>(front.factor) *
                            static_cast<std::int64_t>(halvings.factor);
        require(up > 0 && down > 0 && down <= INT32_MAX && up <= most_upsampling * down &&
                    factor <= std::max<std::int64_t>(down / up, 1) &&
                    down / up / factor <= 64,
                "the plan's stages decimate by ",
                factor,
                ", which does not suit its ratio of ",
                up,
                " to ",
                down);
        require(plan.bins == 0 || plan.front.stages.size() == 1,
                "a plan with bins needs one front stage");

        const auto stages_delay = static_cast<std::int64_t>(
            (front.delay / front.factor + halvings.delay) / halvings.factor);
        require((front.delay / front.factor) % halvings.factor == 0,
                "the plan's delay is no whole number of samples at its resampler");
        const std::int64_t common = std::gcd(down, 2 * up * factor);
        times.unit = 2 * up * factor / common;
        times.step = down / common;
        times.lag = 2 * static_cast<std::int64_t>(plan.delay) * times.step -
                    stages_delay * times.unit;
        const auto ahead = static_cast<std::int64_t>(
            plan.pulse.size() / std::max<std::size_t>(2 * plan.phases, 1));
        require(times.lag + times.step >= (ahead + 1) * times.unit,
                "the plan's delay is ",
                plan.delay,
                " outputs, and its filters need more");
        const std::int64_t behind =
            times.lag + 2 * static_cast<std::int64_t>(quantum) * times.step;
        // NOLINTNEXTLINE(clang-analyzer-core.*): the ratio's terms were required above 0
        backlog = static_cast<std::size_t>(behind / times.unit + 2);

        // Many channels take turns in the cache, so theirs are the shorter tiles.
        const std::int64_t outputs = channels > 16 ? 256 : 512;
        const auto longest = static_cast<std::int64_t>(front.factor) * 2 * outputs;
        tile = static_cast<std::size_t>(std::clamp<std::int64_t>(
            outputs * down / up, 1, std::min<std::int64_t>(longest, 1 << 24)));
        front_outputs = tile / front.factor + 1;
        most_outputs =
            static_cast<std::size_t>(static_cast<std::int64_t>(tile) * up / down) +
            quantum;
    }

    plan_totals front;
    plan_totals halvings;
    resampler::timing times{};
    std::size_t backlog;
    std::size_t tile;
    std::size_t front_outputs;
    std::size_t most_outputs;
};

channelizer::channelizer(front_maker make_front,
                         double samp_rate,
                         std::size_t channels,
                         const tuner_plan& plan,
                         std::size_t quantum)
    : channelizer(
          make_front, samp_rate, channels, plan, quantum, sizes(plan, channels, quantum))
{
}

channelizer::channelizer(front_maker make_front,
                         double samp_rate,
                         std::size_t channels,
                         const tuner_plan& plan,
                         std::size_t quantum,
                         const sizes& size)
    : d_interpolation(plan.interpolation),
      d_decimation(plan.decimation),
      d_delay(plan.delay),
      d_quantum(quantum),
      d_tile(size.tile),
      d_most_outputs(size.most_outputs),
      d_halved_by(size.halvings.factor),
      d_front(make_front(samp_rate, channels, plan, size.front_outputs)),
      d_halvings(plan.halvings, width(), size.front_outputs),
      d_resampler(plan.pulse,
                  plan.phases,
                  size.times,
                  2 * size.most_outputs,
                  size.backlog,
                  width()),
      d_groups(round_up(channels, width()) / width())
{
}

std::uint64_t channelizer::input_at(std::uint64_t output) const
{
    return output / d_interpolation * d_decimation +
           (output % d_interpolation * d_decimation + d_interpolation / 2) /
               d_interpolation;
}

std::size_t
channelizer::push(const void* in, std::size_t first, std::size_t n, workers& threads)
{
    n = d_front->admit(std::min(n, d_tile));
    d_front_total += d_front_outputs;
    d_front_outputs = d_front->push(in, first, n, threads);
    const std::uint64_t before = handed_out();
    d_due += outputs_for(n);
    d_remainder = (d_remainder + n * d_interpolation) % d_decimation;
    d_resampler.advance(
        static_cast<std::size_t>((d_front_total % d_halved_by + d_front_outputs) /
                                 d_halved_by),
        static_cast<std::size_t>(2 * (handed_out() - before)));
    return n;
}

planes channelizer::group(std::size_t index, scratch& memory)
{
    group_state& own = d_groups[index];
    const planes halved = d_halvings.apply(own.halvings,
                                           d_front_total,
                                           d_front->group(index, memory),
                                           d_front_outputs,
                                           memory);
    return d_resampler.apply(own.resampling, halved, memory);
}

void channelizer::reset(const std::vector<double>& freqs)
{
    d_front->reset(freqs);
    d_resampler.reset();
    std::fill(d_groups.begin(),
              d_groups.end(),
              group_state{ d_halvings.blank(), d_resampler.blank() });
    d_front_total = d_remainder = d_due = d_front_outputs = 0;
}

} // namespace gr::hilbert::kernel
