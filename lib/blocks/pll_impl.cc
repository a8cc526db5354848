// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/pll.h>

#include "harness/kernel_block.h"
#include "kernels/pll.h"

namespace gr::hilbert {
namespace {

using kernel::loop_settings;

template <class Interface, class In>
class pll_impl final : public kernel_block<Interface, kernel::pll<In>>
{
    using loop = kernel::pll<In>;

public:
    pll_impl(const char* name,
             double samp_rate,
             const loop_settings& settings,
             const pair_design& front,
             double low_edge)
        : gr::sync_block(name,
                         one_port<In>(),
                         gr::io_signature::makev(
                             1, 3, { sizeof(gr_complex), sizeof(float), sizeof(float) })),
          kernel_block<Interface, loop>(samp_rate, settings, front),
          d_band(low_edge, samp_rate / 2 - low_edge)
    {
        this->set_input_rate(samp_rate);
        this->take_commands({ "freq", "loop_bandwidth", "max_offset", "damping" });
        this->message_port_register_out(d_lock_port);
        this->message_port_register_out(d_pair_port);
    }

    void set_center_freq(double value) override
    {
        set(&loop_settings::center_freq, value);
    }
    void set_loop_bandwidth(double value) override
    {
        set(&loop_settings::loop_bandwidth, value);
    }
    void set_max_offset(double value) override { set(&loop_settings::max_offset, value); }
    void set_damping(double value) override { set(&loop_settings::damping, value); }

    double center_freq() const override
    {
        return this->read(&loop::settings).center_freq;
    }
    double loop_bandwidth() const override
    {
        return this->read(&loop::settings).loop_bandwidth;
    }
    double max_offset() const override { return this->read(&loop::settings).max_offset; }
    double damping() const override { return this->read(&loop::settings).damping; }
    bool locked() const override { return this->read(&loop::locked); }

private:
    void set(double loop_settings::*member, double value)
    {
        const auto lock = this->lock_kernel();
        loop_settings next = this->d_kernel.settings();
        next.*member = value;
        retune(next);
    }

    void execute(const command& message) override
    {
        const loop_settings& now = this->d_kernel.settings();
        retune({ message.number("freq", now.center_freq),
                 message.number("loop_bandwidth", now.loop_bandwidth),
                 message.number("max_offset", now.max_offset),
                 message.number("damping", now.damping) });
    }

    void retune(const loop_settings& next)
    {
        this->d_kernel.tune(next);
        const bool inside = next.center_freq - next.max_offset >= d_band.first &&
                            next.center_freq + next.max_offset <= d_band.second;
        if (std::is_same_v<In, float> && !inside) {
            this->d_logger->warn(
                "the loop now reaches beyond its Hilbert transformer's band, {:.10g} to "
                "{:.10g} Hz; its phase may ripple there",
                d_band.first,
                d_band.second);
        }
    }

    std::size_t run(const void* in,
                    std::size_t n,
                    gr_vector_void_star& outputs,
                    std::size_t written) override
    {
        const auto optional = [&](std::size_t port) {
            return port < outputs.size() ? static_cast<float*>(outputs[port]) + written
                                         : nullptr;
        };
        if (this->d_kernel.locked() != d_announced) { // a restart has undone the lock
            announce_change();
        }
        this->d_kernel.process(static_cast<const In*>(in),
                               n,
                               static_cast<gr_complex*>(outputs[0]) + written,
                               optional(1),
                               optional(2));
        for (std::size_t i = 0; i < this->d_kernel.lock_changes(); ++i) {
            announce_change();
        }
        return n;
    }

    void announce_change()
    {
        d_announced = !d_announced;
        const pmt::pmt_t locked = pmt::from_bool(d_announced);
        this->publish(d_lock_port, locked);
        this->publish(d_pair_port, pmt::cons(d_lock_port, locked));
    }

    bool d_announced = false;
    const std::pair<double, double> d_band;
    const pmt::pmt_t d_lock_port = pmt::intern("lock");
    const pmt::pmt_t d_pair_port = pmt::intern("lock_pair");
};

} // namespace

pll_fc::sptr pll_fc::make(double samp_rate,
                          double center_freq,
                          double loop_bandwidth,
                          double max_offset,
                          double damping,
                          const std::vector<double>& taps,
                          double low_edge)
{
    return gnuradio::make_block_sptr<pll_impl<pll_fc, float>>(
        "pll_fc",
        samp_rate,
        loop_settings{ center_freq, loop_bandwidth, max_offset, damping },
        kernel::hilbert_pair(taps),
        low_edge);
}

pll_cc::sptr pll_cc::make(double samp_rate,
                          double center_freq,
                          double loop_bandwidth,
                          double max_offset,
                          double damping)
{
    return gnuradio::make_block_sptr<pll_impl<pll_cc, gr_complex>>(
        "pll_cc",
        samp_rate,
        loop_settings{ center_freq, loop_bandwidth, max_offset, damping },
        pair_design{},
        0.0);
}

} // namespace gr::hilbert
