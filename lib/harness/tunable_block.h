// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/kernel_block.h"

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert {

//! A block whose one live setting is its centre frequency.
template <class Interface, class Kernel>
class tunable_block : public kernel_block<Interface, Kernel>
{
public:
    void set_center_freq(double center_freq) override
    {
        const auto lock = this->lock_kernel();
        retune(center_freq);
    }

    double center_freq() const override { return this->read(&Kernel::center_freq); }

protected:
    template <class... Args>
    explicit tunable_block(Args&&... args)
        : kernel_block<Interface, Kernel>(std::forward<Args>(args)...)
    {
        this->take_commands({ "freq" });
    }

    virtual void retune(double center_freq)
    {
        this->d_kernel.set_center_freq(center_freq);
    }

private:
    void execute(const command& message) override
    {
        retune(message.number("freq", this->d_kernel.center_freq()));
    }
};

//! One that follows a plan, which holds for a range of frequencies.
template <class Interface, class Kernel>
class converter_block : public tunable_block<Interface, Kernel>
{
public:
    std::pair<double, double> tuning_range() const override { return d_range; }

protected:
    template <class... Args>
    converter_block(double samp_rate,
                    double center_freq,
                    const converter_plan& plan,
                    Args... args)
        : tunable_block<Interface, Kernel>(samp_rate, center_freq, plan, args...),
          d_samp_rate(samp_rate),
          d_range(plan.tuning_low, plan.tuning_high)
    {
        warn_if_wrapped(center_freq);
    }

private:
    void retune(double center_freq) override
    {
        this->d_kernel.set_center_freq(center_freq);
        warn_if_wrapped(center_freq);
        if (center_freq < d_range.first || center_freq > d_range.second) {
            this->d_logger->warn("center_freq {:.10g} Hz is outside the tuning range, "
                                 "{:.10g} to {:.10g} Hz; the rejection may fall short",
                                 center_freq,
                                 d_range.first,
                                 d_range.second);
        }
    }

    //! Between I/Q streams any centre works, but one beyond the band is seldom meant.
    void warn_if_wrapped(double center_freq)
    {
        if (std::is_same_v<typename Kernel::input, gr_complex> &&
            std::is_same_v<typename Kernel::output, gr_complex> &&
            std::abs(center_freq) > d_samp_rate / 2 && !std::exchange(d_warned, true)) {
            this->d_logger->warn(
                "center_freq {:.10g} Hz is beyond samp_rate/2 = {:.10g} Hz, so it wraps "
                "to {:.10g} Hz; give the offset from the radio's own frequency",
                center_freq,
                d_samp_rate / 2,
                std::remainder(center_freq, d_samp_rate) + 0.0); // never -0
        }
    }

    const double d_samp_rate;
    bool d_warned = false;
    const std::pair<double, double> d_range;
};

} // namespace gr::hilbert
