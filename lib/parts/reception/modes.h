// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/names.h"

namespace gr::hilbert::kernel {

enum class detection { product, envelope, synchronous, frequency, phase };

//! A receiver's mode, with its own values for the settings that are left at default.
struct mode_traits {
    const char* word;
    detection detector;
    double bandwidth;
    std::optional<double> low_cut = {};
    std::optional<double> high_cut = {};
    double deemphasis =
        0; //!< FM that has one is for listening, and the rest for decoders
    double deviation = 0;
};

//! In the order of receiver_mode.
constexpr std::array<mode_traits, 9> modes{ {
    { "usb", detection::product, 2700, 300 },
    { "lsb", detection::product, 2700, 300 },
    { "cw", detection::product, 500 },
    { "am", detection::envelope, 9000 },
    { "sam", detection::synchronous, 9000 },
    { "fm", detection::frequency, 12500 },
    { "pm", detection::phase, 12500 },
    { "nfm", detection::frequency, 12500, 300, 3000, 750e-6 },
    { "wfm", detection::frequency, 180000, 30, 15000, 75e-6, 75000 },
} };

template <>
struct names<receiver_mode> {
    static constexpr const char* parameter = "mode";
    static constexpr auto words = [] {
        std::array<const char*, modes.size()> all{};
        for (std::size_t i = 0; i < all.size(); ++i) {
            all[i] = modes[i].word;
        }
        return all;
    }();
};

} // namespace gr::hilbert::kernel
