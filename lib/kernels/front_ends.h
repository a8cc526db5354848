// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/front_end.h"

#include <gnuradio/hilbert/types.h>

#include <memory>

namespace gr::hilbert::kernel {

//! A filter bank if the plan has bins, and else a downconverter for each channel.
template <class In>
std::unique_ptr<front_end> make_front_end(double samp_rate,
                                          std::size_t channels,
                                          const tuner_plan& plan,
                                          std::size_t tile);

} // namespace gr::hilbert::kernel
