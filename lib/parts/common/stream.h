// SPDX-License-Identifier: GPL-3.0-or-later
// What every streaming kernel has in common.
#pragma once

#include "parts/common/denormals.h"
#include "simd/plane.h"

#include <algorithm>
#include <map>
#include <optional>

namespace gr::hilbert::kernel {

/*!
 * The shape that blocks and bindings rely on. A kernel adds
 *
 *     std::size_t process(const In* in, std::size_t n, Out* out);
 *     void reset();
 *
 * which return the number of items written and set the state to zero. It hides those of
 * the functions below that do not hold for it. No kernel locks.
 */
template <class In, class Out>
class stream
{
public:
    using input = In;
    using output = Out;

    std::size_t delay() const { return 0; }
    std::size_t decimation() const { return 1; }
    std::size_t interpolation() const { return 1; }
    std::size_t channels() const { return 1; }

protected:
    /*!
     * Calls step(first, count) over \p n items, with denormals flushed. Each step is
     * offered up to \p tile items and returns how many it took.
     *
     * Tiles end on round numbers of the stream. There the scheduler's buffers start a
     * cache line and a recursive filter starts a block, so only a call's ends pay for
     * being odd.
     */
    template <class Step>
    std::size_t in_tiles(std::size_t n, std::size_t tile, Step step)
    {
        constexpr std::size_t round = 4 * max_lanes;
        const flush_denormals guard;
        for (std::size_t done = 0; done < n;) {
            const std::size_t offered = tile - (tile > round ? d_position % round : 0);
            const std::size_t taken = step(done, std::min(offered, n - done));
            done += taken;
            d_position += taken;
        }
        return n;
    }

    std::uint64_t d_position = 0; //!< input samples since the last reset
};

/*!
 * New settings on their way through a filter.
 *
 * A change belongs to an input sample. The mixer that it concerns sees that sample only
 * after the filters before it, so the change waits here for as long.
 */
template <class Settings>
class pending
{
public:
    //! The change that is due at input sample \p position, to fill in or to amend.
    Settings& at(std::uint64_t position) { return d_changes[position]; }

    //! Hands a change that is due \p now to \p apply. Returns as many of \p n samples as
    //! come before the next.
    template <class Apply>
    std::size_t until_next(std::uint64_t now, std::size_t n, Apply apply)
    {
        if (!d_changes.empty() && d_changes.begin()->first == now) {
            apply(d_changes.extract(d_changes.begin()).mapped());
        }
        return d_changes.empty()
                   ? n
                   : std::min<std::uint64_t>(n, d_changes.begin()->first - now);
    }

    void clear() { d_changes.clear(); }

private:
    std::map<std::uint64_t, Settings> d_changes;
};

} // namespace gr::hilbert::kernel
