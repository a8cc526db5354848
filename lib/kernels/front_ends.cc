// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/front_ends.h"

#include "kernels/downconverter.h"
#include "parts/channels/filter_bank.h"
#include "parts/filters/analytic_input.h"

namespace gr::hilbert::kernel {
namespace {

template <class In>
class downconverters final : public front_end
{
public:
    downconverters(double samp_rate,
                   const std::vector<double>& freqs,
                   const converter_plan& plan,
                   std::size_t tile)
        : d_mixed(tile), d_splitter({}, tile)
    {
        const std::size_t longest_tile = freqs.size() > 16 ? 512 : SIZE_MAX;
        for (const double freq : freqs) {
            d_channels.push_back(std::make_unique<downconverter<In>>(
                samp_rate, freq, plan, false, longest_tile));
        }
    }

    std::size_t push(const void* in, std::size_t first, std::size_t n) override
    {
        d_in = static_cast<const In*>(in) + first;
        d_count = n;
        const std::size_t decimation = d_channels[0]->decimation();
        n += d_waiting;
        d_waiting = n % decimation;
        return n / decimation;
    }

    planes channel(std::size_t index) override
    {
        return d_splitter.take(d_mixed.data(),
                               d_channels[index]->process(d_in, d_count, d_mixed.data()));
    }

    void retune(std::size_t index, double freq) override
    {
        d_channels[index]->set_center_freq(freq);
    }

    void reset() override
    {
        for (const auto& each : d_channels) {
            each->reset();
        }
        d_waiting = 0;
    }

private:
    std::vector<std::unique_ptr<downconverter<In>>> d_channels;
    std::vector<complex> d_mixed;
    analytic_input<complex> d_splitter;
    const In* d_in = nullptr;
    std::size_t d_count = 0;
    std::size_t d_waiting = 0;
};

} // namespace

template <class In>
std::unique_ptr<front_end> make_front_end(double samp_rate,
                                          const std::vector<double>& freqs,
                                          const tuner_plan& plan,
                                          std::size_t tile)
{
    if (plan.bins > 0) {
        return std::make_unique<filter_bank_of<In>>(
            samp_rate, freqs, plan.front.stages.front(), plan.bins, tile);
    }
    return std::make_unique<downconverters<In>>(samp_rate, freqs, plan.front, tile);
}

template decltype(make_front_end<float>) make_front_end<float>;
template decltype(make_front_end<std::int16_t>) make_front_end<std::int16_t>;
template decltype(make_front_end<std::int8_t>) make_front_end<std::int8_t>;
template decltype(make_front_end<complex>) make_front_end<complex>;

} // namespace gr::hilbert::kernel
