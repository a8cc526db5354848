// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::hilbert::kernel {

/*!
 * Judges whether a loop holds a carrier, from one look at it in each 1/bandwidth.
 *
 * A small phase error is not enough, for a loop follows narrow noise too. But noise
 * wanders in both amplitude and frequency, and a carrier is steady in at least one. On
 * noise each of the two changes, as scaled here, is uniform from 0 to 1, so the sum of
 * their logarithms weighs the evidence. A clean carrier is thus believed after a few
 * looks, and a noisy one after more.
 */
class lock_detector
{
public:
    struct look {
        std::complex<double> mean; //!< of the input, turned back by the oscillator
        double quadrature_power;
        double phase; //!< the oscillator's mean, in turns
    };

    /*!
     * Lock is gained only while the loop is \p engaged. Returns whether the oscillator
     * must now be turned over: overmodulation inverts a carrier for a while, but one that
     * is inverted on average has been caught half a turn out.
     */
    bool judge(const look& seen, bool engaged)
    {
        const double amplitude = std::abs(seen.mean);
        d_amplitude +=
            (amplitude - d_amplitude) * (amplitude > 4 * d_amplitude ? 1 : 0.25);
        if (d_amplitude > 0) {
            d_polarity += (seen.mean.real() / d_amplitude - d_polarity) / 8;
        }
        d_in_phase = seen.quadrature_power < 0.25 * d_amplitude * d_amplitude;
        if (!d_in_phase) {
            d_evidence -= certain / 5;
        } else if (amplitude < 0.25 * d_amplitude) { // a trough, or the signal's end
            d_evidence -= certain / 12;
        }
        weigh(seen, d_in_phase && amplitude >= 0.25 * d_amplitude);
        d_evidence = std::clamp(d_evidence, 0.0, certain);

        const bool inverted = engaged && d_polarity < -0.05;
        if (inverted) {
            d_polarity = -d_polarity;
        }
        const bool sure = engaged && d_evidence == certain && d_polarity > 0.25;
        d_locked = d_locked ? d_evidence > 0 : sure;
        return inverted;
    }

    //! The loop has been moved to a line of this amplitude.
    void expect(double amplitude)
    {
        d_amplitude = amplitude;
        d_polarity = 0;
    }

    //! What it held is not the carrier.
    void disown()
    {
        d_evidence = 0;
        d_locked = false;
    }

    double amplitude() const { return d_amplitude; } //!< the carrier's
    bool in_phase() const { return d_in_phase; }     //!< at the last look
    bool locked() const { return d_locked; }

private:
    void weigh(const look& seen, bool counts)
    {
        const double power = std::norm(seen.mean);
        const double phase =
            seen.phase + std::remainder(std::arg(seen.mean), M_PI) / (2 * M_PI);
        const double advance = phase - d_phase;
        if (counts) {
            const double swell = std::abs(power - d_power) / (power + d_power);
            const double swerve = 2 * std::abs(std::remainder(advance - d_advance, 1));
            d_evidence -= std::log((swell + finest) * (swerve + finest)) +
                          (d_locked ? toll_when_locked : toll);
        }
        d_power = power;
        d_phase = phase;
        d_advance = advance;
    }

    // A look gives 2 on average on white noise, and 5.3 at a loop SNR of 15 dB.
    static constexpr double toll = 3.5;
    static constexpr double toll_when_locked = 3;
    static constexpr double certain = 16;
    static constexpr double finest = 0.002; // so that no single look convinces

    double d_amplitude = 0;
    double d_polarity = 0; // 1 upright, -1 inverted
    double d_power = 0;
    double d_phase = 0;
    double d_advance = 0;
    double d_evidence = 0;
    bool d_in_phase = false;
    bool d_locked = false;
};

} // namespace gr::hilbert::kernel
