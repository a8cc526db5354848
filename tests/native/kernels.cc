// SPDX-License-Identifier: GPL-3.0-or-later
// Every kernel on every instruction set, without a scheduler or Python: for the
// sanitizers, and for processors that are only emulated. The argument is the number of
// rounds.
#include "designs.h"

#include "kernels/analytic.h"
#include "kernels/dc_restorer.h"
#include "kernels/detector.h"
#include "kernels/downconverter.h"
#include "kernels/iq_balance.h"
#include "kernels/pll.h"
#include "kernels/receiver.h"
#include "kernels/ssb.h"
#include "kernels/tuner.h"
#include "kernels/upconverter.h"

#include <cstdio>
#include <random>

namespace {

using namespace gr::hilbert;
using namespace gr::hilbert::kernel;

int passed = 0;
int failed = 0;
int rounds = 1;

void expect(bool holds, const char* name, const char* what)
{
    ++(holds ? passed : failed);
    if (!holds) {
        std::printf("FAILED on %s: %s %s\n", simd::instruction_set().c_str(), name, what);
    }
}

//! A tone at 0.2 of the rate, with a little phase modulation.
template <class T>
std::vector<T> signal()
{
    std::vector<T> x(30011);
    for (std::size_t n = 0; n < x.size(); ++n) {
        const auto t = static_cast<double>(n);
        const auto z = std::polar(0.5, 0.4 * M_PI * t + 0.3 * std::sin(0.002 * t));
        if constexpr (std::is_same_v<T, complex>) {
            x[n] = z;
        } else {
            x[n] = static_cast<T>(
                z.real() * (std::is_integral_v<T> ? std::numeric_limits<T>::max() : 1));
        }
    }
    return x;
}

//! Each piece has buffers of its own and of its exact size, so that any overrun is seen.
template <class Kernel>
auto in_pieces(Kernel& kernel,
               const std::vector<typename Kernel::input>& x,
               std::size_t longest,
               int seed)
{
    std::minstd_rand random(seed + 1);
    std::vector<typename Kernel::output> y;
    kernel.reset();
    for (std::size_t done = 0; done < x.size();) {
        const std::size_t n =
            std::min(x.size() - done, longest == 0 ? x.size() : random() % (longest + 1));
        const std::vector in(x.data() + done, x.data() + done + n);
        done += n;
        decltype(y) out(done / kernel.decimation() * kernel.interpolation() - y.size());
        out.resize(kernel.process(in.data(), n, out.data()));
        y.insert(y.end(), out.begin(), out.end());
    }
    return y;
}

//! From output \p first on.
template <class T>
bool close(const std::vector<T>& a,
           const std::vector<T>& b,
           float tolerance,
           std::size_t first = 0)
{
    return a.size() == b.size() &&
           std::equal(a.data() + first,
                      a.data() + a.size(),
                      b.data() + first,
                      [=](T p, T q) { return std::abs(p - q) <= tolerance; });
}

//! \p magnitude is what the output's should end as; a negative one is not checked.
template <class Kernel, class... Args>
void check(const char* name, float magnitude, float chunk_tolerance, const Args&... args)
{
    const auto x = signal<typename Kernel::input>();
    simd::set_instruction_set(simd::instruction_sets().back());
    Kernel plainest(args...);
    const auto expected = in_pieces(plainest, x, 0, 0);

    for (const std::string& set : simd::instruction_sets()) {
        simd::set_instruction_set(set);
        Kernel kernel(args...);
        const auto whole = in_pieces(kernel, x, 0, 0);
        expect(close(whole, expected, 1e-5F, whole.size() / 10),
               name,
               "differs from the plainest instruction set");
        expect(magnitude < 0 || std::abs(std::abs(whole.back()) - magnitude) < 0.02F,
               name,
               "has the wrong level");
        for (int round = 0; round < rounds; ++round) {
            for (const std::size_t longest : { 40, 700, 20000 }) {
                expect(
                    close(in_pieces(kernel, x, longest, round), whole, chunk_tolerance),
                    name,
                    "depends on chunks");
            }
        }
        if constexpr (!std::is_integral_v<typename Kernel::input>) {
            auto spoiled = x;
            spoiled[100] = NAN;
            spoiled[200] = INFINITY;
            spoiled[300] = 3e38F;
            spoiled[400] = 1e-42F;
            expect(std::isfinite(std::abs(in_pieces(kernel, spoiled, 700, 0).back())),
                   name,
                   "does not recover");
        }
    }
}

//! Each processor has a switch of its own for them.
void check_denormals()
{
    const volatile float tiny = 1e-39F;
    volatile float product = 0;
    {
        const flush_denormals guard;
        product = tiny * 2;
    }
    expect(product == 0, "the guard", "lets a denormal pass");
    product = tiny * 2;
    expect(product > 0, "the guard", "does not restore the mode");
}

//! Starts from a wrong estimate, which the tone must put right.
struct skewed_balance : iq_balance {
    skewed_balance() : iq_balance(48000, 2, false) { set_estimate({ 3, 0.1, 0.1 }); }
};

//! A tuner or receiver for one type of input, whose settings change at a fixed sample.
template <class In, class Radio>
struct changing : Radio {
    using input = In;
    using settings_type =
        std::conditional_t<std::is_same_v<Radio, tuner>, double, receiver_settings>;
    static constexpr double rate = 480e3;
    static constexpr double freq = 0.2 * rate - 1000;

    template <class... Args>
    changing(const settings_type& first, const settings_type& then, const Args&... args)
        : Radio(kind_of<In>(), rate, dials{ { freq } }, first, args...),
          d_first(first),
          d_then(then)
    {
    }

    void reset()
    {
        tune(freq, d_first);
        Radio::reset();
        d_left = 9001;
    }

    std::size_t process(const In* in, std::size_t n, typename Radio::output* out)
    {
        const std::size_t before = std::min(n, d_left);
        const std::size_t written = Radio::process(in, before, out);
        d_left -= before;
        if (before > 0 && d_left == 0) {
            tune(freq + 100, d_then);
        }
        return written + Radio::process(in + before, n - before, out + written);
    }

private:
    void tune(double dial, const settings_type& settings)
    {
        this->set_freq(dial, 0);
        if constexpr (std::is_same_v<Radio, tuner>) {
            this->set_bandwidth(settings);
        } else {
            this->change([&](receiver_settings& next) { next = settings; });
        }
    }

    settings_type d_first;
    settings_type d_then;
    std::size_t d_left = 0;
};

//! Groups of channels on three threads, packed, with squelches that open and shut.
void check_many_channels(receiver_mode mode)
{
    auto x = signal<complex>();
    std::fill_n(x.begin(), x.size() / 2, complex{});
    x.insert(x.end(), x.begin(), x.end());
    x.insert(x.end(), x.begin(), x.end());
    dials tuned;
    for (int i = 0; i < 37; ++i) {
        tuned.freqs.push_back(95e3 - 2500 * i);
    }
    receiver_settings settings{ mode, 0, agc_speed::fast, -50 };
    settings.sideband = sam_sideband::automatic;
    for (const std::string& set : simd::instruction_sets()) {
        simd::set_instruction_set(set);
        const auto heard = [&](std::size_t threads, std::size_t piece) {
            receiver radio(kind_of<complex>(),
                           480e3,
                           tuned,
                           settings,
                           { 8000, 3, 20000, 60, false },
                           rough::route(128),
                           { true, threads });
            std::vector<float> y;
            for (std::size_t at = 0; at < x.size(); at += piece) {
                const std::vector in(&x[at], x.data() + std::min(at + piece, x.size()));
                std::vector<float> out(radio.outputs_for(in.size()) * radio.channels());
                radio.process(in.data(), in.size(), out.data());
                y.insert(y.end(), out.begin(), out.end());
            }
            return y;
        };
        const auto alone = heard(1, 997);
        expect(*std::max_element(alone.begin(), alone.end()) > 0, "a bank", "is silent");
        expect(heard(3, 50000) == alone, "a bank", "depends on threads or chunks");
    }
}

void check_radios()
{
    using rough::route;
    const std::optional<double> usual;
    check<changing<float, tuner>>(
        "tuner", 0.5F, 0, 9000.0, 4000.0, route(), usual, false);
    check<changing<std::int16_t, tuner>>(
        "int16 bank", 0.5F, 0, 4000.0, 9000.0, route(64), usual, true);
    check<changing<complex, tuner>>(
        "I/Q bank", 0.5F, 0, 4000.0, 9000.0, route(128), usual, false);

    const auto in_mode = [](receiver_mode mode) {
        return receiver_settings{ mode, 0, agc_speed::fast, -50, 700, 0, 75e-6 };
    };
    const receiver_config frame{ 8000, 3, 20000, 60, false };
    using mode = receiver_mode;
    for (const auto& [first, then] : { std::pair{ mode::usb, mode::am },
                                       { mode::sam, mode::fm },
                                       { mode::nfm, mode::cw },
                                       { mode::pm, mode::usb } }) {
        check_many_channels(first);
        check<changing<complex, receiver>>(
            "receiver", -1, 0, in_mode(first), in_mode(then), frame, route());
    }
}

void check_all()
{
    using rough::fir_pair;
    using rough::plan;
    const pair_design iir{ {}, {}, rough::allpass() };
    const std::vector fine{ 0.0066, 0.0262, 0.058,  0.1012, 0.1545, 0.2168,
                            0.287,  0.3643, 0.4484, 0.5396, 0.7,    0.99999999 };
    const ssb_tuning below{ sideband::lsb, 0.25 };
    const loop_settings loop{ 0.2, 0.01, 0.01, 0.707 };

    check<analytic_fir>("short FIR", 0.5F, 0, rough::hilbert(31));
    check<analytic_fir>("long FIR", 0.5F, 0, rough::hilbert(201), convolution::direct);
    check<analytic_fir>("FFT", 0.5F, 1e-5F, rough::hilbert(512), convolution::fft);
    check<analytic_iir>("IIR", 0.5F, 0, rough::allpass());
    check<analytic_iir>("IIR near instability", -1, 0, fine);
    check<dc_restorer>("DC restorer", -1, 0, 0.99);
    check<detector<complex>>("AM", 0.5F, 0, detector_mode::am, 1.0, 0.0, false);
    check<detector<complex>>("FM", 0.2F, 0, detector_mode::fm, 1.0, 0.0, false);
    check<detector<complex>>("PM", -1, 0, detector_mode::pm, 1.0, 0.2, false);
    check<detector<float>>("unwrapped PM", -1, 0, detector_mode::pm, 1.0, 0.2, true, iir);
    check<downconverter<float>>("2:1", 0.5F, 0, 1.0, 0.25, plan({ 2 }, true), false);
    check<downconverter<float>>("32:1", 0.5F, 0, 1.0, 0.201, plan({ 16, 2 }), true);
    check<downconverter<std::int16_t>>(
        "int16", 0.5F, 0, 1.0, 0.201, plan({ 2, 2, 3 }), false);
    check<downconverter<std::int8_t>>("int8", 0.5F, 0, 1.0, 0.201, plan({ 5, 1 }), false);
    check<downconverter<complex>>("I/Q", 0.5F, 0, 1.0, 0.201, plan({ 2, 7 }), false);
    check<downconverter<float>>("74:1", 0.5F, 0, 1.0, 0.201, plan({ 37, 2 }), false);
    check<downconverter<complex>>(
        "short tiles", 0.5F, 0, 1.0, 0.201, plan({ 31, 1 }), false, std::size_t{ 40 });
    check<upconverter<float>>("upconverter", -1, 0, 1.0, 0.201, plan({ 2, 3 }));
    check<upconverter<complex>>("I/Q upconverter", 0.5F, 0, 1.0, -0.4, plan({ 2, 5 }));
    check<shifter<float>>("shifter", -1, 0, 1.0, iir, shift{ 0.01, 1 });
    check<ssb_modulator<complex>>(
        "modulator by FFT", 0.5F, 1e-5F, 1.0, below, rough::ssb(fir_pair(400)));
    check<ssb_demodulator<float>>(
        "demodulator", -1, 0, 1.0, below, rough::ssb(fir_pair(60)));
    check<ssb_demodulator<complex>>(
        "IIR demodulator", -1, 0, 1.0, below, rough::ssb(iir));
    check<iq_balance>("I/Q balance", 0.5F, 0, 48000.0, 2.0, true);
    check<skewed_balance>("I/Q balance that adapts", 0.5F, 0);
    check<pll<float>>("loop", 1, 0, 1.0, loop, fir_pair(31));
    check<pll<complex>>("I/Q loop", 1, 0, 1.0, loop);
}

} // namespace

int main(int argc, char** argv)
try {
    rounds = argc > 1 ? std::stoi(argv[1]) : 1;
    check_denormals();
    check_all();
    check_radios();
    for (const std::string& set : simd::instruction_sets()) {
        std::printf("%s ", set.c_str());
    }
    std::printf("checks: %d held, %d did not\n", passed, failed);
    return failed == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::puts(error.what());
    return 2;
}
