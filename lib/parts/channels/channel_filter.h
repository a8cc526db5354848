// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/low_pass.h"
#include "parts/channels/shared_filter.h"

namespace gr::hilbert::kernel {

//! The filter that sets a channel's width. It takes two samples for each output.
class channel_filter : public shared_filter
{
public:
    //! For at most \p tile outputs in a call.
    channel_filter(const channel_taps& taps, std::size_t tile, std::size_t channels)
        : shared_filter(stages_of(taps), 2 * tile, channels), d_delay(taps.delay())
    {
    }

    //! In outputs.
    std::size_t delay() const { return d_delay; }

    planes outputs(state& lines, planes z, std::size_t n)
    {
        n *= 2;
        return apply(lines, z, n);
    }

private:
    static std::vector<stage> stages_of(const channel_taps& taps)
    {
        std::vector<stage> stages{ { taps.halving, 2 } };
        if (!taps.sharp.empty()) {
            stages.push_back({ taps.sharp, 1 });
        }
        return stages;
    }

    std::size_t d_delay;
};

} // namespace gr::hilbert::kernel
