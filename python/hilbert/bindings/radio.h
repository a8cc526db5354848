// SPDX-License-Identifier: GPL-3.0-or-later
// The arguments of a tuner or receiver, be it a block or a kernel.
#pragma once

#include "bindings.h"

#include <variant>

namespace gr::hilbert::bindings {

using one_or_many = std::variant<double, values>;
using optional = std::optional<double>;

inline dials dials_for(const one_or_many& freq, double input_freq)
{
    const values* many = std::get_if<values>(&freq);
    return { many != nullptr ? *many : values{ std::get<double>(freq) }, input_freq };
}

} // namespace gr::hilbert::bindings
