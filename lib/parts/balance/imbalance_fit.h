// SPDX-License-Identifier: GPL-3.0-or-later
// From what each frequency says about I and Q to one gain, phase and skew.
#pragma once

#include <gnuradio/hilbert/types.h>

#include <cmath>
#include <complex>
#include <vector>

namespace gr::hilbert::kernel {

constexpr double nepers_per_db = M_LN10 / 20;

//! How far an estimate may go: somewhat beyond what is promised.
constexpr iq_imbalance largest_imbalance{ 4, 0.45, 2.5 };

/*!
 * One peak or band of the spectrum. For any signal not tied to the mixer's own phase,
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
    double power;                     //!< of a bin
};

/*!
 * An imbalance is the same at all frequencies. A signal around 0 Hz can look like one,
 * but like a different one from peak to peak. So each fit is put to the witnesses' vote.
 */
struct imbalance_fit {
    iq_imbalance best;
    bool agreed;        //!< whether that won the vote
    bool unanimous;     //!< and whether it had no dissenter
    double improvement; //!< on the present estimate; like chi-squared while small
    double saving;      //!< the most chi-squared that it saves any one backer
    double retraction;  //!< the same of no correction at all, if that wins a vote
    double backers;     //!< of the best
    double certainty;   //!< the sum of their inverse variances
    double scatter;     //!< their chi-squared, beyond what chance gives
};

//! Fits peaks in which I and Q are coherent. The skew stays at its \p present value
//! unless they tell it from the phase.
imbalance_fit fit_peaks(const std::vector<witness>& peaks, const iq_imbalance& present);

//! Fits bands that hold something on both sides of 0 Hz. These cannot tell the skew.
imbalance_fit fit_bands(const std::vector<witness>& bands, const iq_imbalance& present);

} // namespace gr::hilbert::kernel
