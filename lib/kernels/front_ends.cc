// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/front_ends.h"

#include "kernels/downconverter.h"
#include "parts/channels/filter_bank.h"

namespace gr::hilbert::kernel {
namespace {

template <class In>
class downconverters final : public front_end
{
public:
    downconverters(double samp_rate, std::size_t channels, const converter_plan& plan)
    {
        const std::size_t longest_tile = channels > 16 ? 512 : SIZE_MAX;
        while (d_channels.size() < channels) {
            d_channels.push_back(std::make_unique<downconverter<In>>(
                samp_rate, 0, plan, false, longest_tile));
        }
    }

    std::size_t
    push(const void* in, std::size_t first, std::size_t n, workers& /*threads*/) override
    {
        d_in = static_cast<const In*>(in) + first;
        d_count = n;
        const std::size_t decimation = d_channels[0]->decimation();
        d_due = (d_waiting + n) / decimation;
        d_waiting = (d_waiting + n) % decimation;
        return d_due;
    }

    planes group(std::size_t index, scratch& memory) override
    {
        float* re = memory.take(d_due);
        float* im = memory.take(d_due);
        d_channels[index]->process(d_in, d_count, { re, im });
        return { re, im };
    }

    void retune(std::size_t channel, double freq, std::uint64_t position) override
    {
        d_channels[channel]->retune_at(freq, position);
    }

    void reset(const std::vector<double>& freqs) override
    {
        for (std::size_t i = 0; i < freqs.size(); ++i) {
            d_channels[i]->set_center_freq(freqs[i]);
            d_channels[i]->reset();
        }
        d_waiting = 0;
    }

private:
    std::vector<std::unique_ptr<downconverter<In>>> d_channels;
    const In* d_in = nullptr;
    std::size_t d_count = 0;
    std::size_t d_due = 0;
    std::size_t d_waiting = 0;
};

} // namespace

template <class In>
std::unique_ptr<front_end> make_front_end(double samp_rate,
                                          std::size_t channels,
                                          const tuner_plan& plan,
                                          std::size_t tile)
{
    if (plan.bins > 0) {
        return std::make_unique<filter_bank>(samp_rate,
                                             channels,
                                             plan.front.stages.front(),
                                             plan.bins,
                                             read_for_bank<In>,
                                             sizeof(In),
                                             tile);
    }
    return std::make_unique<downconverters<In>>(samp_rate, channels, plan.front);
}

template decltype(make_front_end<float>) make_front_end<float>;
template decltype(make_front_end<std::int16_t>) make_front_end<std::int16_t>;
template decltype(make_front_end<std::int8_t>) make_front_end<std::int8_t>;
template decltype(make_front_end<complex>) make_front_end<complex>;

} // namespace gr::hilbert::kernel
