// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/check.h"

#include <gnuradio/hilbert/types.h>

#include <algorithm>
#include <string>

namespace gr::hilbert::kernel {

//! Where a channel lies, in Hz from the frequency that it is tuned to.
struct channel_span {
    double low;
    double high;
};

//! The radio frequencies that an input holds: for a real one, any one Nyquist zone.
class input_band
{
public:
    input_band(double samp_rate, bool real)
        : d_half(positive("samp_rate", samp_rate) / 2), d_real(real)
    {
    }

    double width() const { return d_real ? d_half : 2 * d_half; }

    bool contains(const dials& tuned, std::size_t index, channel_span span) const
    {
        const double freq = tuned.freqs[index];
        const auto [lowest, highest] = range(tuned, index, span);
        // The ends must pass when they are typed in from a message.
        const double rounding = 6e-10 * std::max(std::abs(freq), d_half);
        return freq >= lowest - rounding && freq <= highest + rounding;
    }

    //! Why a channel is outside, and what would be inside.
    std::string fault(const dials& tuned, std::size_t index, channel_span span) const
    {
        const auto [lowest, highest] = range(tuned, index, span);
        const std::string name =
            tuned.freqs.size() == 1 ? "freq" : text("freq[", index, "]");
        return text(name,
                    " is ",
                    tuned.freqs[index],
                    " Hz, where the channel is not within ",
                    d_real ? "one Nyquist zone of the input" : "the input",
                    "; with an input_freq of ",
                    tuned.input_freq,
                    " Hz, give ",
                    lowest,
                    " to ",
                    highest,
                    " Hz");
    }

    //! Throws unless there are so many finite frequencies, or with 0 any number allowed.
    static const dials& checked(const dials& tuned, std::size_t count = 0)
    {
        const std::size_t size = tuned.freqs.size();
        require(size >= 1 && size <= max_channels,
                "freq has ",
                size,
                " values; give 1 to ",
                max_channels);
        require(count == 0 || size == count,
                "freq has ",
                size,
                " values; give ",
                count,
                ", one for each output");
        finite("input_freq", tuned.input_freq);
        for (const double freq : tuned.freqs) {
            finite("freq", freq - tuned.input_freq);
        }
        return tuned;
    }

    //! Throws unless every channel is inside.
    void check(const dials& tuned, channel_span span) const
    {
        checked(tuned);
        for (std::size_t i = 0; i < tuned.freqs.size(); ++i) {
            if (!contains(tuned, i, span)) {
                throw std::invalid_argument(fault(tuned, i, span));
            }
        }
    }

private:
    std::pair<double, double>
    range(const dials& tuned, std::size_t index, channel_span span) const
    {
        const double middle =
            tuned.freqs[index] - tuned.input_freq + (span.low + span.high) / 2;
        const double first =
            tuned.input_freq +
            (d_real ? std::floor(std::max(middle, 0.0) / d_half) * d_half : -d_half);
        return { first - span.low, first + width() - span.high };
    }

    double d_half;
    bool d_real;
};

} // namespace gr::hilbert::kernel
