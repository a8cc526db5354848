// SPDX-License-Identifier: GPL-3.0-or-later
// Highway compiles this file, with the -inl.h files, once for each instruction set.
#include "simd/loops.h"

#include <cstring>

// The loops need at least four lanes, so the fallback is Highway's emulated vector. (The
// GCC fault for which it is off by default concerns 16-bit multiplies; we have none.)
#define HWY_BROKEN_EMU128 0
// They keep vectors in arrays, which the scalable instruction sets do not allow.
#define HWY_DISABLED_TARGETS                                                             \
    (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// NEON on 32-bit ARM has no vectors of doubles, so only the fallback serves there.
#ifdef __arm__
#define HWY_COMPILE_ONLY_EMU128
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/loops.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::hilbert::kernel::simd::HWY_NAMESPACE {

#include "simd/vector-inl.h"

#include "simd/convolve-inl.h"
#include "simd/layout-inl.h"
#include "simd/phasor-inl.h"
#include "simd/polar-inl.h"
#include "simd/recursive-inl.h"

#include "simd/allpass-inl.h"
#include "simd/balance-inl.h"
#include "simd/bank-inl.h"
#include "simd/level-inl.h"
#include "simd/resample-inl.h"
#include "simd/rows-inl.h"

} // namespace gr::hilbert::kernel::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

// This part runs on every processor, so it stands outside the target's attributes.
namespace gr::hilbert::kernel::simd::HWY_NAMESPACE {

constexpr loops table{
    lanes,
    short_run,
    { bank_window,
      bank_transform,
      bank_pick,
      bank_mix,
      resample,
      resample_rows,
      deal,
      to_rows,
      pack_rows,
      rotate_rows,
      measure,
      summarise,
      level,
      limit },
    { widen<float>, split<float> },
    { widen<std::int16_t>, split<std::int16_t> },
    { widen<std::int8_t>, split<std::int8_t> },
    merge,
    half_difference,
    to_columns,
    from_columns,
    fold<false>,
    fold<true>,
    fold_rows<>,
    { dot<1>, dot<2> },
    multiply_spectrum,
    { recursions<1>::run, recursions<2>::run },
    allpass_paths,
    ramp,
    cos_sin_planes,
    rotate,
    rotate_pairs,
    alternate,
    phasors,
    magnitudes,
    arctangents,
    arctangents_of,
    differences,
    rebalance,
    weighted_sum,
};

[[maybe_unused]] const bool enrolled = compiled().emplace(HWY_TARGET, &table).second;

} // namespace gr::hilbert::kernel::simd::HWY_NAMESPACE

#if HWY_ONCE
// Defined here so that a static link, which needs this function, keeps the tables too.
std::map<std::int64_t, const gr::hilbert::kernel::simd::loops*>&
gr::hilbert::kernel::simd::compiled()
{
    static std::map<std::int64_t, const loops*> tables;
    return tables;
}
#endif
