// SPDX-License-Identifier: GPL-3.0-or-later
// All that the kernels take from GCC and Clang, and what stands in for it under MSVC.
// Defining HILBERT_GNU as 0 tests the latter with any compiler.
#pragma once

#ifndef HILBERT_GNU
#ifdef __GNUC__
#define HILBERT_GNU 1
#else
#define HILBERT_GNU 0
#endif
#endif

// MSVC does not define __SSE__.
#if defined(__SSE__) || defined(_M_X64)
#define HILBERT_SSE
#include <xmmintrin.h>
#endif

// Instrumented, or with the few registers of 32-bit ARM, the unrolled loops take minutes
// to compile.
#if !HILBERT_GNU || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) ||     \
    defined(__arm__)
#define HILBERT_UNROLLED
#else
#define HILBERT_UNROLLED _Pragma("GCC unroll 16")
#endif

#if HILBERT_GNU
#define HILBERT_LAMBDA HWY_ATTR __attribute__((always_inline))
#else
#define HILBERT_LAMBDA HWY_ATTR
#endif

// With a locality of 3 the line goes into every cache, and with 2 into all but the first.
#if HILBERT_GNU
#define HILBERT_PREFETCH(address, writes, locality)                                      \
    __builtin_prefetch(address, writes, locality)
#elif defined(HILBERT_SSE)
#define HILBERT_PREFETCH(address, writes, locality)                                      \
    _mm_prefetch(reinterpret_cast<const char*>(address),                                 \
                 (locality) == 3 ? _MM_HINT_T0 : _MM_HINT_T1)
#else
#define HILBERT_PREFETCH(address, writes, locality) static_cast<void>(address)
#endif

namespace gr::hilbert::kernel {

#if HILBERT_GNU
//! A real and an imaginary part in one register, where std::complex gets two.
using double_pair = double __attribute__((vector_size(16)));
#else
struct double_pair {
    double re;
    double im;

    using self = double_pair;
    double operator[](int i) const { return i == 0 ? re : im; }
    self& operator+=(self b) { return *this = *this + b; }
    friend self operator+(self a, self b) { return { a.re + b.re, a.im + b.im }; }
    friend self operator-(self a, self b) { return { a.re - b.re, a.im - b.im }; }
    friend self operator-(self a) { return { -a.re, -a.im }; }
    friend self operator*(self a, double k) { return { a.re * k, a.im * k }; }
    friend self operator*(double k, self a) { return a * k; }
    friend self operator/(self a, double k) { return { a.re / k, a.im / k }; }
};
#endif

} // namespace gr::hilbert::kernel
