// SPDX-License-Identifier: GPL-3.0-or-later
// The words by which Python and messages name the values of an enumeration.
#pragma once

#include <gnuradio/hilbert/types.h>

#include <array>
#include <cctype>
#include <stdexcept>
#include <string>

namespace gr::hilbert::kernel {

template <class Enum>
struct names {
};

template <>
struct names<detector_mode> {
    static constexpr const char* parameter = "mode";
    static constexpr std::array words{ "am", "pm", "fm" };
};

template <>
struct names<sideband> {
    static constexpr const char* parameter = "sideband";
    static constexpr std::array words{ "usb", "lsb" };
};

template <>
struct names<convolution> {
    static constexpr const char* parameter = "method";
    static constexpr std::array words{ "auto", "direct", "fft" };
};

template <>
struct names<sam_sideband> {
    static constexpr const char* parameter = "sideband";
    static constexpr std::array words{ "both", "upper", "lower", "auto" };
};

template <>
struct names<agc_speed> {
    static constexpr const char* parameter = "agc";
    static constexpr std::array words{ "slow", "fast", "off" };
};

template <class Enum>
const char* name_of(Enum value)
{
    return names<Enum>::words.at(static_cast<std::size_t>(value));
}

inline std::string lower_case(std::string word)
{
    for (char& letter : word) {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    return word;
}

//! In any letter case.
template <class Enum>
Enum named(const std::string& word)
{
    std::string choices;
    for (std::size_t i = 0; i < names<Enum>::words.size(); ++i) {
        if (lower_case(word) == names<Enum>::words[i]) {
            return static_cast<Enum>(i);
        }
        choices += std::string(i == 0 ? "'" : ", '") + names<Enum>::words[i] + "'";
    }
    throw std::invalid_argument(std::string(names<Enum>::parameter) + " is '" + word +
                                "'; give one of " + choices);
}

} // namespace gr::hilbert::kernel
