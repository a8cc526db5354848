// SPDX-License-Identifier: GPL-3.0-or-later
// Low-passes that are designed while a stream runs, and so cannot come from Python.
#pragma once

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert::kernel {

//! Edges are fractions of the rate.
struct low_pass_spec {
    double pass_edge;
    double stop_edge;
    double attenuation_db;
};

//! Under a Kaiser window, flat to 0.01 dB, with a delay that is a multiple of \p factor.
std::vector<double> windowed_low_pass(const low_pass_spec& spec, std::size_t factor);

/*!
 * A low-pass from twice the output rate down to it, with edges as fractions of the output
 * rate. A narrow one is an interpolated filter: `sharp` has its taps spread out, which
 * makes its edge steep at little cost and repeats its pass band, and `halving` removes
 * the repeats.
 */
struct channel_taps {
    explicit channel_taps(const low_pass_spec& spec);

    //! In outputs.
    std::size_t delay() const { return halving.size() / 4 + sharp.size() / 2; }

    std::vector<stage> stages() const
    {
        std::vector<stage> all{ { halving, 2 }, { sharp, 1 } };
        all.resize(sharp.empty() ? 1 : 2);
        return all;
    }

    std::vector<double> halving;
    std::vector<double> sharp; //!< at the output rate; may be empty
};

} // namespace gr::hilbert::kernel
