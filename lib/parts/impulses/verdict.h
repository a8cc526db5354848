// SPDX-License-Identifier: GPL-3.0-or-later
// Telling an impulse from a station that is keyed, which also causes a peak in the error.
// The limits lie between what impulses of many shapes give, and what on-off, phase and
// frequency keying give through a radio's filter.
#pragma once

#include "simd/plane.h"

namespace gr::hilbert::kernel {

//! What is known of a disturbance. Energies are in units of the noise level.
struct findings {
    double error;   //!< the energy of its prediction error
    double left;    //!< what a repair would leave of that, beyond the noise's share
    double overlap; //!< of the forward and backward errors: 0 for a step, 1 or more for a
                    //!< click
    double whiteness; //!< 1 for a white disturbance, and less if it lies on stations
    double loudness;  //!< the stream's peak power on it, over that on either side
};

//! \p amid_keying says that others were refused not long ago, and asks for more proof.
bool is_impulse(const findings& found, bool amid_keying);

//! Whether the samples turn at a steady rate, as those of a carrier or of FSK do, and
//! have the energy of at least \p shortest samples at their peak.
bool is_burst_of_carrier(const complex* x, std::size_t n, double shortest);

} // namespace gr::hilbert::kernel
