// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/filters/delay_line.h"

namespace gr::hilbert::kernel {

/*!
 * The delay lines of one filter, for the I/Q of any number of channels.
 *
 * Lines of their own for a thousand channels would not fit any near cache. So if the
 * filter is short, all take turns on one pair of lines, and each keeps only the samples
 * that the filter still needs.
 */
class line_pool
{
public:
    using pair = std::array<delay_line, 2>;

    struct state {
        std::vector<pair> own;      // one, or none
        aligned_vector<float> kept; // or else the past of both planes
        std::size_t waiting = 0;    // samples since the last output
    };

    line_pool(std::size_t span,
              std::size_t factor,
              std::size_t tile,
              std::size_t channels);

    state blank() const;

    //! Appends \p n samples, and makes that the number of outputs due. The lines are
    //! valid until the next push.
    const pair& push(state& channel, planes z, std::size_t& n);

    //! For making a filter that fits them.
    const delay_line& model() const { return d_shared[0]; }

private:
    std::size_t d_kept; // 0 if each channel has its own lines
    pair d_shared;
};

} // namespace gr::hilbert::kernel
