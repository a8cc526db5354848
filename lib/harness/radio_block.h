// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/dial_port.h"
#include "harness/kernel_block.h"
#include "kernels/radio.h"

namespace gr::hilbert {

//! A port of \p T for each frequency, or one for all.
template <class T>
gr::io_signature::sptr ports_for(const dials& tuned, const channel_options& options)
{
    const auto count = static_cast<int>(kernel::input_band::checked(tuned).freqs.size());
    return options.packed ? gr::io_signature::make(1, 1, count * sizeof(T))
                          : gr::io_signature::make(count, count, sizeof(T));
}

template <class Interface>
struct shared_base : virtual Interface {
};

//! A block with dials, for any type of input.
template <class Interface, class Kernel>
class radio_block : public kernel_block<shared_base<Interface>, Kernel>
{
public:
    std::size_t channels() const override { return this->read(&Kernel::channels); }
    double input_freq() const override { return this->read(&Kernel::input_freq); }
    double freq(int channel) const override { return this->read(&Kernel::freq, channel); }

    void set_freq(double freq, int channel) override
    {
        set(&Kernel::set_freq, freq, channel);
    }
    void set_freqs(const std::vector<double>& freqs) override
    {
        set(&Kernel::set_freqs, freqs);
    }
    void set_input_freq(double freq) override { set(&Kernel::set_input_freq, freq); }

protected:
    //! \p keys are those that execute_settings() knows.
    template <class... Args>
    radio_block(std::vector<std::string> keys,
                kernel::input_kind kind,
                double samp_rate,
                const Args&... args)
        : kernel_block<shared_base<Interface>, Kernel>(kind, samp_rate, args...),
          d_announced(this->d_kernel.tuned().freqs),
          d_outside(this->d_kernel.channels()),
          d_outs(this->d_kernel.packed() ? 1 : this->d_kernel.channels())
    {
        keys.insert(keys.begin(), { "freq", "channel", "input_freq" });
        this->set_packed(this->d_kernel.packed());
        this->set_input_rate(samp_rate);
        this->take_commands(std::move(keys));
        this->message_port_register_out(d_freq_key);
        this->note_tuning(0);
    }

    //! A setter's body.
    template <class Setter, class... Args>
    void set(Setter setter, const Args&... args)
    {
        const auto lock = this->lock_kernel();
        (this->d_kernel.*setter)(args...);
        announce_changes();
    }

    //! Carries out what \p message says of all but the dials.
    virtual void execute_settings(const command& message) = 0;

    std::size_t run(const void* in,
                    std::size_t n,
                    gr_vector_void_star& outputs,
                    std::size_t written) override
    {
        d_dial_port.send_due();
        const std::size_t values = written * this->d_kernel.channels() / d_outs.size();
        for (std::size_t i = 0; i < d_outs.size(); ++i) {
            d_outs[i] = static_cast<typename Kernel::output*>(outputs[i]) + values;
        }
        return this->d_kernel.process(in, n, std::as_const(d_outs).data());
    }

private:
    void execute(const command& message) override
    {
        dials tuned = this->d_kernel.tuned();
        double& freq = tuned.freqs[this->d_kernel.index_of(message.number("channel", 0))];
        freq = message.number("freq", freq);
        tuned.input_freq = message.number("input_freq", tuned.input_freq);
        kernel::input_band::checked(tuned); // before anything changes
        execute_settings(message);
        this->d_kernel.tune(tuned);
        announce_changes();
    }

    std::optional<tuning> tuned_to(std::size_t channel) const final
    {
        const dials& tuned = this->d_kernel.tuned();
        return tuning{ tuned.freqs[channel] - tuned.input_freq, tuned.freqs[channel] };
    }

    void announce_changes()
    {
        const dials& tuned = this->d_kernel.tuned();
        bool warned = false;
        for (std::size_t i = 0; i < tuned.freqs.size(); ++i) {
            if (tuned.freqs[i] != d_announced[i]) {
                d_dial_port.changed(i, d_announced[i], tuned.freqs[i]);
            }
            const bool outside = !this->d_kernel.is_inside(i);
            if (outside && !d_outside[i] && !std::exchange(warned, true)) {
                this->d_logger->warn(
                    "{:s}. Until then it is silent.",
                    this->d_kernel.band().fault(tuned, i, this->d_kernel.span()));
            }
            d_outside[i] = outside;
        }
        d_announced = tuned.freqs;
    }

    void send_freq(std::size_t channel, double freq)
    {
        const pmt::pmt_t value = pmt::from_double(freq);
        this->publish(
            d_freq_key,
            channel == 0
                ? pmt::cons(d_freq_key, value)
                : pmt::dict_add(pmt::dict_add(pmt::make_dict(), d_freq_key, value),
                                pmt::intern("channel"),
                                pmt::from_long(static_cast<long>(channel))));
    }

    const pmt::pmt_t d_freq_key = pmt::intern("freq");
    dial_port d_dial_port{ [this](std::size_t i, double hz) { send_freq(i, hz); } };
    std::vector<double> d_announced;
    std::vector<bool> d_outside;
    std::vector<void*> d_outs;
};

} // namespace gr::hilbert
