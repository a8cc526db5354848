// SPDX-License-Identifier: GPL-3.0-or-later
// Two chains of sections (c - z^-2) / (1 - c*z^-2). Coefficients 0, 2, 4, ... give the
// real part; 1, 3, 5, ... and a sample of delay give the imaginary part.
#include "parts/common/check.h"
#include "parts/filters/cascade.h"
#include "parts/filters/twin_cascade.h"

#include <algorithm>

namespace gr::hilbert::kernel {
namespace {

std::vector<recursion> path(const std::vector<double>& coefs, std::size_t first)
{
    std::vector<recursion> sections;
    for (std::size_t i = first; i < coefs.size(); i += 2) {
        sections.push_back({ coefs[i], coefs[i] });
    }
    return sections;
}

class double_cascades final : public filter_pair
{
public:
    explicit double_cascades(const std::vector<double>& coefs)
        : d_real(path(coefs, 0), 2), d_imag(path(coefs, 1), 2, true)
    {
    }

    planes analytic(const float* in, std::size_t n) override
    {
        return separately({ in, in }, n);
    }

    planes separately(planes z, std::size_t n) override
    {
        return { d_real.apply(z.re, n), d_imag.apply(z.im, n) };
    }

    void reset() override
    {
        d_real.reset();
        d_imag.reset();
    }

    bool uses_double() const override { return true; }

private:
    cascade d_real;
    cascade d_imag;
};

//! The image's share of a tone at \p omega radians a sample.
double image_at(const std::vector<double>& coefs, double omega)
{
    const std::complex<double> late = std::polar(1.0, -omega);
    std::array<std::complex<double>, 2> paths{ 1.0, late };
    for (std::size_t i = 0; i < coefs.size(); ++i) {
        paths[i % 2] *= (coefs[i] - late * late) / (1.0 - coefs[i] * late * late);
    }
    return std::abs(paths[0] - std::complex<double>(0, 1) * paths[1]) / 2;
}

//! The rejection that the coefficients were designed for: the image's highest ripple.
double designed_image(const std::vector<double>& coefs)
{
    constexpr double step = 0.98; // several points on the narrowest ripple of 64 sections
    const double lowest = (1 - coefs.back()) / 100;
    double highest = 0;
    double before = 0;
    double here = 0;
    double omega = M_PI / 2;
    while (omega > lowest) {
        const double next = image_at(coefs, omega);
        if (here > before && here > next) {
            highest = std::max(highest, here);
        }
        before = here;
        here = next;
        omega *= step;
    }
    return highest;
}

bool needs_double(const std::vector<double>& coefs)
{
    // Every section rounds, and the slowest pole remembers its errors longest.
    const double rounding = 6e-8 * (std::sqrt(static_cast<double>(coefs.size())) +
                                    1 / std::sqrt(1 - coefs.back()));
    return rounding > designed_image(coefs) / 8;
}

} // namespace

std::unique_ptr<filter_pair> make_allpass_pair(const std::vector<double>& coefs)
{
    require(!coefs.empty() && coefs.size() <= max_allpass_coefs,
            "coefs has ",
            coefs.size(),
            " values; give 1 to ",
            max_allpass_coefs);
    for (std::size_t i = 0; i < coefs.size(); ++i) {
        require(coefs[i] >= 0 && coefs[i] < 1,
                "coefs[",
                i,
                "] is ",
                coefs[i],
                "; give values from 0 to below 1 (a magnitude of 1 or more is unstable)");
    }
    for (std::size_t i = 1; i < coefs.size(); ++i) {
        require(coefs[i] >= coefs[i - 1],
                "coefs[",
                i,
                "] is ",
                coefs[i],
                " after ",
                coefs[i - 1],
                "; give them in ascending order");
    }
    if (needs_double(coefs)) {
        return std::make_unique<double_cascades>(coefs);
    }
    return std::make_unique<twin_cascade>(coefs);
}

} // namespace gr::hilbert::kernel
