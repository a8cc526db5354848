// SPDX-License-Identifier: GPL-3.0-or-later
// Dot products whose taps differ from output to output.

//! Both planes' sums for so many outputs side by side.
template <std::size_t Outputs>
HWY_INLINE row resampled(const output_taps* plan, std::size_t ntaps, planes z)
{
    if constexpr (Outputs == 1) {
        row sum{ hn::Zero(df), hn::Zero(df) };
        const float* re = z.re + plan->first;
        const float* im = z.im + plan->first;
        for (std::size_t k = 0; k < ntaps; k += lanes) {
            const floats tap = hn::Load(df, plan->taps + k);
            sum = { hn::MulAdd(tap, hn::LoadU(df, re + k), sum.re),
                    hn::MulAdd(tap, hn::LoadU(df, im + k), sum.im) };
        }
        return sum;
    } else {
        const row early = resampled<Outputs / 2>(plan, ntaps, z);
        const row late = resampled<Outputs / 2>(plan + Outputs / 2, ntaps, z);
        return { add_neighbours(early.re, late.re), add_neighbours(early.im, late.im) };
    }
}

inline void resample(const output_taps* plan,
                     std::size_t ntaps,
                     planes z,
                     float* re,
                     float* im,
                     std::size_t n)
{
    for (std::size_t i = 0; i < n; i += lanes) {
        const row y = resampled<lanes>(plan + i, ntaps, z);
        hn::StoreU(y.re, df, re + i);
        hn::StoreU(y.im, df, im + i);
    }
}

inline void resample_rows(const output_taps* plan,
                          std::size_t ntaps,
                          planes z,
                          float* re,
                          float* im,
                          std::size_t n)
{
    constexpr std::size_t together = 4; // so that no sum waits for its last term
    constexpr auto width = static_cast<std::ptrdiff_t>(lanes);
    for (std::size_t i = 0; i < n; i += together, plan += together) {
        floats sums[2][together];
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < together; ++r) {
            sums[0][r] = sums[1][r] = hn::Zero(df);
        }
        for (std::size_t k = 0; k < ntaps; ++k) {
            HILBERT_UNROLLED
            for (std::size_t r = 0; r < together; ++r) {
                const floats tap = hn::Set(df, plan[r].taps[k]);
                const std::ptrdiff_t at = plan[r].first * width;
                accumulate(sums[0][r], tap, hn::Load(df, z.re + at + k * lanes));
                accumulate(sums[1][r], tap, hn::Load(df, z.im + at + k * lanes));
            }
        }
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < together; ++r) {
            hn::Store(sums[0][r], df, re + (i + r) * lanes);
            hn::Store(sums[1][r], df, im + (i + r) * lanes);
        }
    }
}
