// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/downconverter.h>

#include "harness/tunable_block.h"
#include "kernels/downconverter.h"

namespace gr::hilbert {
namespace {

template <class In>
class downconverter_impl final
    : public converter_block<downconverter<In>, kernel::downconverter<In>>
{
public:
    downconverter_impl(double samp_rate,
                       double center_freq,
                       const converter_plan& plan,
                       bool invert)
        : gr::sync_decimator(name_with_input<In>("downconverter", 'c'),
                             one_port<In>(),
                             one_port<gr_complex>(),
                             static_cast<unsigned>(kernel::totals_of(plan).factor)),
          converter_block<downconverter<In>, kernel::downconverter<In>>(
              samp_rate, center_freq, plan, invert)
    {
        this->set_input_rate(samp_rate);
        this->note_tuning(0);
    }

private:
    std::optional<tuning> tuned_to(std::size_t /*port*/) const override
    {
        const double centre = this->d_kernel.center_freq();
        return tuning{ centre, centre };
    }
};

} // namespace

template <class In>
typename downconverter<In>::sptr downconverter<In>::make(double samp_rate,
                                                         double center_freq,
                                                         const converter_plan& plan,
                                                         bool invert)
{
    return gnuradio::make_block_sptr<downconverter_impl<In>>(
        samp_rate, center_freq, plan, invert);
}

template class downconverter<float>;
template class downconverter<std::int16_t>;
template class downconverter<std::int8_t>;
template class downconverter<gr_complex>;

} // namespace gr::hilbert
