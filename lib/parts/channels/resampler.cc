// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/resampler.h"

#include "parts/common/check.h"

namespace gr::hilbert::kernel {
namespace {

std::size_t span_of(const std::vector<double>& pulse, std::size_t phases)
{
    require(phases > 0 && (pulse.empty() || pulse.size() % (2 * phases) == 1),
            "the plan's pulse has ",
            pulse.size(),
            " values; give one more than an even multiple of its ",
            phases,
            " phases");
    return pulse.size() / phases;
}

} // namespace

resampler::resampler(const std::vector<double>& pulse,
                     std::size_t phases,
                     const timing& times,
                     std::size_t most_out,
                     std::size_t backlog,
                     std::size_t width)
    : d_width(width),
      d_phases(phases),
      d_ahead(span_of(pulse, phases) / 2),
      d_ntaps(round_up(2 * d_ahead, d_loops->lanes / width)),
      d_kept(d_ntaps + backlog),
      d_times(times),
      d_table((phases + 1) * d_ntaps),
      d_blends(static_cast<std::int64_t>(phases) == times.unit ? 0 : most_out * d_ntaps),
      d_plan(most_out + max_lanes)
{
    require(!pulse.empty() || (times.step == times.unit && times.lag % times.unit == 0),
            "the plan has no pulse, and its stages do not end at twice the output rate");
    // The zeros that fill a line's vectors come first, where they meet samples that
    // exist.
    for (std::size_t phase = 0; phase <= phases; ++phase) {
        for (std::size_t back = 0; back < 2 * d_ahead; ++back) {
            d_table[(phase + 1) * d_ntaps - 1 - back] =
                static_cast<float>(pulse[phase + back * phases]);
        }
    }
    reset();
}

void resampler::reset()
{
    d_whole = -((d_times.lag + d_times.unit - 1) / d_times.unit);
    d_fraction = -d_times.lag - d_whole * d_times.unit;
}

const float* resampler::taps_for(std::int64_t fraction, std::size_t output)
{
    if (d_blends.empty()) {
        return &d_table[static_cast<std::size_t>(fraction) * d_ntaps];
    }
    const double place =
        static_cast<double>(fraction) *
        (static_cast<double>(d_phases) / static_cast<double>(d_times.unit));
    const std::size_t below = std::min(static_cast<std::size_t>(place), d_phases - 1);
    const auto share = static_cast<float>(place - static_cast<double>(below));
    const float* from = &d_table[below * d_ntaps];
    float* blend = &d_blends[output * d_ntaps];
    for (std::size_t k = 0; k < d_ntaps; ++k) {
        blend[k] = from[k] + share * (from[k + d_ntaps] - from[k]);
    }
    return blend;
}

void resampler::advance(std::size_t inputs, std::size_t outputs)
{
    d_inputs = inputs;
    d_outputs = outputs;
    if (d_ntaps == 0) {
        d_plan[0].first = static_cast<std::ptrdiff_t>(d_whole);
        d_whole += static_cast<std::int64_t>(outputs);
    } else if (outputs > 0) {
        const std::int64_t whole_step = d_times.step / d_times.unit;
        const std::int64_t part_step = d_times.step % d_times.unit;
        const auto back = static_cast<std::int64_t>(d_ntaps - 1 - d_ahead);
        for (std::size_t j = 0; j < outputs; ++j) {
            d_plan[j] = { taps_for(d_fraction, j),
                          static_cast<std::ptrdiff_t>(d_whole - back) };
            d_fraction += part_step;
            const bool carries = d_fraction >= d_times.unit;
            d_fraction -= carries ? d_times.unit : 0;
            d_whole += whole_step + (carries ? 1 : 0);
        }
        std::fill_n(&d_plan[outputs], max_lanes, d_plan[0]);
    }
    d_whole -= static_cast<std::int64_t>(inputs);
}

planes resampler::apply(state& past, planes z, scratch& memory) const
{
    const std::size_t kept = d_kept * d_width;
    z = { joined(past.data(), kept, z.re, d_inputs * d_width, memory) + kept,
          joined(past.data() + kept, kept, z.im, d_inputs * d_width, memory) + kept };
    if (d_ntaps == 0) {
        const auto first = d_plan[0].first * static_cast<std::ptrdiff_t>(d_width);
        return { z.re + first, z.im + first };
    }
    float* re = memory.take(d_outputs * d_width);
    float* im = memory.take(d_outputs * d_width);
    (d_width == 1 ? d_loops->radio.resample : d_loops->radio.resample_rows)(
        d_plan.data(), d_ntaps, z, re, im, d_outputs);
    return { re, im };
}

} // namespace gr::hilbert::kernel
