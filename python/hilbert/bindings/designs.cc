// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "kernels/receiver.h"
#include "kernels/ssb.h"
#include "kernels/tuner.h"

namespace gr::hilbert::bindings {
namespace {

void bind_results(py::module_& m)
{
    py::class_<pair_design>(m, "pair_design").def(py::init<values, values, values>());
    py::class_<ssb_design>(m, "ssb_design")
        .def(py::init<double, double, pair_design, pair_design, double>());
    py::class_<stage>(m, "stage").def(py::init<values, std::size_t>());
    py::class_<converter_plan>(m, "converter_plan")
        .def(py::init<std::vector<stage>, bool, double, double>());
    py::class_<tuner_plan>(m, "tuner_plan")
        .def(py::init<std::uint64_t,
                      std::uint64_t,
                      converter_plan,
                      std::size_t,
                      std::vector<stage>,
                      values,
                      std::size_t,
                      std::size_t,
                      double>());
    py::class_<dials>(m, "dials").def(py::init<values, double>());
    py::class_<channel_options>(m, "channel_options").def(py::init<bool, std::size_t>());
    py::class_<receiver_config>(m, "receiver_config")
        .def(py::init<double, std::size_t, double, double, bool>());

    py::class_<receiver_settings> settings(m, "receiver_settings");
    py::list names;
    for_each_setting([&](const char* name, auto member) {
        settings.def_readwrite(name, member);
        names.append(name);
    });
    settings.def(py::init<>());
    m.attr("SETTINGS") = py::tuple(names);
    py::dict bandwidths;
    for (const kernel::mode_traits& mode : kernel::modes) {
        bandwidths[mode.word] = mode.bandwidth;
    }
    m.attr("MODES") = bandwidths;
}

//! The checks and filters that a running block applies by itself.
void bind_rules(py::module_& m)
{
    m.def("sideband_clearance",
          [](double samp_rate,
             sideband side,
             double carrier,
             double low_edge,
             double high_edge) {
              const kernel::sideband_limits limits(
                  samp_rate, { low_edge, high_edge, {}, {} }, true);
              return limits.clearance(limits.check({ side, carrier }));
          });
    py::class_<kernel::low_pass_spec>(m, "channel_spec")
        .def("taps", [](const kernel::low_pass_spec& spec) {
            const kernel::channel_taps taps(spec);
            return std::pair(taps.halving, taps.sharp);
        });
    m.def("tuner_filter", &kernel::tuner_filter);
    using kernel::demodulator_design;
    py::class_<demodulator_design>(m, "demodulator_design")
        .def(py::init([](const receiver_settings& asked,
                         const receiver_config& config,
                         std::size_t front_delay) {
            return demodulator_design({ asked, config }, config, front_delay, 1);
        }))
        .def_readonly("audio_wait", &demodulator_design::audio_wait)
        .def_readonly("delay", &demodulator_design::delay)
        .def_property_readonly(
            "slice", [](const demodulator_design& d) { return d.slices.length; })
        .def_property_readonly("lookahead", [](const demodulator_design& d) {
            return d.settings.lookahead();
        });
    m.def("reception", [](const receiver_settings& asked, const receiver_config& config) {
        const kernel::reception r(asked, config);
        return std::tuple(r.filter, r.span.low, r.span.high);
    });
    m.def("audio_taps", &kernel::audio_taps);
    m.def("check_dials",
          [](double samp_rate, bool real, const dials& tuned, double low, double high) {
              kernel::input_band(samp_rate, real).check(tuned, { low, high });
          });
}

} // namespace

void bind_designs(py::module_& m)
{
    bind_results(m);
    bind_rules(m);
}

} // namespace gr::hilbert::bindings
