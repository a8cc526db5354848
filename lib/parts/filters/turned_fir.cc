// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/turned_fir.h"

namespace gr::hilbert::kernel {
namespace {

//! Exact at the quarter turns, so that the taps which should vanish do.
std::complex<double> phasor(turns phase)
{
    constexpr std::array<std::complex<double>, 4> quarters{
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    return (phase << 2U) == 0 ? quarters[phase >> 62U]
                              : std::polar(1.0, to_radians(phase));
}

//! The real taps and the imaginary ones.
std::vector<std::vector<double>> turned(const std::vector<double>& low_pass, turns step)
{
    constexpr std::size_t exact_every = 32; // a sine costs as much as twenty products
    const std::size_t centre = low_pass.size() / 2;
    const std::complex<double> onward = phasor(step);
    std::vector<std::vector<double>> parts(2, low_pass);
    std::complex<double> turn;
    for (std::size_t k = 0; k <= centre; ++k) {
        turn = k % exact_every == 0 ? phasor(k * step) : turn * onward;
        const std::complex<double> tap = 2 * low_pass[centre + k] * turn;
        parts[0][centre - k] = parts[0][centre + k] = tap.real();
        parts[1][centre - k] = -tap.imag();
        parts[1][centre + k] = tap.imag();
    }
    return parts;
}

} // namespace

turned_fir::turned_fir(const stage& low_pass, std::size_t tile)
    : line(low_pass.taps.size(), low_pass.factor, tile),
      d_low_pass(low_pass.taps),
      d_re(line.most_outputs()),
      d_im(line.most_outputs())
{
    if (line.factor() > 2) {
        d_decimator.emplace(turned(d_low_pass, d_step), line);
    } else {
        set_taps();
    }
}

void turned_fir::turn_to(turns step)
{
    if (step != d_step) {
        d_step = step;
        set_taps();
    }
}

void turned_fir::set_taps()
{
    const auto parts = turned(d_low_pass, d_step);
    if (d_decimator) {
        d_decimator->set_taps(parts);
        return;
    }
    d_folded.clear();
    for (const std::vector<double>& taps : parts) {
        d_folded.emplace_back(*d_loops, taps, line);
    }
}

planes turned_fir::apply(std::size_t n)
{
    if (d_decimator) {
        d_decimator->apply(line, n, { d_re.data(), d_im.data() });
        return { d_re.data(), d_im.data() };
    }
    return { d_folded[0].view(line.origin(), d_re.data(), n),
             d_folded[1].view(line.origin(), d_im.data(), n) };
}

} // namespace gr::hilbert::kernel
