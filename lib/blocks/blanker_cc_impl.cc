// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/blanker_cc.h>

#include "harness/kernel_block.h"
#include "kernels/blanker.h"

namespace gr::hilbert {
namespace {

class blanker_cc_impl final : public kernel_block<blanker_cc, kernel::blanker>
{
public:
    blanker_cc_impl(double samp_rate, double threshold_db)
        : gr::sync_block("blanker_cc", one_port<gr_complex>(), one_port<gr_complex>()),
          kernel_block(samp_rate, threshold_db)
    {
        set_input_rate(samp_rate);
        take_commands({ "threshold_db" });
    }

    void set_threshold_db(double threshold_db) override
    {
        const auto lock = lock_kernel();
        d_kernel.set_threshold_db(threshold_db);
    }

    double threshold_db() const override { return read(&kernel::blanker::threshold_db); }

    double repaired_share() const override
    {
        return read(&kernel::blanker::repaired_share);
    }

private:
    void execute(const command& message) override
    {
        d_kernel.set_threshold_db(
            message.number("threshold_db", d_kernel.threshold_db()));
    }
};

} // namespace

blanker_cc::sptr blanker_cc::make(double samp_rate, double threshold_db)
{
    return gnuradio::make_block_sptr<blanker_cc_impl>(samp_rate, threshold_db);
}

} // namespace gr::hilbert
