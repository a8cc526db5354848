// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "harness/driver.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <utility>

namespace gr::hilbert {

//! One port of \p T.
template <class T>
gr::io_signature::sptr one_port()
{
    return gr::io_signature::make(1, 1, sizeof(T));
}

//! A block's name, with the suffix for its input's type and then \p output.
template <class In>
std::string name_with_input(const char* stem, char output)
{
    const char input = std::is_same_v<In, float>        ? 'f'
                       : std::is_same_v<In, gr_complex> ? 'c'
                       : sizeof(In) == 2                ? 's'
                                                        : 'b';
    return std::string(stem) + '_' + input + output;
}

//! A sync_block demands a work(), though the scheduler calls general_work().
template <class Interface, bool = std::is_base_of_v<gr::sync_block, Interface>>
struct without_work : Interface {
};

template <class Interface>
struct without_work<Interface, true> : Interface {
    int work(int /*noutput_items*/,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& /*outputs*/) override
    {
        throw std::logic_error("call general_work()");
    }
};

//! The block \p Interface, whose calls a driver passes to a \p Kernel.
template <class Interface, class Kernel>
class kernel_block : public without_work<Interface>, protected driver
{
    using input = typename Kernel::input;
    using output = typename Kernel::output;

public:
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_pacer.forecast();
    }

    int fixed_rate_noutput_to_ninput(int noutput) override
    {
        return saturated(d_map.inputs_for(noutput));
    }

    //! A call is offered all the room that there is, and uses what it needs.
    int fixed_rate_ninput_to_noutput(int /*ninput*/) override { return INT_MAX; }

    bool check_topology(int /*ninputs*/, int noutputs) override
    {
        d_pacer.size_buffers(noutputs, d_kernel.channels());
        return true;
    }

    bool start() override
    {
        start_stream();
        return true;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        return drive(inputs[0], ninput_items[0], outputs, noutput_items);
    }

    decltype(std::declval<Kernel>().delay()) delay() const override
    {
        return read(&Kernel::delay);
    }

    void set_length_tag_key(const std::string& key) override
    {
        const auto lock = lock_kernel();
        d_tags.set_length_key(key);
    }

    std::string length_tag_key() const override
    {
        const auto lock = lock_kernel();
        return d_tags.length_key();
    }

protected:
    template <class... Args>
    explicit kernel_block(Args&&... args)
        : driver(*this, this->d_logger), d_kernel(std::forward<Args>(args)...)
    {
        this->set_fixed_rate(true);
        set_shape(d_kernel.interpolation(), d_kernel.decimation(), d_kernel.channels());
    }

    //! A getter's body.
    template <class Getter, class... Args>
    auto read(Getter getter, Args... args) const
    {
        const auto lock = lock_kernel();
        return (d_kernel.*getter)(args...);
    }

    std::size_t run(const void* in,
                    std::size_t n,
                    gr_vector_void_star& outputs,
                    std::size_t written) override
    {
        return d_kernel.process(
            static_cast<const input*>(in), n, static_cast<output*>(outputs[0]) + written);
    }

    Kernel d_kernel;

private:
    void reset_kernel() final { d_kernel.reset(); }
    double kernel_delay() const final { return static_cast<double>(d_kernel.delay()); }

    void
    read_tags(std::vector<gr::tag_t>& tags, std::uint64_t from, std::uint64_t until) final
    {
        this->get_tags_in_range(tags, 0, from, until);
    }

    void write_tag(std::size_t port, const gr::tag_t& tag) final
    {
        this->add_item_tag(port, tag);
    }
};

} // namespace gr::hilbert
