// SPDX-License-Identifier: GPL-3.0-or-later
// The tuner and the receiver. Blocks and kernels have the same methods, and all input
// types share them.
#include "block_object.h"
#include "kernel_object.h"

#include "kernels/receiver.h"
#include "kernels/tuner.h"

#include <gnuradio/hilbert/receiver.h>
#include <gnuradio/hilbert/tuner.h>

#include <variant>

namespace gr::hilbert::bindings {
namespace {

template <class It>
methods add_radio_methods(py::handle type)
{
    const auto set_freq =
        [](py::handle self, const std::variant<double, values>& freq, int channel) {
            if (const double* one = std::get_if<double>(&freq)) {
                method<It, &It::set_freq>(self, *one, channel);
            } else {
                method<It, &It::set_freqs>(self, std::get<values>(freq));
            }
        };
    return methods(type)
        .def("_delay", method<It, &It::delay>)
        .def("channels", method<It, &It::channels>)
        .def("set_freq",
             +set_freq,
             "freq"_a,
             "channel"_a = 0,
             "Retunes one channel or, with a list, all.")
        .def("freq", method<It, &It::freq>, "channel"_a = 0)
        .def("set_input_freq", method<It, &It::set_input_freq>, "input_freq"_a)
        .def("input_freq", method<It, &It::input_freq>);
}

template <class It>
void add_tuner_methods(py::handle type)
{
    add_radio_methods<It>(type)
        .def("set_bandwidth", method<It, &It::set_bandwidth>, "bandwidth"_a)
        .def("bandwidth", method<It, &It::bandwidth>);
}

//! A block logs its warnings itself.
template <class It>
void pass_on_warning(py::handle self)
{
    if constexpr (std::is_base_of_v<kernel::receiver, It>) {
        if (const std::string warning = method<It, &It::take_warning>(self);
            !warning.empty()) {
            gr::logger("receiver").warn("{:s}", warning);
        }
    }
}

//! In a setter, None asks for the default.
template <class T>
using or_none = decltype(std::optional(std::declval<T>()));

template <class It>
void add_receiver_methods(py::handle type)
{
    methods all = add_radio_methods<It>(type)
                      .def("level_db",
                           method<It, &It::level_db>,
                           "channel"_a = 0,
                           "The channel's power in dBFS.")
                      .def("_warn", &pass_on_warning<It>)
                      .def("snr_db",
                           method<It, &It::snr_db>,
                           "channel"_a = 0,
                           "How many dB the channel's power is above its noise.");
    for_each_setting([&](const char* name, auto member) {
        using value = std::decay_t<decltype(receiver_settings{}.*member)>;
        const auto set = [member](py::handle self, or_none<value> given) {
            const value wanted = given ? *given : receiver_settings{}.*member;
            method<It, &It::change>(self, [&](auto& next) { next.*member = wanted; });
            pass_on_warning<It>(self);
        };
        const auto get = [member](py::handle self) {
            return method<It, &It::settings>(self).*member;
        };
        all.def(("set_" + std::string(name)).c_str(), set, py::arg(name)).def(name, get);
    });
}

//! Gives (channel, sample), or if packed (sample, channel).
template <class Kernel, class In>
py::array process_channels(py::handle self, const py::object& source)
{
    using output = typename Kernel::output;
    const py::array in = as_samples(source, py::dtype::of<In>());
    const auto n = static_cast<std::size_t>(in.size());
    auto& kernel = self.cast<guarded<Kernel>&>();
    // Locked from here on, since another thread's call would change the count of outputs.
    std::unique_lock lock(kernel.mutex, std::defer_lock);
    without_gil([&] { lock.lock(); });
    std::vector shape{ kernel.channels(), kernel.outputs_for(n) };
    if (kernel.packed()) {
        std::swap(shape[0], shape[1]);
    }
    py::array_t<output> out(shape);
    output* to = out.mutable_data();
    without_gil([&] { kernel.process(in.data(), n, to); });
    return out;
}

//! Only the class says what type the input has.
template <class Kernel, class In>
struct typed_kernel : guarded<Kernel> {
    template <class... Args>
    explicit typed_kernel(const Args&... args)
        : guarded<Kernel>(kernel::kind_of<In>(), args...)
    {
    }
};

template <class Base, class Kernel, class In, class Block, class... Args>
void bind_radio(py::module_& m,
                const std::string& name,
                std::shared_ptr<Block> (*make)(Args...))
{
    py::class_<Block, Base, std::shared_ptr<Block>>(
        m, name.c_str(), py::multiple_inheritance())
        .def(py::init(make))
        .attr("_types") = name.substr(name.size() - 2);
    py::class_<typed_kernel<Kernel, In>, guarded<Kernel>> type(
        m, ("kernel_" + name).c_str());
    type.def(py::init<Args...>()).attr("_types") = name.substr(name.size() - 2);
    methods(type)
        .def("_process", &process_channels<Kernel, In>)
        .def("reset", method<guarded<Kernel>, &Kernel::reset>, "Sets the state to zero.");
}

template <class In>
void bind_radios_for(py::module_& m, const std::string& letter)
{
    bind_radio<radio, kernel::tuner, In>(m, "tuner_" + letter + "c", &tuner<In>::make);
    bind_radio<receiver_block, kernel::receiver, In>(
        m, "receiver_" + letter + "f", &receiver<In>::make);
}

} // namespace

void bind_radios(py::module_& m)
{
    const py::class_<radio, gr::block, std::shared_ptr<radio>> tuners(
        m, "_tuner", py::multiple_inheritance());
    const py::class_<receiver_block, gr::block, std::shared_ptr<receiver_block>>
        receivers(m, "_receiver", py::multiple_inheritance());
    add_conventions(tuners);
    add_conventions(receivers);
    add_tuner_methods<radio>(tuners);
    add_receiver_methods<receiver_block>(receivers);
    using tuner_kernel = guarded<kernel::tuner>;
    using receiver_kernel = guarded<kernel::receiver>;
    add_tuner_methods<tuner_kernel>(py::class_<tuner_kernel>(m, "_kernel_tuner"));
    add_receiver_methods<receiver_kernel>(
        py::class_<receiver_kernel>(m, "_kernel_receiver"));

    bind_radios_for<float>(m, "f");
    bind_radios_for<std::int16_t>(m, "s");
    bind_radios_for<std::int8_t>(m, "b");
    bind_radios_for<complex>(m, "c");
}

} // namespace gr::hilbert::bindings
