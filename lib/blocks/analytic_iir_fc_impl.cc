// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/analytic_iir_fc.h>

#include "harness/kernel_block.h"
#include "kernels/analytic.h"

namespace gr::hilbert {
namespace {

class analytic_iir_fc_impl final
    : public kernel_block<analytic_iir_fc, kernel::analytic_iir>
{
public:
    explicit analytic_iir_fc_impl(const std::vector<double>& coefs)
        : gr::sync_block("analytic_iir_fc", one_port<float>(), one_port<gr_complex>()),
          kernel_block(coefs),
          d_coefs(coefs)
    {
    }

    void set_coefs(const std::vector<double>& coefs) override
    {
        kernel::analytic_iir next(coefs); // made while the stream runs on
        const auto lock = lock_kernel();
        if (coefs != d_coefs) {
            std::swap(d_kernel, next);
            d_coefs = coefs;
        }
    }

    std::vector<double> coefs() const override
    {
        const auto lock = lock_kernel();
        return d_coefs;
    }

    bool uses_double() const override { return read(&kernel::analytic::uses_double); }

private:
    std::vector<double> d_coefs;
};

} // namespace

analytic_iir_fc::sptr analytic_iir_fc::make(const std::vector<double>& coefs)
{
    return gnuradio::make_block_sptr<analytic_iir_fc_impl>(coefs);
}

} // namespace gr::hilbert
