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
                     std::size_t most_in,
                     std::size_t most_out,
                     std::size_t backlog,
                     std::size_t channels)
    : d_phases(phases),
      d_ahead(span_of(pulse, phases) / 2),
      d_ntaps(round_up(2 * d_ahead, d_loops->lanes)),
      d_times(times),
      d_lines(d_ntaps + backlog, 1, most_in, channels),
      d_table((phases + 1) * d_ntaps),
      d_blends(static_cast<std::int64_t>(phases) == times.unit ? 0 : most_out * d_ntaps),
      d_rows(most_out + max_lanes),
      d_re(most_out),
      d_im(most_out)
{
    require(!pulse.empty() || (times.step == times.unit && times.lag % times.unit == 0),
            "the plan has no pulse, and its stages do not end at twice the output rate");
    // The zeros that fill a row's vectors come first, where they meet samples that exist.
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

const float* resampler::row_for(std::int64_t fraction, std::size_t output)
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
        d_rows[0].first = static_cast<std::ptrdiff_t>(d_whole);
        d_whole += static_cast<std::int64_t>(outputs);
    } else if (outputs > 0) {
        const std::int64_t whole_step = d_times.step / d_times.unit;
        const std::int64_t part_step = d_times.step % d_times.unit;
        const auto back = static_cast<std::int64_t>(d_ntaps - 1 - d_ahead);
        for (std::size_t j = 0; j < outputs; ++j) {
            d_rows[j] = { row_for(d_fraction, j),
                          static_cast<std::ptrdiff_t>(d_whole - back) };
            d_fraction += part_step;
            const bool carries = d_fraction >= d_times.unit;
            d_fraction -= carries ? d_times.unit : 0;
            d_whole += whole_step + (carries ? 1 : 0);
        }
        std::fill_n(&d_rows[outputs], max_lanes, d_rows[0]);
    }
    d_whole -= static_cast<std::int64_t>(inputs);
}

planes resampler::apply(state& channel, planes z)
{
    std::size_t n = d_inputs;
    const auto& [re, im] = d_lines.push(channel, z, n);
    z = { re.origin(), im.origin() };
    if (d_ntaps == 0) {
        return { z.re + d_rows[0].first, z.im + d_rows[0].first };
    }
    d_loops->radio.resample(
        d_rows.data(), d_ntaps, z, d_re.data(), d_im.data(), d_outputs);
    return { d_re.data(), d_im.data() };
}

} // namespace gr::hilbert::kernel
