// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hilbert/radio.h>

namespace gr::hilbert {

/*!
 * Channels of the input as I/Q at an exact rate, with their neighbours removed.
 *
 * Plans come from Python's hilbert.design.tuner().
 */
template <class In>
class HILBERT_API tuner : virtual public radio
{
public:
    using sptr = std::shared_ptr<tuner>;
    static sptr make(double samp_rate,
                     const dials& tuned,
                     double bandwidth,
                     const tuner_plan& plan,
                     std::optional<double> transition_width = {},
                     bool invert = false,
                     const channel_options& options = {});
};

using tuner_fc = tuner<float>;
using tuner_sc = tuner<std::int16_t>;
using tuner_bc = tuner<std::int8_t>;
using tuner_cc = tuner<gr_complex>;

} // namespace gr::hilbert
