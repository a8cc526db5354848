// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/loops.h"

#include <algorithm>

namespace gr::hilbert::kernel {

//! The largest factor for which a `decimator` goes by columns.
constexpr std::size_t widest_by_columns = 31;

/*!
 * The recent input of a FIR filter that keeps every M-th output.
 *
 * Samples lie in a straight buffer that slides back when full. For M = 2 the even and the
 * odd ones lie in separate rows, so that consecutive outputs read consecutive memory.
 * Output j belongs to input sample M*j, and is due once sample M*j + M - 1 has come.
 */
class delay_line
{
public:
    //! For \p span taps, and at most \p tile samples in a push.
    delay_line(std::size_t span, std::size_t factor, std::size_t tile);

    //! Appends \p n samples and returns the number of outputs that became due.
    template <class T>
    std::size_t push(const T* in, std::size_t n)
    {
        return append(in, n, 1);
    }

    //! The same from a plane, whose slack spares a short push its partial vector.
    std::size_t push_plane(const float* x, std::size_t n)
    {
        return append(x, n, max_lanes);
    }

    //! Where the next \p n samples go, for a source that can write them in place: M must
    //! not be 2. It stays valid until as many of them as have come are passed to
    //! commit().
    float* inlet(std::size_t n);

    //! Returns the number of outputs that became due.
    std::size_t commit(std::size_t n);

    //! The samples that it takes for \p outputs more, at least one, to become due.
    std::size_t needed_for(std::size_t outputs) const
    {
        return outputs * d_factor - d_waiting;
    }

    //! Where the first of the outputs that became due has its own sample.
    const float* origin() const { return d_samples.data() + d_origin; }

    //! Where, from there, the sample \p lag steps earlier lies.
    std::ptrdiff_t offset(std::size_t lag) const;

    std::size_t factor() const { return d_factor; }
    std::size_t most_outputs() const { return d_tile / d_factor + 1; }

    //! Takes over as much of another undecimated line's past as fits.
    void inherit(const delay_line& other);

    void reset();

    //! A reset that leaves the past undefined, for a caller who is about to push it anew.
    void rewind()
    {
        d_end = d_history;
        d_waiting = 0;
    }

private:
    template <class T>
    std::size_t append(const T* in, std::size_t n, std::size_t unit);

    const simd::loops* d_loops = &simd::current();
    std::size_t d_factor;
    std::size_t d_tile;
    std::size_t d_history;  // in each row
    std::size_t d_capacity; // of each row
    std::size_t d_row;      // from one row to the next
    plane<float> d_samples;
    std::size_t d_end;
    std::size_t d_origin = 0;
    std::size_t d_waiting = 0; // samples since the last output that became due
    float d_unpaired = 0;      // for M = 2, that sample
};

inline std::size_t delay_line::commit(std::size_t n)
{
    const std::size_t total = d_waiting + n;
    const std::size_t due = d_factor <= 2 ? total >> (d_factor - 1) : total / d_factor;
    d_origin = d_factor == 2 ? d_end : d_end - d_waiting;
    d_end += d_factor == 2 ? due : n;
    d_waiting = total - due * d_factor;
    return due;
}

template <class T>
std::size_t delay_line::append(const T* in, std::size_t n, std::size_t unit)
{
    const auto& loops = d_loops->input<T>();
    if (d_factor != 2) {
        loops.widen(in, inlet(n), round_up(n, unit));
    } else if (n > 0) {
        const std::size_t waiting = d_waiting;
        const std::size_t pairs = (waiting + n) / 2;
        float* even = inlet(pairs);
        float* odd = even + d_row;
        if (waiting == 1) {
            even[0] = d_unpaired;
            loops.widen(in, odd, 1);
        }
        loops.split(
            in + waiting, even + waiting, odd + waiting, round_up(pairs - waiting, unit));
        if ((waiting + n) % 2 == 1) {
            loops.widen(in + n - 1, even + pairs, 1);
            d_unpaired = even[pairs];
        }
    }
    return commit(n);
}

} // namespace gr::hilbert::kernel
