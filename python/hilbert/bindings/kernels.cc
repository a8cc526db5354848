// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel_object.h"

#include "kernel/analytic.h"
#include "kernel/dc_restorer.h"
#include "kernel/detector.h"
#include "kernel/downconverter.h"
#include "kernel/pll.h"
#include "kernel/ssb.h"
#include "kernel/upconverter.h"

namespace gr::hilbert::bindings {
namespace {

using kernel::complex;
using values = std::vector<double>;

template <class Kernel, class... Args>
std::unique_ptr<guarded<Kernel>> make(const Args&... args)
{
    return std::make_unique<guarded<Kernel>>(args...);
}

template <class Kernel>
py::class_<guarded<Kernel>> tunable(py::module_& m, const char* name, const char* doc)
{
    return kernel_object<Kernel>(m, name, doc)
        .def("set_center_freq",
             locked<Kernel, double>(&Kernel::set_center_freq),
             "center_freq"_a);
}

void bind_analytic(py::module_& m)
{
    using fir = kernel::analytic_fir;
    kernel_object<fir>(m, "analytic_fir_fc", "The analytic signal by FIR taps.")
        .def(py::init<values, convolution>(), "taps"_a, "method"_a = "auto")
        .def("uses_fft", locked<fir>(&fir::uses_fft));

    using iir = kernel::analytic_iir;
    kernel_object<iir>(
        m, "analytic_iir_fc", "The analytic signal by all-pass coefficients.")
        .def(py::init<values>(), "coefs"_a)
        .def("uses_double", locked<iir>(&iir::uses_double));
}

void bind_detectors(py::module_& m)
{
    tunable<kernel::detector<complex>>(
        m, "detector_cf", "Envelope, phase or frequency of a complex signal.")
        .def(py::init<detector_mode, double, double, bool>(),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a = 0.0,
             "unwrap"_a = false);

    tunable<kernel::detector<float>>(
        m, "detector_ff", "Envelope, phase or frequency of a real signal.")
        .def(py::init([](detector_mode mode,
                         double samp_rate,
                         double center_freq,
                         const values& taps,
                         bool unwrap) {
                 return make<kernel::detector<float>>(
                     mode, samp_rate, center_freq, unwrap, kernel::hilbert_pair(taps));
             }),
             "mode"_a,
             "samp_rate"_a,
             "center_freq"_a,
             "taps"_a,
             "unwrap"_a = false);

    kernel_object<kernel::dc_restorer>(m, "dc_restorer_ff", "Removes DC.")
        .def(py::init<double>(), "pole"_a = 31.0 / 32);
}

template <class In>
void bind_downconverter(py::module_& m, const char* name)
{
    tunable<kernel::downconverter<In>>(m, name, "A downconverter that follows a plan.")
        .def(py::init<double, double, converter_plan, bool>(),
             "samp_rate"_a,
             "center_freq"_a,
             "plan"_a,
             "invert"_a);
}

void bind_shifter(py::module_& m)
{
    using shifter = kernel::shifter<float>;
    kernel_object<shifter>(m, "shifter_ff", "A shifter on a given filter pair.")
        .def(
            py::init(
                [](double samp_rate, const pair_design& pair, double freq, double phase) {
                    return make<shifter>(samp_rate, pair, kernel::shift{ freq, phase });
                }),
            "samp_rate"_a,
            "pair"_a,
            "freq"_a,
            "phase"_a)
        .def("tune",
             locked<shifter, double, double>([](shifter& k, double freq, double phase) {
                 k.tune({ freq, phase });
             }),
             "freq"_a,
             "phase"_a);
}

template <class Kernel>
void bind_ssb(py::module_& m, const char* name)
{
    kernel_object<Kernel>(
        m, name, "An SSB modulator or demodulator that follows a design.")
        .def(py::init([](double samp_rate,
                         sideband side,
                         double carrier,
                         const ssb_design& design) {
                 return make<Kernel>(
                     samp_rate, kernel::ssb_tuning{ side, carrier }, design);
             }),
             "samp_rate"_a,
             "sideband"_a,
             "carrier"_a,
             "design"_a)
        .def("tune",
             locked<Kernel, sideband, double>(
                 [](Kernel& k, sideband side, double carrier) {
                     k.tune({ side, carrier });
                 }),
             "sideband"_a,
             "carrier"_a);
}

void bind_loops(py::module_& m)
{
    using kernel::loop_settings;
    using real_loop = kernel::pll<float>;
    kernel_object<real_loop>(m, "pll_fc", "An oscillator locked to a real signal.")
        .def(py::init([](double samp_rate,
                         double centre,
                         double bandwidth,
                         double max_offset,
                         double damping,
                         const values& taps,
                         double /*low_edge*/) {
                 return make<real_loop>(
                     samp_rate,
                     loop_settings{ centre, bandwidth, max_offset, damping },
                     kernel::hilbert_pair(taps));
             }),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a,
             "taps"_a,
             "low_edge"_a)
        .def("locked", locked<real_loop>(&real_loop::locked));

    using complex_loop = kernel::pll<complex>;
    kernel_object<complex_loop>(m, "pll_cc", "An oscillator locked to a complex signal.")
        .def(py::init([](double samp_rate,
                         double centre,
                         double bandwidth,
                         double max_offset,
                         double damping) {
                 return make<complex_loop>(
                     samp_rate, loop_settings{ centre, bandwidth, max_offset, damping });
             }),
             "samp_rate"_a,
             "center_freq"_a,
             "loop_bandwidth"_a,
             "max_offset"_a,
             "damping"_a = 0.707)
        .def("locked", locked<complex_loop>(&complex_loop::locked));
}

} // namespace

void bind_kernels(py::module_& m)
{
    m.def("instruction_sets",
          &kernel::simd::instruction_sets,
          "The instruction sets that this machine runs, best first.");
    m.def("instruction_set",
          &kernel::simd::instruction_set,
          "The one that new kernels and blocks take.");
    m.def("set_instruction_set",
          &kernel::simd::set_instruction_set,
          "name"_a,
          "Changes it. Kernels and blocks that exist keep theirs.");

    bind_analytic(m);
    bind_detectors(m);
    bind_downconverter<float>(m, "downconverter_fc");
    bind_downconverter<std::int16_t>(m, "downconverter_sc");
    bind_downconverter<std::int8_t>(m, "downconverter_bc");
    bind_downconverter<complex>(m, "downconverter_cc");
    tunable<kernel::upconverter>(
        m, "upconverter_cf", "An upconverter that follows a plan.")
        .def(py::init<double, double, converter_plan>(),
             "samp_rate"_a,
             "center_freq"_a,
             "plan"_a);
    bind_shifter(m);
    bind_ssb<kernel::ssb_modulator<complex>>(m, "ssb_modulator_fc");
    bind_ssb<kernel::ssb_modulator<float>>(m, "ssb_modulator_ff");
    bind_ssb<kernel::ssb_demodulator<complex>>(m, "ssb_demodulator_cf");
    bind_ssb<kernel::ssb_demodulator<float>>(m, "ssb_demodulator_ff");
    bind_loops(m);
}

} // namespace gr::hilbert::bindings
