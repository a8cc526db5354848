// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/ssb.h>

#include "harness/kernel_block.h"
#include "kernels/ssb.h"
#include "parts/common/names.h"

namespace gr::hilbert {
namespace {

//! \p Sign says where the carrier goes: +1 down to 0 Hz, -1 up from it.
template <class Interface, class Kernel, int Sign>
class ssb_impl final : public kernel_block<Interface, Kernel>
{
public:
    ssb_impl(const char* name,
             double samp_rate,
             const kernel::ssb_tuning& tuning,
             const ssb_design& design)
        : gr::sync_block(name,
                         one_port<typename Kernel::input>(),
                         one_port<typename Kernel::output>()),
          kernel_block<Interface, Kernel>(samp_rate, tuning, design)
    {
        this->set_input_rate(samp_rate);
        this->take_commands({ "carrier", "freq", "sideband" });
    }

    void tune(hilbert::sideband side, double carrier) override
    {
        const auto lock = this->lock_kernel();
        retune({ side, carrier });
    }

    void set_sideband(hilbert::sideband side) override
    {
        const auto lock = this->lock_kernel();
        retune({ side, this->d_kernel.tuning().carrier });
    }

    void set_carrier(double carrier) override
    {
        const auto lock = this->lock_kernel();
        retune({ this->d_kernel.tuning().side, carrier });
    }

    hilbert::sideband sideband() const override
    {
        return this->read(&Kernel::tuning).side;
    }
    double carrier() const override { return this->read(&Kernel::tuning).carrier; }

private:
    void retune(const kernel::ssb_tuning& next)
    {
        this->d_kernel.tune(next);
        if (!this->d_kernel.limits().keeps_margin(next)) {
            this->d_logger->warn("with a carrier of {:.10g} Hz the sideband is nearer 0 "
                                 "or samp_rate/2 than this block was designed for; "
                                 "its mirror image may show",
                                 next.carrier);
        }
    }

    void execute(const command& message) override
    {
        const kernel::ssb_tuning now = this->d_kernel.tuning();
        retune({ kernel::named<hilbert::sideband>(
                     message.word("sideband", kernel::name_of(now.side))),
                 message.number("carrier", message.number("freq", now.carrier)) });
    }

    std::optional<tuning> tuned_to(std::size_t /*port*/) const override
    {
        return tuning{ Sign * this->d_kernel.tuning().carrier, std::nullopt };
    }
};

} // namespace

template <class Out>
typename ssb_modulator<Out>::sptr ssb_modulator<Out>::make(double samp_rate,
                                                           hilbert::sideband side,
                                                           double carrier,
                                                           const ssb_design& design)
{
    return gnuradio::make_block_sptr<
        ssb_impl<ssb_modulator, kernel::ssb_modulator<Out>, -1>>(
        std::is_same_v<Out, float> ? "ssb_modulator_ff" : "ssb_modulator_fc",
        samp_rate,
        kernel::ssb_tuning{ side, carrier },
        design);
}

template <class In>
typename ssb_demodulator<In>::sptr ssb_demodulator<In>::make(double samp_rate,
                                                             hilbert::sideband side,
                                                             double carrier,
                                                             const ssb_design& design)
{
    return gnuradio::make_block_sptr<
        ssb_impl<ssb_demodulator, kernel::ssb_demodulator<In>, 1>>(
        std::is_same_v<In, float> ? "ssb_demodulator_ff" : "ssb_demodulator_cf",
        samp_rate,
        kernel::ssb_tuning{ side, carrier },
        design);
}

template class ssb_modulator<float>;
template class ssb_modulator<gr_complex>;
template class ssb_demodulator<float>;
template class ssb_demodulator<gr_complex>;

} // namespace gr::hilbert
