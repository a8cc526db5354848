// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/filters/delay_line.h"

#include <functional>

namespace gr::hilbert::kernel {

//! Taps as the fold loop takes them: zeros left out, equal or opposite pairs joined, and
//! pairs that can share their loads put in runs.
class folded_taps
{
public:
    //! \p offset says where the sample of each lag lies. One that is \p step lags newer
    //! must lie a vector further on. If all loads are \p aligned they cost little, and
    //! short runs leave more registers for sums.
    folded_taps(const simd::loops& loops,
                const std::vector<double>& taps,
                std::size_t step,
                const std::function<std::ptrdiff_t(std::size_t)>& offset,
                bool aligned = false);

    //! For the samples of a line whose factor is 1 or 2.
    folded_taps(const simd::loops& loops,
                const std::vector<double>& taps,
                const delay_line& line)
        : folded_taps(loops, taps, loops.lanes * line.factor(), [&](std::size_t lag) {
              return line.offset(lag);
          })
    {
    }

    void apply(const float* x, float* y, std::size_t n) const
    {
        d_loop(d_runs.data(), d_runs.size(), x, y, n);
    }

    //! The outputs: in \p y, or for a plain delay where they already lie.
    const float* view(const float* x, float* y, std::size_t n) const
    {
        if (d_runs.size() == 1 && d_runs[0].pairs == 0 && d_runs[0].taps[0] == 1) {
            return x + d_runs[0].rising;
        }
        apply(x, y, n);
        return y;
    }

    const std::vector<simd::tap_run>& runs() const { return d_runs; }

private:
    simd::fold_loop d_loop;
    std::vector<simd::tap_run> d_runs;
};

} // namespace gr::hilbert::kernel
