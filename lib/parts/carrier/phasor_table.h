// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "simd/compiler.h"

namespace gr::hilbert::kernel {

//! exp(j*angle) for one sample at a time, where feedback rules out the vector loops. The
//! nearest entry and its tangent are right to 5e-6 in length and 1e-8 rad in angle.
class phasor_table
{
public:
    static const phasor_table& shared()
    {
        static const phasor_table table;
        return table;
    }

    double_pair operator()(simd::angle angle) const
    {
        const auto bits = static_cast<std::uint32_t>(angle);
        const entry& nearest =
            d_entries[(bits + (1U << (31 - index_bits))) >> (32 - index_bits)];
        const double rest = static_cast<simd::angle>(bits << index_bits);
        return nearest.value + rest * nearest.slope;
    }

private:
    struct entry {
        double_pair value;
        double_pair slope;
    };

    static constexpr unsigned index_bits = 10;
    static constexpr unsigned size = 1U << index_bits;

    phasor_table()
    {
        for (unsigned i = 0; i < size; ++i) {
            const std::complex<double> z = std::polar(1.0, 2 * M_PI * i / size);
            d_entries[i] = { double_pair{ z.real(), z.imag() },
                             double_pair{ -z.imag(), z.real() } *
                                 (radians_per_angle / size) };
        }
    }

    std::array<entry, size> d_entries{};
};

//! A sample's magnitude, with silence in place of NaN and infinity.
inline double usable(float magnitude) { return std::isfinite(magnitude) ? magnitude : 0; }

} // namespace gr::hilbert::kernel
