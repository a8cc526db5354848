// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/common/check.h"
#include "parts/filters/filter_pair.h"
#include "parts/filters/fir.h"

namespace gr::hilbert::kernel {
namespace {

//! Taps made exactly (anti)symmetric, with rounding dust where zeros belong swept away.
std::vector<double> cleaned(const std::vector<double>& taps, double sign)
{
    check_linear_phase("taps", taps, sign);
    require(taps.size() <= max_taps,
            "taps has ",
            taps.size(),
            " values; give at most ",
            max_taps);
    const auto [lowest, highest] = std::minmax_element(taps.begin(), taps.end());
    const double dust = 1e-12 * std::max(-*lowest, *highest);
    std::vector<double> exact(taps.size());
    for (std::size_t k = 0; k < taps.size(); ++k) {
        const double tap = (taps[k] + sign * taps[taps.size() - 1 - k]) / 2;
        exact[k] = std::abs(tap) > dust ? tap : 0;
    }
    return exact;
}

class fir_pair final : public filter_pair
{
public:
    fir_pair(const std::vector<double>& real_taps,
             const std::vector<double>& imag_taps,
             convolution method)
        : d_delay(imag_taps.size() / 2),
          d_fft(method == convolution::fft ||
                (method == convolution::automatic && fir::gains_from_fft(imag_taps))),
          d_tile(d_fft ? overlap_save::tile_for(imag_taps.size()) : default_tile),
          d_line(imag_taps.size(), 1, d_tile),
          d_second_line(d_line),
          d_real(real_taps, d_line, d_fft ? method : convolution::direct),
          d_imag(imag_taps, d_line, d_fft ? method : convolution::direct)
    {
    }

    planes analytic(const float* in, std::size_t n) override
    {
        d_line.push(in, n);
        return { d_real.apply(d_line, n), d_imag.apply(d_line, n) };
    }

    planes separately(planes z, std::size_t n) override
    {
        d_line.push_plane(z.re, n);
        d_second_line.push_plane(z.im, n);
        return { d_real.apply(d_line, n), d_imag.apply(d_second_line, n) };
    }

    void reset() override
    {
        d_line.reset();
        d_second_line.reset();
    }

    void inherit(const filter_pair& other) override
    {
        if (const auto* alike = dynamic_cast<const fir_pair*>(&other)) {
            d_line.inherit(alike->d_line);
            d_second_line.inherit(alike->d_second_line);
        }
    }

    std::size_t tile() const override { return d_tile; }
    std::size_t delay() const override { return d_delay; }
    bool uses_fft() const override { return d_fft; }

private:
    std::size_t d_delay;
    bool d_fft;
    std::size_t d_tile;
    delay_line d_line;
    delay_line d_second_line;
    fir d_real;
    fir d_imag;
};

} // namespace

pair_design hilbert_pair(const std::vector<double>& taps)
{
    require(taps.size() >= 3,
            "taps has ",
            taps.size(),
            " values; give an odd number from 3 to ",
            max_taps);
    pair_design design{ std::vector<double>(taps.size()), cleaned(taps, -1), {} };
    const std::size_t centre = taps.size() / 2;
    design.real_taps[centre] = 1;

    const double* after = design.imag_taps.data() + centre;
    require(std::any_of(after, after + centre + 1, [](double tap) { return tap != 0; }),
            "taps are all 0; give a Hilbert transformer's, such as design.fir() returns");
    double mean_gain = 0; // over the positive frequencies, up to a constant factor
    for (std::size_t k = 1; k <= centre; k += 2) {
        mean_gain += after[k] / static_cast<double>(k);
    }
    require(mean_gain >= 0 || after[1] > 0,
            "taps have the opposite sign (the one after the centre is ",
            after[1],
            "), as scipy.signal.remez gives them, and would keep the negative "
            "frequencies; negate them");
    return design;
}

std::unique_ptr<filter_pair> make_fir_pair(const pair_design& design, convolution method)
{
    require(design.real_taps.size() == design.imag_taps.size(),
            "real_taps has ",
            design.real_taps.size(),
            " values and imag_taps ",
            design.imag_taps.size(),
            "; give as many of each");
    return std::make_unique<fir_pair>(
        cleaned(design.real_taps, 1), cleaned(design.imag_taps, -1), method);
}

} // namespace gr::hilbert::kernel
