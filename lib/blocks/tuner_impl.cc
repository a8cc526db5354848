// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/tuner.h>

#include "harness/radio_block.h"
#include "kernels/tuner.h"

namespace gr::hilbert {
namespace {

class any_tuner : public radio_block<radio, kernel::tuner>
{
public:
    template <class... Args>
    explicit any_tuner(const Args&... args) : radio_block({ "bandwidth" }, args...)
    {
    }

    void set_bandwidth(double hz) override { set(&kernel::tuner::set_bandwidth, hz); }
    double bandwidth() const override { return read(&kernel::tuner::bandwidth); }

private:
    void execute_settings(const command& message) override
    {
        d_kernel.set_bandwidth(message.number("bandwidth", d_kernel.bandwidth()));
    }
};

template <class In>
struct tuner_impl final : tuner<In>, any_tuner {
    template <class... Args>
    tuner_impl(double samp_rate,
               const dials& tuned,
               const channel_options& options,
               const Args&... args)
        : gr::block(name_with_input<In>("tuner", 'c'),
                    one_port<In>(),
                    ports_for<gr_complex>(tuned, options)),
          any_tuner(kernel::kind_of<In>(), samp_rate, tuned, args..., options)
    {
    }
};

} // namespace

template <class In>
typename tuner<In>::sptr tuner<In>::make(double samp_rate,
                                         const dials& tuned,
                                         double bandwidth,
                                         const tuner_plan& plan,
                                         std::optional<double> transition_width,
                                         bool invert,
                                         const channel_options& options)
{
    return gnuradio::make_block_sptr<tuner_impl<In>>(
        samp_rate, tuned, options, bandwidth, plan, transition_width, invert);
}

template class tuner<float>;
template class tuner<std::int16_t>;
template class tuner<std::int8_t>;
template class tuner<gr_complex>;

} // namespace gr::hilbert
