// SPDX-License-Identifier: GPL-3.0-or-later
// Vector types and the handling of a caller's last, partial vector.
// Like every -inl.h file, this is a part of loops.cc and has no include guard.

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, max_lanes> df;
constexpr hn::RebindToSigned<decltype(df)> di;
using floats = hn::Vec<decltype(df)>;
using ints = hn::Vec<decltype(di)>;
constexpr std::size_t lanes = hn::MaxLanes(df);

//! Keeps a loaded vector in its register. GCC would rather load it again at each use.
HWY_INLINE floats in_register(floats v)
{
#if HILBERT_GNU && HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
    asm("" : "+v"(v.raw));
#endif
    return v;
}

//! sum += a*b, in the sum's own register. In an unrolled loop GCC would rather move each
//! sum to another register and back, which doubles the instructions.
HWY_INLINE void accumulate(floats& sum, floats a, floats b)
{
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2 && HWY_COMPILER_GCC_ACTUAL
    auto raw = sum.raw; // an operand in an array would keep that whole array in memory
    asm("vfmadd231ps %2, %1, %0" : "+v"(raw) : "v"(a.raw), "vm"(b.raw));
    sum.raw = raw;
#else
    sum = hn::MulAdd(a, b, sum);
#endif
}

//! Only a hint, so the address may lie past the buffer, where no pointer may point.
HWY_INLINE void prefetch_beyond(const void* from, std::uintptr_t bytes)
{
    const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(from) + bytes;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    HILBERT_PREFETCH(reinterpret_cast<const void*>(address), 0, 3);
}

//! Calls step(first, count) with whole vectors, and once more with the remainder.
template <class Step>
HWY_INLINE void each_vector(std::size_t n, Step step)
{
    std::size_t i = 0;
    for (; i + lanes <= n; i += lanes) {
        step(i, lanes);
    }
    if (i < n) {
        step(i, n - i);
    }
}

//! Lets \p read load \p Width items of which only \p count exist.
template <std::size_t Width, class T, class Read>
HWY_INLINE void read_some(const T* in, std::size_t count, Read read)
{
    if (count == Width) {
        read(in);
    } else {
        T padded[Width] = {};
        std::memcpy(padded, in, count * sizeof(T));
        read(padded);
    }
}

HWY_INLINE void store_some(floats v, float* out, std::size_t count)
{
    if (count == lanes) {
        hn::StoreU(v, df, out);
    } else {
        float whole[lanes];
        hn::StoreU(v, df, whole);
        std::memcpy(out, whole, count * sizeof(float));
    }
}

HWY_INLINE void store_pairs(floats even, floats odd, float* out, std::size_t count)
{
    if (count == lanes) {
        hn::StoreInterleaved2(even, odd, df, out);
    } else {
        float whole[2 * lanes];
        hn::StoreInterleaved2(even, odd, df, whole);
        std::memcpy(out, whole, 2 * count * sizeof(float));
    }
}

//! c[0] + c[1]*x + c[2]*x^2 + ..., two terms at a time: half the latency of Horner's
//! rule.
template <std::size_t N>
HWY_INLINE floats polynomial(floats x, const float (&c)[N])
{
    const auto two_terms = [&](std::size_t k) HILBERT_LAMBDA {
        return k + 1 < N ? hn::MulAdd(hn::Set(df, c[(k + 1) % N]), x, hn::Set(df, c[k]))
                         : hn::Set(df, c[k]);
    };
    constexpr std::size_t last = (N - 1) / 2 * 2;
    const floats square = hn::Mul(x, x);
    floats sum = two_terms(last);
    HILBERT_UNROLLED
    for (std::size_t k = last; k > 0; k -= 2) {
        sum = hn::MulAdd(sum, square, two_terms(k - 2));
    }
    return sum;
}
