// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/plane.h"

namespace gr::hilbert::kernel {

//! One thread's planes for results in passing. A thousand channels take turns on them, so
//! they stay in the cache. They are handed out and taken back as on a stack.
class scratch
{
public:
    //! Takes back, when it ends, the planes that were handed out while it lived.
    class scope
    {
    public:
        explicit scope(scratch& memory) : d_memory(memory), d_used(memory.d_used) {}
        ~scope() { d_memory.d_used = d_used; }
        scope(const scope&) = delete;
        scope& operator=(const scope&) = delete;

    private:
        scratch& d_memory;
        std::size_t d_used;
    };

    //! A plane of \p n plain values, with whatever was there before. Its slack is enough
    //! for a transposition.
    template <class T = float>
    T* take(std::size_t n)
    {
        if (d_used == d_planes.size()) {
            d_planes.emplace_back();
        }
        aligned_vector<char>& bytes = d_planes[d_used++];
        if (const std::size_t size =
                n * sizeof(T) + max_lanes * max_lanes * sizeof(float);
            bytes.size() < size) {
            bytes = aligned_vector<char>(size + size / 4);
        }
        return reinterpret_cast<T*>(bytes.data());
    }

private:
    std::vector<aligned_vector<char>> d_planes;
    std::size_t d_used = 0;
};

} // namespace gr::hilbert::kernel
