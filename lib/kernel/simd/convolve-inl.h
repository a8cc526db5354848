// SPDX-License-Identifier: GPL-3.0-or-later
// Direct convolution.
//
// `fold` runs its vectors across output samples and adds or subtracts the two samples
// that share a tap before it multiplies. Its loads are unaligned, and they, not the
// multiplies, set its speed. So it shares them: the samples that one output vector needs
// for a tap are those that the next output vector needs for the tap `lanes` further on. A
// run of T such taps over R output vectors loads 2(R + T - 1) vectors instead of 2RT.
//
// `dot` runs its vectors across taps, which suits a filter that keeps few of its outputs.

// A quarter of the registers accumulate; half hold samples.
constexpr std::size_t accumulators = lanes == 16 || HWY_ARCH_ARM_A64 ? 8 : 4;

template <bool Difference, std::size_t Taps, std::size_t Outputs>
HWY_INLINE void add_run(const tap_run& run, const float* x, floats (&sums)[Outputs])
{
    const float* newer = x + run.newer;
    const float* older = x + run.older - (Taps - 1) * lanes;
    floats ahead[Outputs + Taps - 1];
    floats behind[Outputs + Taps - 1];
    HILBERT_UNROLLED
    for (std::size_t v = 0; v < Outputs + Taps - 1; ++v) {
        ahead[v] = hn::LoadU(df, newer + v * lanes);
        behind[v] = hn::LoadU(df, older + v * lanes);
        if (v + 1 < Taps) {
            continue;
        }
        const std::size_t r = v + 1 - Taps; // this output's samples are now all loaded
        HILBERT_UNROLLED
        for (std::size_t t = 0; t < Taps; ++t) {
            const floats a = ahead[r + t];
            const floats b = behind[v - t];
            const floats pair = Difference ? hn::Sub(a, b) : hn::Add(a, b);
            sums[r] = hn::MulAdd(hn::Set(df, run.taps[t]), pair, sums[r]);
        }
    }
}

template <bool Difference, std::size_t Outputs>
HWY_INLINE void
fold_vectors(const tap_run* runs, std::size_t count, const float* x, float* y)
{
    floats sums[Outputs];
    HILBERT_UNROLLED
    for (floats& sum : sums) {
        sum = hn::Zero(df);
    }
    // Runs come longest first.
    const tap_run* const end = runs + count;
    for (; runs != end && runs->count == 4; ++runs) {
        add_run<Difference, 4>(*runs, x, sums);
    }
    for (; runs != end && runs->count == 2; ++runs) {
        add_run<Difference, 2>(*runs, x, sums);
    }
    for (; runs != end; ++runs) {
        add_run<Difference, 1>(*runs, x, sums);
    }
    HILBERT_UNROLLED
    for (std::size_t r = 0; r < Outputs; ++r) {
        hn::StoreU(sums[r], df, y + r * lanes);
    }
}

template <bool Difference>
void fold(const tap_run* runs, std::size_t count, const float* x, float* y, std::size_t n)
{
    constexpr std::size_t block = accumulators * lanes;
    std::size_t i = 0;
    for (; i + block / 2 < n; i += block) {
        fold_vectors<Difference, accumulators>(runs, count, x + i, y + i);
    }
    if (i + lanes < n) {
        fold_vectors<Difference, accumulators / 2>(runs, count, x + i, y + i);
    } else if (i < n) {
        fold_vectors<Difference, 1>(runs, count, x + i, y + i);
    }
}

HWY_INLINE floats dot_lanes(const float* taps, std::size_t ntaps, const float* x)
{
    floats even = hn::Zero(df);
    floats odd = hn::Zero(df);
    std::size_t k = 0;
    for (; k + 2 * lanes <= ntaps; k += 2 * lanes) {
        even = hn::MulAdd(hn::Load(df, taps + k), hn::LoadU(df, x + k), even);
        odd =
            hn::MulAdd(hn::Load(df, taps + k + lanes), hn::LoadU(df, x + k + lanes), odd);
    }
    if (k < ntaps) {
        even = hn::MulAdd(hn::Load(df, taps + k), hn::LoadU(df, x + k), even);
    }
    return hn::Add(even, odd);
}

inline void dot(const float* taps,
                std::size_t ntaps,
                const float* x,
                std::size_t stride,
                float* y,
                std::size_t n)
{
    // Partial sums keep the rounding error of a very long filter small.
    constexpr std::size_t batch = 2048;
    for (std::size_t i = 0; i < n; ++i, x += stride) {
        floats sum = hn::Zero(df);
        for (std::size_t k = 0; k < ntaps; k += batch) {
            sum = hn::Add(sum, dot_lanes(taps + k, HWY_MIN(batch, ntaps - k), x + k));
        }
        y[i] = hn::GetLane(hn::SumOfLanes(df, sum));
    }
}

//! n interleaved complex values, each times its fellow.
inline void multiply_spectrum(float* bins, const float* by, std::size_t n)
{
    const floats signs = hn::OddEven(hn::Set(df, 1.0F), hn::Set(df, -1.0F));
    for (std::size_t i = 0; i < 2 * n; i += lanes) {
        const floats a = hn::Load(df, bins + i);
        const floats b = hn::Load(df, by + i);
        const floats cross = hn::Mul(hn::Reverse2(df, a), hn::Mul(hn::DupOdd(b), signs));
        hn::Store(hn::MulAdd(a, hn::DupEven(b), cross), df, bins + i);
    }
}
