// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/shifter_ff.h>

#include "harness/kernel_block.h"
#include "kernels/shifter.h"

namespace gr::hilbert {
namespace {

using shifter = kernel::shifter<float>;

class shifter_ff_impl final : public kernel_block<shifter_ff, shifter>
{
public:
    shifter_ff_impl(double samp_rate, const pair_design& pair, double freq, double phase)
        : gr::sync_block("shifter_ff", one_port<float>(), one_port<float>()),
          kernel_block(samp_rate, pair, kernel::shift{ freq, phase })
    {
        set_input_rate(samp_rate);
        take_commands({ "freq", "phase" });
    }

    void set_freq(double freq) override
    {
        const auto lock = lock_kernel();
        d_kernel.tune({ freq, d_kernel.settings().phase });
    }

    void set_phase(double phase) override
    {
        const auto lock = lock_kernel();
        d_kernel.tune({ d_kernel.settings().freq, phase });
    }

    double freq() const override { return read(&shifter::settings).freq; }
    double phase() const override { return read(&shifter::settings).phase; }

private:
    void execute(const command& message) override
    {
        const kernel::shift& now = d_kernel.settings();
        d_kernel.tune(
            { message.number("freq", now.freq), message.number("phase", now.phase) });
    }

    std::optional<tuning> tuned_to(std::size_t /*port*/) const override
    {
        return tuning{ -d_kernel.settings().freq, std::nullopt };
    }
};

} // namespace

shifter_ff::sptr
shifter_ff::make(double samp_rate, const pair_design& pair, double freq, double phase)
{
    return gnuradio::make_block_sptr<shifter_ff_impl>(samp_rate, pair, freq, phase);
}

} // namespace gr::hilbert
