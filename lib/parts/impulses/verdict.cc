// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/impulses/verdict.h"

#include "parts/impulses/arithmetic.h"

#include <algorithm>

namespace gr::hilbert::kernel {

bool is_impulse(const findings& found, bool amid_keying)
{
    const double left =
        std::max(found.left, 0.0) + 4; // the noise's share scatters so much
    const double overlap = std::min(found.overlap, 1.0);
    const double white = std::min(found.whiteness, 1.0);
    // No edge stands out of the stream itself, and a single symbol only a little.
    if (found.loudness > (amid_keying ? 10 : 2) &&
        found.error * white * white > 2.5 * left) {
        return true;
    }
    if (white > 0.75 && overlap > 0.5 && found.error > 20 * left) {
        return true;
    }
    // Smoothing an edge leaves a fixed share of its error, however strong the station is.
    // The stronger an impulse is, the smaller a share is left of it.
    const double weighted = found.error * std::sqrt(overlap) * white * white;
    return weighted > (amid_keying ? 300 + 0.3 * left * left : 15 + 0.1 * left * left);
}

bool is_burst_of_carrier(const complex* x, std::size_t n, double shortest)
{
    double energy = 0;
    float peak = 0;
    for (std::size_t i = 0; i < n; ++i) {
        energy += power_of(x[i]);
        peak = std::max(peak, power_of(x[i]));
    }
    if (energy < shortest * peak) {
        return false;
    }
    double alike = 0;
    double all = 0;
    std::complex<double> last;
    for (std::size_t i = 1; i < n; ++i) {
        const auto turn = product_of<double>(x[i], std::conj(x[i - 1]));
        alike += turn.real() * last.real() + turn.imag() * last.imag();
        all += power_of(turn);
        last = turn;
    }
    return alike > 0.8 * all;
}

} // namespace gr::hilbert::kernel
