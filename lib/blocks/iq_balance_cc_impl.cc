// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/iq_balance_cc.h>

#include "harness/kernel_block.h"
#include "kernels/iq_balance.h"
#include "parts/common/check.h"

namespace gr::hilbert {
namespace {

class iq_balance_cc_impl final : public kernel_block<iq_balance_cc, kernel::iq_balance>
{
    using balance = kernel::iq_balance;

public:
    iq_balance_cc_impl(double samp_rate, double time_constant, bool remove_dc)
        : gr::sync_block("iq_balance_cc", one_port<gr_complex>(), one_port<gr_complex>()),
          kernel_block(samp_rate, time_constant, remove_dc)
    {
        set_input_rate(samp_rate);
        take_commands({ "gain_db", "phase", "skew", "adapt", "time_constant" });
    }

    void set_estimate(const iq_imbalance& estimate) override
    {
        const auto lock = lock_kernel();
        d_kernel.set_estimate(estimate);
    }

    void set_adapt(bool adapt) override
    {
        const auto lock = lock_kernel();
        d_kernel.set_adapt(adapt);
    }

    void set_time_constant(double time_constant) override
    {
        const auto lock = lock_kernel();
        d_kernel.set_time_constant(time_constant);
    }

    iq_imbalance estimate() const override { return read(&balance::estimate); }
    bool adapt() const override { return read(&balance::adapt); }
    double time_constant() const override { return read(&balance::time_constant); }

private:
    void execute(const command& message) override
    {
        const iq_imbalance now = d_kernel.estimate();
        const iq_imbalance next{ message.number("gain_db", now.gain_db),
                                 message.number("phase", now.phase),
                                 message.number("skew", now.skew) };
        const bool adapt = message.flag("adapt", d_kernel.adapt());
        const double seconds = kernel::positive(
            "time_constant", message.number("time_constant", d_kernel.time_constant()));
        if (next.gain_db != now.gain_db || next.phase != now.phase ||
            next.skew != now.skew) {
            d_kernel.set_estimate(next);
        }
        d_kernel.set_adapt(adapt);
        d_kernel.set_time_constant(seconds);
    }
};

} // namespace

iq_balance_cc::sptr
iq_balance_cc::make(double samp_rate, double time_constant, bool remove_dc)
{
    return gnuradio::make_block_sptr<iq_balance_cc_impl>(
        samp_rate, time_constant, remove_dc);
}

} // namespace gr::hilbert
