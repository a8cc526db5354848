// SPDX-License-Identifier: GPL-3.0-or-later
// From what each frequency says about I and Q to one gain, phase and skew.
#pragma once

#include <gnuradio/hilbert/types.h>

#include <complex>
#include <vector>

namespace gr::hilbert::kernel {

//! How far an estimate may go: somewhat beyond what is promised.
constexpr iq_imbalance largest_imbalance{ 4, 0.45, 2.5 };

/*!
 * One peak of the spectrum. For any signal that is not tied to the mixer's own phase,
 *
 *     log_gain = log(gain)        Re(correlation * exp(j*omega*skew)) = sin(phase)
 *
 * whichever side of 0 Hz it is on, and even if it is on both.
 */
struct witness {
    double omega;                     //!< radians per sample
    double log_gain;                  //!< of Q's amplitude over I's
    std::complex<double> correlation; //!< of Q with I
    double variance;                  //!< of each equation
};

//! Whether any imbalance could look like this. Hum and AM on 0 Hz mostly cannot.
bool plausible(const witness& seen);

struct imbalance_fit {
    iq_imbalance best;
    double improvement; //!< on the present estimate; like chi-squared while small
};

//! What most of the \p witnesses agree on, ignoring the rest. The skew stays at its
//! \p present value unless they tell it from the phase.
imbalance_fit fit_imbalance(std::vector<witness> witnesses, const iq_imbalance& present);

} // namespace gr::hilbert::kernel
