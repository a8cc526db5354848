// SPDX-License-Identifier: GPL-3.0-or-later
// Every block in a running flowgraph, with tags flowing, while two threads call its
// setters and send it messages. For the sanitizers. The argument is the number of rounds.
#include "designs.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/hilbert/analytic_fir_fc.h>
#include <gnuradio/hilbert/analytic_iir_fc.h>
#include <gnuradio/hilbert/dc_restorer_ff.h>
#include <gnuradio/hilbert/detector.h>
#include <gnuradio/hilbert/downconverter.h>
#include <gnuradio/hilbert/iq_balance_cc.h>
#include <gnuradio/hilbert/pll.h>
#include <gnuradio/hilbert/receiver.h>
#include <gnuradio/hilbert/shifter_ff.h>
#include <gnuradio/hilbert/ssb.h>
#include <gnuradio/hilbert/tuner.h>
#include <gnuradio/hilbert/upconverter_cf.h>
#include <gnuradio/top_block.h>

#include <cstdio>
#include <thread>

namespace {

using namespace gr::hilbert;

int rounds = 100;

gr::block_sptr source(int item_size)
{
    std::vector<gr::tag_t> tags(3);
    tags[0].key = pmt::intern("rx_freq");
    tags[0].value = pmt::from_double(7e6);
    tags[1].key = pmt::intern("rx_time");
    tags[1].value = pmt::make_tuple(pmt::from_uint64(0), pmt::from_double(0));
    tags[2].key = pmt::intern("rx_time");
    tags[2].value = pmt::make_tuple(pmt::from_double(NAN), pmt::PMT_T);
    for (const auto& [offset, key] : { std::pair{ 100, "tx_sob" },
                                       { 100, "packet_len" },
                                       { 436, "tx_eob" },
                                       { 500, "size" } }) {
        gr::tag_t& tag = tags.emplace_back();
        tag.offset = offset;
        tag.key = pmt::intern(key);
        tag.value = pmt::from_long(337);
    }
    // Bytes that are ordinary numbers in any type.
    std::vector<std::uint8_t> bytes(static_cast<std::size_t>(item_size) * 1001);
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        bytes[i] = static_cast<std::uint8_t>(0x3C + i % 3 + (i % 7 < 3 ? 0x80 : 0));
    }
    return gr::blocks::vector_source_b::make(bytes, true, item_size, tags);
}

pmt::pmt_t message(int n)
{
    const std::array values{ pmt::from_double(0.21),
                             pmt::from_double(0.19),
                             pmt::from_double(1e308),
                             pmt::PMT_NIL };
    const pmt::pmt_t dict =
        pmt::dict_add(pmt::make_dict(), pmt::intern("freq"), values.at(n % 4));
    return n % 3 == 0
               ? pmt::dict_add(dict, pmt::intern("offset"), pmt::from_long(5000L * n))
               : dict;
}

template <class Block, class Change>
void race(const std::shared_ptr<Block>& block, Change change)
{
    const auto top = gr::make_top_block("race");
    top->connect(source(block->input_signature()->sizeof_stream_item(0)), 0, block, 0);
    const auto outputs = block->output_signature();
    for (int port = 0; port < outputs->max_streams(); ++port) {
        top->connect(block,
                     port,
                     gr::blocks::null_sink::make(outputs->sizeof_stream_item(port)),
                     0);
    }
    block->set_log_level("off");
    const bool takes_commands = block->has_msg_port(pmt::intern("cmd"));
    const auto meddle = [&] {
        for (int n = 0; n < rounds; ++n) {
            change(*block, 0.2 + 0.01 * (n % 3), n);
            block->set_length_tag_key(n % 2 == 0 ? "size" : "other");
            if (takes_commands) {
                block->_post(pmt::intern("cmd"), message(n));
            }
            std::this_thread::sleep_for(std::chrono::microseconds(200));
        }
    };
    for (int start = 0; start < 2; ++start) {
        top->start();
        std::thread other(meddle);
        meddle();
        other.join();
        top->stop();
        top->wait();
    }
    std::printf("%s: %s\n",
                block->name().c_str(),
                block->nitems_written(0) > 0 ? "ran" : "STALLED");
}

template <class In>
void race_radios(std::size_t bins)
{
    race(tuner<In>::make(1, { { 0.2, 0.1 } }, 0.01, rough::route(bins)),
         [](radio& block, double freq, int n) {
             block.set_freq(n % 7 == 0 ? -3 : freq);
             block.set_bandwidth(freq / (5 + n % 50));
         });
    const receiver_config frame{ 8000, 3, 20000, 60, false };
    // A bank has enough channels to keep three threads at work.
    const dials tuned{ std::vector<double>(bins > 0 ? 200 : 2, 5e4) };
    const channel_options options{ bins > 0, 3 };
    race(receiver<In>::make(480e3, tuned, {}, frame, rough::route(bins), options),
         [](receiver_block& block, double freq, int n) {
             block.set_freq(1e5 + 1e4 * freq);
             block.set_mode(static_cast<receiver_mode>(n % 9));
             block.set_squelch_db(block.level_db() + n % 9 - 4);
         });
}

} // namespace

int main(int argc, char** argv)
try {
    rounds = argc > 1 ? std::stoi(argv[1]) : rounds;
    const auto taps = rough::hilbert(31);
    const auto pair = rough::fir_pair(31);
    const auto retune = [](auto& block, double freq, int /*n*/) {
        block.set_center_freq(std::min(freq, block.center_freq() + 1));
    };
    const auto change_sideband = [](ssb_block& block, double freq, int n) {
        block.set_carrier(freq);
        block.set_sideband(n % 2 == 0 ? sideband::usb : sideband::lsb);
    };

    race(analytic_fir_fc::make(taps), [](auto& block, double /*freq*/, int n) {
        block.set_taps(rough::hilbert(n % 2 == 0 ? 600 : 7));
    });
    race(analytic_iir_fc::make({ 0.5 }), [](auto& block, double freq, int /*n*/) {
        block.set_coefs({ freq, 0.9 });
    });
    race(dc_restorer_ff::make(),
         [](auto& block, double freq, int /*n*/) { block.set_pole(freq); });
    race(detector_cf::make(detector_mode::fm, 1), retune);
    race(detector_ff::make(detector_mode::pm, 1, 0.2, taps, true), retune);
    race(downconverter_fc::make(1, 0.25, rough::plan({ 2 }, true)), retune);
    race(downconverter_sc::make(1, 0.2, rough::plan({ 16, 2 })), retune);
    race(downconverter_bc::make(1, 0.2, rough::plan({ 2, 3 })), retune);
    race(downconverter_cc::make(1, 0.2, rough::plan({ 5 })), retune);
    race(upconverter_cf::make(1, 0.2, rough::plan({ 2, 3 })), retune);
    race(upconverter_cc::make(1, -0.2, rough::plan({ 5 })), retune);
    race(shifter_ff::make(1, pair), [](auto& block, double freq, int n) {
        block.set_freq(freq);
        block.set_phase(n);
    });
    race(ssb_modulator_fc::make(1, sideband::usb, 0.2, rough::ssb(pair)),
         change_sideband);
    race(ssb_modulator_ff::make(1, sideband::usb, 0.2, rough::ssb(pair)),
         change_sideband);
    race(ssb_demodulator_cf::make(1, sideband::usb, 0.2, rough::ssb(pair)),
         change_sideband);
    race(ssb_demodulator_ff::make(1, sideband::usb, 0.2, rough::ssb(pair)),
         change_sideband);
    race(iq_balance_cc::make(48000), [](auto& block, double freq, int n) {
        block.set_estimate({ 1, freq, -block.estimate().skew / 2 + 1 });
        block.set_adapt(n % 4 != 0);
    });
    race(pll_fc::make(1, 0.2, 0.01, 0.01, 0.707, taps, 0.05), retune);
    race(pll_cc::make(1, 0.2, 0.01, 0.49), retune);
    race_radios<float>(0);
    race_radios<std::int16_t>(64);
    race_radios<std::int8_t>(0);
    race_radios<gr_complex>(128);
} catch (const std::exception& error) {
    std::puts(error.what());
    return 2;
}
