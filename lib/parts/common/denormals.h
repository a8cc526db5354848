// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/compiler.h"

#include <cstdint>

namespace gr::hilbert::kernel {

//! Treats denormal numbers as zero while it lives. A decaying filter would otherwise
//! dwell on them, and many processors handle them a hundred times more slowly.
class flush_denormals
{
public:
    flush_denormals() { write(d_saved | flush_bits); }
    ~flush_denormals() { write(d_saved); }
    flush_denormals(const flush_denormals&) = delete;
    flush_denormals& operator=(const flush_denormals&) = delete;

private:
#if defined(HILBERT_SSE)
    static constexpr std::uint64_t flush_bits = 0x8040; // MXCSR: FTZ and DAZ
    static std::uint64_t read() { return _mm_getcsr(); }
    static void write(std::uint64_t bits) { _mm_setcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__)
    static constexpr std::uint64_t flush_bits = 1U << 24U; // FPCR: FZ
    static std::uint64_t read()
    {
        std::uint64_t bits = 0;
        asm volatile("mrs %0, fpcr" : "=r"(bits));
        return bits;
    }
    static void write(std::uint64_t bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#elif defined(__arm__) && defined(__ARM_FP)
    static constexpr std::uint64_t flush_bits = 1U << 24U; // FPSCR: FZ
    static std::uint64_t read()
    {
        std::uint32_t bits = 0;
        asm volatile("vmrs %0, fpscr" : "=r"(bits));
        return bits;
    }
    static void write(std::uint64_t bits)
    {
        asm volatile("vmsr fpscr, %0" : : "r"(static_cast<std::uint32_t>(bits)));
    }
#else
    static constexpr std::uint64_t flush_bits = 0;
    static std::uint64_t read() { return 0; }
    static void write(std::uint64_t /*bits*/) {}
#endif

    std::uint64_t d_saved = read();
};

} // namespace gr::hilbert::kernel
