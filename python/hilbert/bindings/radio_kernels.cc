// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels of the tuner and the receiver. All input types share their methods.
#include "kernel_object.h"
#include "radio.h"

#include "kernels/receiver.h"
#include "kernels/tuner.h"

namespace gr::hilbert::bindings {
namespace {

template <class Core>
struct radio_kernel : guarded<Core> {
    template <class... Args>
    radio_kernel(kernel::input_kind kind,
                 double samp_rate,
                 const one_or_many& freq,
                 double input_freq,
                 const Args&... args)
        : guarded<Core>(kind, samp_rate, dials_for(freq, input_freq), args...),
          listed(std::holds_alternative<values>(freq))
    {
    }

    const bool listed;
};

template <class In, class Core>
struct typed_kernel : radio_kernel<Core> {
    template <class... Args>
    explicit typed_kernel(const Args&... args)
        : radio_kernel<Core>(kernel::kind_of<In>(), args...)
    {
    }
};

template <class Core, class Edit>
void change(any_kernel& self, Edit edit)
{
    guarded<Core>::with(self, [&](Core& k) {
        dials tuned = k.tuned();
        auto rest = k.settings();
        edit(tuned, rest);
        k.tune(tuned, rest);
    });
}

template <class Core>
py::array process_channels(any_kernel& self, const py::array& in)
{
    using output = typename Core::output;
    const bool listed = dynamic_cast<radio_kernel<Core>&>(self).listed;
    const auto n = static_cast<std::size_t>(in.size());
    py::object out;
    guarded<Core>::with(self, [&](Core& k) {
        const std::size_t each = k.outputs_for(n);
        void* items = [&] {
            const py::gil_scoped_acquire to_allocate;
            py::array made(py::dtype::of<output>(),
                           listed ? std::vector{ k.channels(), each }
                                  : std::vector{ each });
            out = made;
            return made.mutable_data();
        }();
        k.process(in.data(), n, static_cast<output*>(items));
    });
    return out;
}

template <class Core>
methods radio_kernel_object(py::module_& m, const char* name)
{
    using way = guarded<Core>;
    const auto input_freq = [](any_kernel& self) {
        return way::with(self, [](Core& k) { return k.tuned().input_freq; });
    };
    const auto set_input_freq = [](any_kernel& self, double hz) {
        change<Core>(self, [&](dials& tuned, auto& /*rest*/) { tuned.input_freq = hz; });
    };
    const auto freq = [](any_kernel& self, int channel) {
        return way::with(self, [&](Core& k) {
            return k.tuned().freqs[kernel::channel_index(channel, k.channels())];
        });
    };
    const auto set_freq = [](any_kernel& self, const one_or_many& hz, int channel) {
        change<Core>(self, [&](dials& tuned, auto& /*rest*/) {
            if (const double* one = std::get_if<double>(&hz)) {
                tuned.freqs[kernel::channel_index(channel, tuned.freqs.size())] = *one;
            } else {
                tuned.freqs = std::get<values>(hz);
            }
        });
    };
    return methods(py::class_<radio_kernel<Core>, any_kernel>(m, name))
        .def("reset", locked<Core, &Core::reset>, "Sets the state to zero.")
        .def("delay", locked<Core, &Core::delay>, "The delay in input samples.")
        .def("channels", locked<Core, &Core::channels>)
        .def("bandwidth", locked<Core, &Core::bandwidth>)
        .def("input_freq", +input_freq)
        .def("set_input_freq", +set_input_freq, "input_freq"_a)
        .def("freq", +freq, "channel"_a = 0)
        .def("set_freq", +set_freq, "freq"_a, "channel"_a = 0);
}

void bind_tuner_kernel(py::module_& m)
{
    const auto set_bandwidth = [](any_kernel& self, double hz) {
        change<kernel::tuner>(self, [&](dials& /*tuned*/, double& width) { width = hz; });
    };
    radio_kernel_object<kernel::tuner>(m, "_tuner")
        .def("set_bandwidth", +set_bandwidth, "bandwidth"_a);
}

template <auto Member>
auto setting(any_kernel& self)
{
    return guarded<kernel::receiver>::with(
        self, [](kernel::receiver& k) { return k.settings().*Member; });
}

template <auto Member>
void set_setting(any_kernel& self, decltype(setting<Member>(self)) value)
{
    change<kernel::receiver>(
        self, [&](dials& /*tuned*/, receiver_settings& all) { all.*Member = value; });
}

//! None asks for the default.
template <auto Member>
void set_width(any_kernel& self, optional hz)
{
    set_setting<Member>(self, hz.value_or(0));
}

void bind_receiver_kernel(py::module_& m)
{
    using core = kernel::receiver;
    using all = receiver_settings;
    const auto level_db = [](any_kernel& self, int channel) {
        return guarded<core>::with(self, [&](core& k) {
            return k.level_db(kernel::channel_index(channel, k.channels()));
        });
    };
    radio_kernel_object<core>(m, "_receiver")
        .def("set_mode", &set_setting<&all::mode>, "mode"_a)
        .def("mode", &setting<&all::mode>)
        .def("set_agc", &set_setting<&all::agc>, "agc"_a)
        .def("agc", &setting<&all::agc>)
        .def("set_squelch_db", &set_setting<&all::squelch_db>, "squelch_db"_a)
        .def("squelch_db", &setting<&all::squelch_db>)
        .def("set_pitch", &set_setting<&all::pitch>, "pitch"_a)
        .def("pitch", &setting<&all::pitch>)
        .def("set_deemphasis", &set_setting<&all::deemphasis>, "deemphasis"_a)
        .def("deemphasis", &setting<&all::deemphasis>)
        .def("set_bandwidth", &set_width<&all::bandwidth>, "bandwidth"_a)
        .def("set_deviation", &set_width<&all::deviation>, "deviation"_a)
        .def("deviation", locked<core, &core::deviation>)
        .def("level_db", +level_db, "channel"_a = 0, "The channel's power in dBFS.");
}

template <class In, class Core, class... Args>
void bind_typed_kernel(py::module_& m, const std::string& name)
{
    const auto process = [](any_kernel& self, const py::object& source) {
        return process_channels<Core>(self, as_samples(source, py::dtype::of<In>()));
    };
    methods(py::class_<typed_kernel<In, Core>, radio_kernel<Core>>(m, name.c_str())
                .def(py::init<double, one_or_many, double, Args...>()))
        .def("process",
             +process,
             "samples"_a,
             "Takes the next samples. For a list of frequencies, returns (channel, "
             "sample).");
}

template <class In>
void bind_kernels_for(py::module_& m, const std::string& suffix)
{
    bind_typed_kernel<In, kernel::tuner, double, tuner_plan, optional, bool>(
        m, "tuner_" + suffix + "c");
    bind_typed_kernel<In,
                      kernel::receiver,
                      receiver_settings,
                      receiver_frame,
                      tuner_plan>(m, "receiver_" + suffix + "f");
}

void bind_radio_kernels(py::module_& /*blocks*/, py::module_& kernels)
{
    bind_tuner_kernel(kernels);
    bind_receiver_kernel(kernels);
    bind_kernels_for<float>(kernels, "f");
    bind_kernels_for<std::int16_t>(kernels, "s");
    bind_kernels_for<std::int8_t>(kernels, "b");
    bind_kernels_for<complex>(kernels, "c");
}

const family radio_kernels_family(bind_radio_kernels);

} // namespace
} // namespace gr::hilbert::bindings
