// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/analytic_fir_fc.h>

#include "harness/kernel_block.h"
#include "kernels/analytic.h"

namespace gr::hilbert {
namespace {

class analytic_fir_fc_impl final
    : public kernel_block<analytic_fir_fc, kernel::analytic_fir>
{
public:
    analytic_fir_fc_impl(const std::vector<double>& taps, convolution method)
        : gr::sync_block("analytic_fir_fc", one_port<float>(), one_port<gr_complex>()),
          kernel_block(taps, method),
          d_taps(taps),
          d_method(method)
    {
    }

    void set_taps(const std::vector<double>& taps) override
    {
        kernel::analytic_fir next(taps, d_method); // made while the stream runs on
        const auto lock = lock_kernel();
        next.inherit(d_kernel);
        std::swap(d_kernel, next);
        d_taps = taps;
    }

    std::vector<double> taps() const override
    {
        const auto lock = lock_kernel();
        return d_taps;
    }

    bool uses_fft() const override { return read(&kernel::analytic::uses_fft); }

private:
    std::vector<double> d_taps;
    const convolution d_method;
};

} // namespace

analytic_fir_fc::sptr analytic_fir_fc::make(const std::vector<double>& taps,
                                            convolution method)
{
    return gnuradio::make_block_sptr<analytic_fir_fc_impl>(taps, method);
}

} // namespace gr::hilbert
