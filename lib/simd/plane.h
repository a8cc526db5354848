// SPDX-License-Identifier: GPL-3.0-or-later
// Scratch memory. Kernels work a tile at a time on planes: separate arrays of real and
// imaginary parts, small enough to stay in the first-level cache. A plane has slack after
// its end, so a loop over it runs whole vectors and needs no scalar tail.
#pragma once

#include "simd/compiler.h"

#include <complex>
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace gr::hilbert::kernel {

using complex = std::complex<float>;

constexpr std::size_t max_lanes = 16;
constexpr std::size_t slack = 8 * max_lanes;
constexpr std::size_t default_tile = 1024;

template <class T>
struct cache_aligned {
    using value_type = T;
    static constexpr std::align_val_t line{ 64 };

    cache_aligned() = default;
    template <class U>
    explicit cache_aligned(const cache_aligned<U>& /*other*/)
    {
    }

    T* allocate(std::size_t n)
    {
        return static_cast<T*>(::operator new(n * sizeof(T), line));
    }
    void deallocate(T* p, std::size_t /*n*/) { ::operator delete(p, line); }
    bool operator==(const cache_aligned& /*other*/) const { return true; }
    bool operator!=(const cache_aligned& /*other*/) const { return false; }
};

template <class T>
using aligned_vector = std::vector<T, cache_aligned<T>>;

template <class T>
class plane
{
public:
    explicit plane(std::size_t size = 0) : d_items(size + slack) {}
    T* data() { return d_items.data(); }
    const T* data() const { return d_items.data(); }

private:
    aligned_vector<T> d_items;
};

//! A tile of complex samples, valid until the next call of whatever returned it.
struct planes {
    const float* re;
    const float* im;
};

//! Memory that will soon be read, and is in no near cache. Fetched a little at a time
//! between other work, it comes at no cost.
struct upcoming {
    const char* next = nullptr;
    std::size_t bytes = 0;

    template <class T>
    static upcoming of(const T* items, std::size_t n)
    {
        return { reinterpret_cast<const char*>(items), n * sizeof(T) };
    }

    void fetch(std::size_t most = SIZE_MAX)
    {
        const std::size_t count = most < bytes ? most : bytes;
        for (std::size_t i = 0; i < count; i += 64) {
            HILBERT_PREFETCH(next + i, 0, 2);
        }
        next += count;
        bytes -= count;
    }
};

constexpr std::size_t round_up(std::size_t n, std::size_t multiple)
{
    return (n + multiple - 1) / multiple * multiple;
}

} // namespace gr::hilbert::kernel
