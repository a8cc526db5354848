// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/dc_restorer_ff.h>

#include "harness/kernel_block.h"
#include "kernels/dc_restorer.h"

namespace gr::hilbert {
namespace {

class dc_restorer_ff_impl final : public kernel_block<dc_restorer_ff, kernel::dc_restorer>
{
public:
    explicit dc_restorer_ff_impl(double pole)
        : gr::sync_block("dc_restorer_ff", one_port<float>(), one_port<float>()),
          kernel_block(pole)
    {
        take_commands({ "pole" });
    }

    void set_pole(double pole) override
    {
        const auto lock = lock_kernel();
        d_kernel.set_pole(pole);
    }

    double pole() const override { return read(&kernel::dc_restorer::pole); }

private:
    void execute(const command& message) override
    {
        d_kernel.set_pole(message.number("pole", d_kernel.pole()));
    }
};

} // namespace

dc_restorer_ff::sptr dc_restorer_ff::make(double pole)
{
    return gnuradio::make_block_sptr<dc_restorer_ff_impl>(pole);
}

} // namespace gr::hilbert
