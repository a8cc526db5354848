// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/hilbert/receiver.h>

#include "harness/radio_block.h"
#include "kernels/receiver.h"

namespace gr::hilbert {
namespace {

std::vector<std::string> setting_names()
{
    std::vector<std::string> names;
    for_each_setting(
        [&](const char* name, auto /*member*/) { names.emplace_back(name); });
    return names;
}

class any_receiver : public radio_block<receiver_block, kernel::receiver>
{
    using core = kernel::receiver;

public:
    template <class... Args>
    explicit any_receiver(const Args&... args) : radio_block(setting_names(), args...)
    {
        pass_on_warning();
    }

    void change(const std::function<void(receiver_settings&)>& edit) override
    {
        radio_block::set(&core::change, edit);
        const auto lock = lock_kernel();
        pass_on_warning();
    }

    receiver_settings settings() const override { return read(&core::settings); }
    double level_db(int channel) const override { return read(&core::level_db, channel); }
    double snr_db(int channel) const override { return read(&core::snr_db, channel); }

private:
    void pass_on_warning()
    {
        if (const std::string warning = d_kernel.take_warning(); !warning.empty()) {
            d_logger->warn("{:s}", warning);
        }
    }

    void execute_settings(const command& message) override
    {
        d_kernel.change([&](receiver_settings& next) {
            for_each_setting([&](const char* key, auto member) {
                using type = std::decay_t<decltype(next.*member)>;
                if (message.asks_for_default(key)) {
                    next.*member = receiver_settings{}.*member;
                } else if constexpr (std::is_enum_v<type>) {
                    next.*member = kernel::named<type>(
                        message.word(key, kernel::name_of(next.*member)));
                } else if (message.has(key)) {
                    next.*member = message.number(key, 0);
                }
            });
        });
        pass_on_warning();
    }

    std::size_t run(const void* in,
                    std::size_t n,
                    gr_vector_void_star& outputs,
                    std::size_t written) override
    {
        const std::size_t count = radio_block::run(in, n, outputs, written);
        for (const kernel::squelch_event& event : d_kernel.squelch_events()) {
            gr::tag_t tag;
            tag.offset = nitems_written(0) + written + event.output;
            tag.key = pmt::intern(event.opened ? "squelch_sob" : "squelch_eob");
            tag.value = pmt::PMT_NIL;
            tag.srcid = alias_pmt();
            write_channel_tag(event.channel, tag);
        }
        return count;
    }
};

template <class In>
struct receiver_impl final : receiver<In>, any_receiver {
    template <class... Args>
    receiver_impl(double samp_rate,
                  const dials& tuned,
                  const channel_options& options,
                  const Args&... args)
        : gr::block(name_with_input<In>("receiver", 'f'),
                    one_port<In>(),
                    ports_for<float>(tuned, options)),
          any_receiver(kernel::kind_of<In>(), samp_rate, tuned, args..., options)
    {
    }
};

} // namespace

template <class In>
typename receiver<In>::sptr receiver<In>::make(double samp_rate,
                                               const dials& tuned,
                                               const receiver_settings& settings,
                                               const receiver_config& config,
                                               const tuner_plan& plan,
                                               const channel_options& options)
{
    return gnuradio::make_block_sptr<receiver_impl<In>>(
        samp_rate, tuned, options, settings, config, plan);
}

template class receiver<float>;
template class receiver<std::int16_t>;
template class receiver<std::int8_t>;
template class receiver<gr_complex>;

} // namespace gr::hilbert
