// SPDX-License-Identifier: GPL-3.0-or-later
// Parameter checks. std::invalid_argument reaches Python as ValueError.
#pragma once

#include <cmath>
#include <cstddef>
#include <sstream>
#include <stdexcept>

namespace gr::hilbert::kernel {

constexpr std::size_t max_taps = 65535;
constexpr std::size_t max_allpass_coefs = 64;
constexpr std::size_t max_factor = 65536;
constexpr std::size_t max_channels = 1024;
constexpr std::size_t max_threads = 256;
constexpr int most_upsampling = 64; //!< from a receiver's input to its detector

template <class... Parts>
std::string text(const Parts&... parts)
{
    std::ostringstream message;
    message.precision(10);
    (message << ... << parts);
    return message.str();
}

//! Throws with the concatenated \p parts unless \p holds.
template <class... Parts>
void require(bool holds, const Parts&... parts)
{
    if (!holds) {
        throw std::invalid_argument(text(parts...));
    }
}

//! For ends of 0 or more. They pass also as a message rounds them.
inline bool is_between(double value, double lowest, double highest)
{
    return value >= lowest * (1 - 1e-9) && value <= highest * (1 + 1e-9);
}

inline double attenuation(double db)
{
    require(db >= 20 && db <= 120, "attenuation_db is ", db, "; give 20 to 120 dB");
    return db;
}

inline double finite(const char* name, double value)
{
    require(std::isfinite(value), name, " is ", value, "; give a finite number");
    return value;
}

inline double positive(const char* name, double value)
{
    require(std::isfinite(value) && value > 0,
            name,
            " is ",
            value,
            "; give a finite number above 0");
    return value;
}

} // namespace gr::hilbert::kernel
