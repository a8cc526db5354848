// SPDX-License-Identifier: GPL-3.0-or-later
// What every streaming kernel has in common.
#pragma once

#include "kernel/denormals.h"
#include "kernel/plane.h"

#include <algorithm>
#include <map>
#include <optional>

namespace gr::hilbert::kernel {

/*!
 * The shape that blocks and bindings rely on. A kernel adds
 *
 *     std::size_t process(const In* in, std::size_t n, Out* out); // returns items
 * written void reset();                                               // state back to
 * zero
 *
 * and hides those of the functions below that do not hold for it. No kernel locks.
 */
template <class In, class Out>
struct stream {
    using input = In;
    using output = Out;

    std::size_t delay() const { return 0; }
    std::size_t decimation() const { return 1; }
    std::size_t interpolation() const { return 1; }
};

//! Calls step(first, count) over \p n items, with denormals flushed. Each step is offered
//! up to \p tile items and returns how many it took.
template <class Step>
std::size_t in_tiles(std::size_t n, std::size_t tile, Step step)
{
    const flush_denormals guard;
    for (std::size_t done = 0; done < n;) {
        done += step(done, std::min(tile, n - done));
    }
    return n;
}

/*!
 * New settings on their way through a filter.
 *
 * A change belongs to an input sample. The mixer that it concerns sees that sample only
 * after the filters before it, so the change waits here for as long.
 */
template <class Settings>
class latent
{
public:
    //! The change that is due after \p wait more samples, to fill in or to amend.
    Settings& after(std::uint64_t wait) { return d_changes[d_now + wait]; }

    //! Hands a change that is due to \p apply. Then counts off, and returns, as many of
    //! \p n samples as come before the next.
    template <class Apply>
    std::size_t advance(std::size_t n, Apply apply)
    {
        if (!d_changes.empty() && d_changes.begin()->first == d_now) {
            apply(d_changes.extract(d_changes.begin()).mapped());
        }
        if (!d_changes.empty()) {
            n = std::min<std::uint64_t>(n, d_changes.begin()->first - d_now);
        }
        d_now += n;
        return n;
    }

    //! Whether any sample has been counted since the last reset.
    bool started() const { return d_now > 0; }

    void reset()
    {
        d_changes.clear();
        d_now = 0;
    }

private:
    std::map<std::uint64_t, Settings> d_changes;
    std::uint64_t d_now = 0;
};

} // namespace gr::hilbert::kernel
