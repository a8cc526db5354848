// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR module that stands in for the RTL-SDR's and the HackRF's drivers. It offers
// no more than they do, so gr-soapy refuses here what it would refuse there.
//
// In the folder $STAND_IN_RADIO it plays "air" in a loop and writes "sent", both complex
// float32 and no faster than the sample rate. "log" gets a line for each event.
// If a file "middle" gives the air's radio frequency, tuning moves the air, or loses it.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <complex>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <thread>
#include <utility>

namespace {

using names = std::vector<std::string>;
using sample = std::complex<float>;
using std::chrono::steady_clock;

struct model {
    bool transmits;
    std::string antenna;
    SoapySDR::RangeList rates;
    SoapySDR::Range frequencies;
    std::map<std::string, double> most_gain[2]; // by direction: transmit, receive
    bool has_agc_and_correction;
};

model rtlsdr()
{
    return { false,
             "RX",
             { { 225001, 300000 }, { 900001, 3200000 } },
             { 24e6, 1764e6 },
             { {}, { { "TUNER", 49.6 } } },
             true };
}

model hackrf()
{
    SoapySDR::RangeList rates;
    for (int millions = 1; millions <= 20; ++millions) {
        rates.emplace_back(millions * 1e6, millions * 1e6);
    }
    return { true,
             "TX/RX",
             rates,
             { 1e6, 6e9 },
             { { { "AMP", 14 }, { "VGA", 47 } },
               { { "AMP", 14 }, { "LNA", 40 }, { "VGA", 62 } } },
             false };
}

std::filesystem::path in_folder(const char* name)
{
    const char* folder = std::getenv("STAND_IN_RADIO");
    if (folder == nullptr) {
        throw std::runtime_error("set STAND_IN_RADIO to a folder");
    }
    return std::filesystem::path(folder) / name;
}

class radio : public SoapySDR::Device
{
public:
    explicit radio(model limits) : d_model(std::move(limits)) { d_log.precision(15); }

    size_t getNumChannels(int direction) const override
    {
        return direction == SOAPY_SDR_RX || d_model.transmits ? 1 : 0;
    }
    names listAntennas(int, size_t) const override { return { d_model.antenna }; }
    bool hasGainMode(int, size_t) const override
    {
        return d_model.has_agc_and_correction;
    }
    bool hasFrequencyCorrection(int, size_t) const override
    {
        return d_model.has_agc_and_correction;
    }

    names listGains(int direction, size_t) const override
    {
        names stages;
        for (const auto& stage : d_model.most_gain[direction]) {
            stages.push_back(stage.first);
        }
        return stages;
    }
    SoapySDR::Range
    getGainRange(int direction, size_t, const std::string& stage) const override
    {
        return { 0, d_model.most_gain[direction].at(stage) };
    }

    void setGain(int, size_t, double gain) override { note("gain", d_gain = gain); }
    double getGain(int, size_t) const override { return d_gain; }
    void setGainMode(int, size_t, bool automatic) override
    {
        d_automatic = automatic;
        note("automatic", automatic ? 1 : 0);
    }
    bool getGainMode(int, size_t) const override { return d_automatic; }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return d_model.rates;
    }
    void setSampleRate(int, size_t, double rate) override
    {
        d_rate = rate;
        note("rate", rate);
    }
    double getSampleRate(int, size_t) const override { return d_rate; }

    void setFrequency(int, size_t, double freq, const SoapySDR::Kwargs&) override
    {
        if (freq < d_model.frequencies.minimum() ||
            freq > d_model.frequencies.maximum()) {
            throw std::runtime_error("cannot tune to " + std::to_string(freq) + " Hz");
        }
        note("freq", d_freq = freq);
    }
    double getFrequency(int, size_t) const override { return d_freq; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override
    {
        return { d_model.frequencies };
    }

    SoapySDR::Stream* setupStream(int direction,
                                  const std::string& format,
                                  const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        if (format != "CF32") {
            throw std::runtime_error("the stand-in has only CF32");
        }
        if (direction == SOAPY_SDR_RX) {
            d_air.resize(std::filesystem::file_size(in_folder("air")) / sizeof(sample));
            std::ifstream(in_folder("air"), std::ios::binary)
                .read(reinterpret_cast<char*>(d_air.data()), bytes(d_air.size()));
            std::ifstream(in_folder("middle")) >> d_middle;
        } else {
            d_sent.open(in_folder("sent"), std::ios::binary);
        }
        d_start = steady_clock::now();
        d_count = 0;
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }
    void closeStream(SoapySDR::Stream*) override { d_sent.close(); }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return mtu; }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int& flags,
                   long long&,
                   long) override
    {
        const size_t first = d_count % d_air.size();
        const size_t count = std::min({ room, mtu, d_air.size() - first });
        std::copy_n(&d_air[first], count, static_cast<sample*>(buffers[0]));
        if (d_middle != 0) {
            shift(static_cast<sample*>(buffers[0]), count, (d_middle - d_freq) / d_rate);
        }
        flags = 0;
        return pass(count);
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t offered,
                    int& flags,
                    long long,
                    long) override
    {
        const size_t count = std::min(offered, mtu);
        d_sent.write(static_cast<const char*>(buffers[0]), bytes(count)).flush();
        if ((flags & SOAPY_SDR_END_BURST) != 0 && count == offered) {
            note("end_burst", static_cast<double>(d_count + count));
        }
        return pass(count);
    }

private:
    static constexpr size_t mtu = 131072;

    static std::streamsize bytes(size_t count)
    {
        return static_cast<std::streamsize>(count * sizeof(sample));
    }

    void shift(sample* samples, size_t count, double cycles)
    {
        const std::complex<double> step = std::polar(1.0, 2 * M_PI * cycles);
        const float gain = std::abs(cycles) < 1 ? 1 : 0;
        for (size_t i = 0; i < count; ++i, d_phasor *= step) {
            samples[i] *= gain * sample(d_phasor);
        }
    }

    void note(const char* event, double value)
    {
        (d_log << event << ' ' << value << '\n').flush();
    }

    int pass(size_t count)
    {
        d_count += count;
        const std::chrono::duration<double> due(static_cast<double>(d_count) / d_rate);
        std::this_thread::sleep_until(d_start + due);
        return static_cast<int>(count);
    }

    model d_model;
    std::ofstream d_log{ in_folder("log") };
    std::ofstream d_sent;
    std::vector<sample> d_air;
    double d_rate = 1e6;
    std::atomic<double> d_freq = 0;
    double d_middle = 0;
    std::complex<double> d_phasor = 1;
    double d_gain = 0;
    bool d_automatic = false;
    steady_clock::time_point d_start;
    size_t d_count = 0;
};

SoapySDR::KwargsList find_one(const SoapySDR::Kwargs&) { return { SoapySDR::Kwargs() }; }

template <model (*limits)()>
SoapySDR::Device* open(const SoapySDR::Kwargs&)
{
    return new radio(limits());
}

const SoapySDR::Registry
    as_rtlsdr("rtlsdr", find_one, open<rtlsdr>, SOAPY_SDR_ABI_VERSION);
const SoapySDR::Registry
    as_hackrf("hackrf", find_one, open<hackrf>, SOAPY_SDR_ABI_VERSION);

} // namespace
