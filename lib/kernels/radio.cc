// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/radio.h"

#include <numeric>

namespace gr::hilbert::kernel {

radio::radio(input_kind kind,
             double samp_rate,
             const dials& tuned,
             const tuner_plan& plan,
             const channel_options& options,
             std::size_t quantum,
             std::size_t oversampling)
    : d_band(samp_rate, kind.real),
      d_rate(samp_rate * static_cast<double>(plan.interpolation) /
             static_cast<double>(plan.decimation)),
      d_channelizer(kind.make_front,
                    samp_rate,
                    input_band::checked(tuned).freqs.size(),
                    plan,
                    quantum),
      d_fades(d_rate,
              quantum,
              oversampling,
              d_channelizer.most_outputs(),
              d_channelizer.width(),
              tuned.freqs.size()),
      d_dials(tuned),
      d_packed(options.packed),
      d_workers(options.threads)
{
    const std::uint64_t down = plan.decimation * oversampling;
    const std::uint64_t common = std::gcd(plan.interpolation, down);
    require(std::max(plan.interpolation, down) / common <= INT32_MAX,
            "the plan's ratio has terms of more than 31 bits");
    d_interpolation = static_cast<std::size_t>(plan.interpolation / common);
    d_decimation = static_cast<std::size_t>(down / common);
}

double radio::delay() const
{
    return static_cast<double>(delay_in_outputs()) * static_cast<double>(d_decimation) /
           static_cast<double>(d_interpolation);
}

std::size_t radio::outputs_for(std::size_t n) const
{
    const std::uint64_t waiting = d_channelizer.due() % d_fades.decimation;
    return static_cast<std::size_t>((waiting + d_channelizer.outputs_for(n)) /
                                    d_fades.decimation);
}

void radio::tune(const dials& tuned)
{
    d_dials = input_band::checked(tuned, channels());
    d_changed = true;
}

void radio::set_freq(double freq, int channel)
{
    const std::size_t index = index_of(channel);
    finite("freq", freq - input_freq());
    d_dials.freqs[index] = freq;
    d_changed = true;
}

std::size_t radio::index_of(double channel) const
{
    require(channel >= 0 && channel < static_cast<double>(channels()) &&
                channel == std::floor(channel),
            "channel is ",
            channel,
            "; give a whole number from 0 to ",
            channels() - 1);
    return static_cast<std::size_t>(channel);
}

std::pair<std::size_t, std::size_t> radio::channels_of(std::size_t group) const
{
    const std::size_t width = d_channelizer.width();
    return { group * width, std::min((group + 1) * width, channels()) };
}

void radio::reset()
{
    std::vector<double> offsets(channels());
    for (std::size_t i = 0; i < channels(); ++i) {
        offsets[i] = offset_of(i);
    }
    d_channelizer.reset(offsets);
    d_groups.clear();
    restart();
    for (std::size_t group = 0; group < d_channelizer.groups(); ++group) {
        d_groups.emplace_back(d_fades, make_back_end(group, nullptr));
    }
    d_position = 0;
    d_changed = d_replaced = false;
}

std::size_t radio::process(const void* in, std::size_t n, void* const* outs)
{
    // Only when samples come, so that what two setters do together is all that counts.
    if (d_changed && n > 0 && d_position == 0) {
        reset();
    } else if (d_changed && n > 0) {
        apply_dials();
        for (std::size_t group = 0; d_replaced && group < d_groups.size(); ++group) {
            d_groups[group].replace();
        }
        d_changed = d_replaced = false;
    }
    const auto outputs_so_far = [&] { return d_channelizer.due() / d_fades.decimation; };
    const std::uint64_t first_output = outputs_so_far();
    in_tiles(n, d_channelizer.tile(), [&](std::size_t first, std::size_t count) {
        tile now{ d_channelizer.handed_out(),     0, outputs_so_far(), 0,
                  { outs, d_packed, channels() }, 0 };
        prepare(d_position + count);
        count = d_channelizer.push(in, first, count, d_workers);
        now.count = static_cast<std::size_t>(d_channelizer.handed_out() - now.start);
        now.outputs = static_cast<std::size_t>(outputs_so_far() - now.first_output);
        now.written = static_cast<std::size_t>(now.first_output - first_output);
        // Two groups in a task fill whole cache lines of a packed output.
        const std::size_t together = d_groups.size() < 4 * d_workers.size() ? 1 : 2;
        d_workers.run(
            round_up(d_groups.size(), together) / together,
            count + now.count * channels(),
            [&](std::size_t task, std::size_t worker) {
                const std::size_t end = std::min((task + 1) * together, d_groups.size());
                for (std::size_t group = task * together; group < end; ++group) {
                    const scratch::scope own(d_workers.memory(worker));
                    process_group(group, now, d_workers.memory(worker));
                }
            });
        return count;
    });
    finish(first_output, outputs_so_far());
    return static_cast<std::size_t>(outputs_so_far() - first_output);
}

planes radio::run_back_end(std::size_t group, const tile& now, bool rest, scratch& memory)
{
    if (rest) {
        d_channelizer.skip(group, memory);
        const std::size_t size = now.count * d_channelizer.width();
        float* zeros = memory.take(size);
        std::fill_n(zeros, size, 0.0F);
        return { zeros, zeros };
    }
    const planes z = d_channelizer.group(group, memory);
    const auto make = [this, group](const back_end& old) {
        return make_back_end(group, &old);
    };
    return now.count > 0 ? d_groups[group].process(z, now.count, now.start, make, memory)
                         : z;
}

void radio::write(const tile& now,
                  planes z,
                  std::size_t group,
                  std::size_t first,
                  std::size_t n,
                  scratch& memory) const
{
    if (n > 0) {
        const std::size_t width = d_channelizer.width();
        now.to.write(*d_loops, z, width, group * width, now.written + first, n, memory);
    }
}

} // namespace gr::hilbert::kernel
