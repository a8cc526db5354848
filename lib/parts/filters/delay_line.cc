// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/delay_line.h"

namespace gr::hilbert::kernel {
namespace {

std::size_t history_for(std::size_t span, std::size_t factor)
{
    if (factor <= 2) {
        return round_up(span / factor, max_lanes);
    }
    // The dot product pads its taps to whole vectors, and an output waits for M samples.
    return round_up(span + max_lanes + factor, max_lanes);
}

} // namespace

delay_line::delay_line(std::size_t span, std::size_t factor, std::size_t tile)
    : d_factor(factor),
      d_tile(tile),
      d_history(history_for(span, factor)),
      // Room for a second history spreads the cost of sliding over as many samples.
      d_capacity(2 * d_history + (factor == 2 ? tile / 2 + 1 : tile)),
      // A decimator that goes by columns reads for a whole vector of outputs.
      d_row(
          round_up(d_capacity + slack +
                       (factor > 2 ? max_lanes * std::min(factor, widest_by_columns) : 0),
                   max_lanes)),
      d_samples(factor == 2 ? 2 * d_row : d_row),
      d_end(d_history)
{
}

std::ptrdiff_t delay_line::offset(std::size_t lag) const
{
    const auto back = static_cast<std::ptrdiff_t>(lag);
    if (d_factor != 2) {
        return -back;
    }
    return (back % 2) * static_cast<std::ptrdiff_t>(d_row) - (back + 1) / 2;
}

float* delay_line::inlet(std::size_t n)
{
    float* first = d_samples.data();
    if (d_end + n > d_capacity) {
        std::copy(first + d_end - d_history, first + d_end, first);
        if (d_factor == 2) {
            float* second = first + d_row;
            std::copy(second + d_end - d_history, second + d_end, second);
        }
        d_end = d_history;
    }
    return first + d_end;
}

void delay_line::inherit(const delay_line& other)
{
    const std::size_t kept = std::min(d_history, other.d_history);
    std::copy_n(other.d_samples.data() + other.d_end - kept,
                kept,
                d_samples.data() + d_end - kept);
}

void delay_line::reset()
{
    std::fill_n(d_samples.data(), d_factor == 2 ? 2 * d_row : d_row, 0.0F);
    d_end = d_history;
    d_waiting = 0;
}

} // namespace gr::hilbert::kernel
