// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/line_pool.h"
#include "parts/filters/fir.h"

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert::kernel {

//! Low-passes in series, for the I/Q of any number of channels. The taps and the scratch
//! memory are here; each channel keeps only its own `state`.
class shared_filter
{
public:
    using state = std::vector<line_pool::state>;

    //! For at most \p tile samples in a call.
    shared_filter(const std::vector<stage>& stages,
                  std::size_t tile,
                  std::size_t channels)
    {
        for (const stage& s : stages) {
            const line_pool lines(s.taps.size(), s.factor, tile, channels);
            d_stages.push_back({ lines,
                                 fir(s.taps, lines.model()),
                                 plane<float>(tile),
                                 plane<float>(tile) });
            tile = tile / s.factor + 1;
        }
    }

    state blank() const
    {
        state made;
        for (const step& s : d_stages) {
            made.push_back(s.lines.blank());
        }
        return made;
    }

    //! Filters \p n samples, and makes that the number of outputs.
    planes apply(state& channel, planes z, std::size_t& n)
    {
        for (std::size_t i = 0; i < d_stages.size(); ++i) {
            step& s = d_stages[i];
            const auto& [re, im] = s.lines.push(channel[i], z, n);
            s.filter.apply(re, n, s.re.data());
            s.filter.apply(im, n, s.im.data());
            z = { s.re.data(), s.im.data() };
        }
        return z;
    }

private:
    struct step {
        line_pool lines;
        fir filter;
        plane<float> re;
        plane<float> im;
    };

    std::vector<step> d_stages;
};

} // namespace gr::hilbert::kernel
