// SPDX-License-Identifier: GPL-3.0-or-later
// The envelope of an AM signal, from C++.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/hilbert/analytic_iir_fc.h>
#include <gnuradio/hilbert/detector.h>
#include <gnuradio/math.h>
#include <gnuradio/top_block.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

int main()
{
    constexpr double rate = 48000;
    std::vector<float> signal(4800);
    for (std::size_t n = 0; n < signal.size(); ++n) {
        const double angle = 2 * GR_M_PI * static_cast<double>(n) / rate;
        signal[n] = static_cast<float>((1 + 0.5 * std::cos(100 * angle)) *
                                       std::cos(9000 * angle));
    }

    // From: gr_hilbert design iir --rate 48k --low-edge 3k --export c
    const std::vector<double> coefs{ 0.046569163464969074,
                                     0.17517164448679431,
                                     0.36100641161279107,
                                     0.5838897102132266,
                                     0.8450784928074787 };

    const auto top = gr::make_top_block("envelope");
    const auto analytic = gr::hilbert::analytic_iir_fc::make(coefs);
    const auto detector =
        gr::hilbert::detector_cf::make(gr::hilbert::detector_mode::am, rate);
    const auto sink = gr::blocks::vector_sink_f::make();
    top->connect(gr::blocks::vector_source_f::make(signal), 0, analytic, 0);
    top->connect(analytic, 0, detector, 0);
    top->connect(detector, 0, sink, 0);
    top->run();

    const std::vector<float> envelope = sink->data();
    const auto [low, high] = std::minmax_element(envelope.begin() + 1000, envelope.end());
    std::printf("the envelope runs from %.3f to %.3f\n", *low, *high);
}
