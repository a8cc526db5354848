// SPDX-License-Identifier: GPL-3.0-or-later
// The tuner and the receiver. All input types share their methods.
#include "block_object.h"
#include "radio.h"

#include <gnuradio/hilbert/receiver.h>
#include <gnuradio/hilbert/tuner.h>

namespace gr::hilbert::bindings {
namespace {

void set_one_or_all(gr::block& block, const one_or_many& freq, int channel)
{
    auto& self = dynamic_cast<radio&>(block);
    if (const double* one = std::get_if<double>(&freq)) {
        self.set_freq(*one, channel);
    } else {
        self.set_freqs(std::get<values>(freq));
    }
}

//! None asks for the default.
template <auto Setter>
void set_or_default(gr::block& self, optional hz)
{
    method<Setter>(self, hz.value_or(0));
}

void bind_shared_methods(py::module_& m)
{
    methods(block_object<radio>(m, "radio", "What the tuner and the receiver share."))
        .def("channels", method<&radio::channels>)
        .def("set_freq",
             &set_one_or_all,
             "freq"_a,
             "channel"_a = 0,
             "Retunes one channel or, with a list, all.")
        .def("freq", method<&radio::freq>, "channel"_a = 0)
        .def("set_input_freq", method<&radio::set_input_freq>, "input_freq"_a)
        .def("input_freq", method<&radio::input_freq>)
        .def("set_bandwidth", method<&radio::set_bandwidth>, "bandwidth"_a)
        .def("bandwidth", method<&radio::bandwidth>);

    using rx = receiver_block;
    methods(py::class_<rx, radio, std::shared_ptr<rx>>(m, "receiver"))
        .def("set_bandwidth", &set_or_default<&rx::set_bandwidth>, "bandwidth"_a)
        .def("set_deviation", &set_or_default<&rx::set_deviation>, "deviation"_a)
        .def("deviation", method<&rx::deviation>)
        .def("set_mode", method<&rx::set_mode>, "mode"_a)
        .def("mode", method<&rx::mode>)
        .def("set_agc", method<&rx::set_agc>, "agc"_a)
        .def("agc", method<&rx::agc>)
        .def("set_squelch_db", method<&rx::set_squelch_db>, "squelch_db"_a)
        .def("squelch_db", method<&rx::squelch_db>)
        .def("set_pitch", method<&rx::set_pitch>, "pitch"_a)
        .def("pitch", method<&rx::pitch>)
        .def("set_deemphasis", method<&rx::set_deemphasis>, "deemphasis"_a)
        .def("deemphasis", method<&rx::deemphasis>)
        .def("level_db",
             method<&rx::level_db>,
             "channel"_a = 0,
             "The channel's power in dBFS.");
}

template <class In>
void bind_blocks_for(py::module_& blocks, const std::string& suffix)
{
    const std::string tuner_name = "tuner_" + suffix + "c";
    py::class_<tuner<In>, radio, std::shared_ptr<tuner<In>>>(blocks, tuner_name.c_str())
        .def(py::init([](double samp_rate,
                         const one_or_many& freq,
                         double input_freq,
                         double bandwidth,
                         const tuner_plan& plan,
                         optional transition_width,
                         bool invert) {
            return tuner<In>::make(samp_rate,
                                   dials_for(freq, input_freq),
                                   bandwidth,
                                   plan,
                                   transition_width,
                                   invert);
        }));

    const std::string receiver_name = "receiver_" + suffix + "f";
    py::class_<receiver<In>, receiver_block, std::shared_ptr<receiver<In>>>(
        blocks, receiver_name.c_str())
        .def(py::init([](double samp_rate,
                         const one_or_many& freq,
                         double input_freq,
                         const receiver_settings& settings,
                         const receiver_frame& frame,
                         const tuner_plan& plan) {
            return receiver<In>::make(
                samp_rate, dials_for(freq, input_freq), settings, frame, plan);
        }));
}

void bind_radio_blocks(py::module_& blocks, py::module_& /*kernels*/)
{
    bind_shared_methods(blocks);
    bind_blocks_for<float>(blocks, "f");
    bind_blocks_for<std::int16_t>(blocks, "s");
    bind_blocks_for<std::int8_t>(blocks, "b");
    bind_blocks_for<complex>(blocks, "c");
}

const family radio_blocks_family(bind_radio_blocks);

} // namespace
} // namespace gr::hilbert::bindings
