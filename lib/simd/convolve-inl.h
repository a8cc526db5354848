// SPDX-License-Identifier: GPL-3.0-or-later
// Direct convolution.
//
// `fold` runs its vectors across output samples and adds or subtracts the two samples
// that share a tap before it multiplies. Its loads are unaligned, and they, not the
// multiplies, set its speed. So it shares them: the samples that one output vector needs
// for a tap are those that the next output vector needs for the tap `lanes` further on. A
// run of T such taps over R output vectors loads 2(R + T - 1) vectors instead of 2RT. A
// run may pass through the filter's centre, where its two samples change sides; so short
// filters have long runs too.
//
// `dot` runs its vectors across taps, which suits a filter that keeps few of its outputs.

// A quarter of the registers accumulate, and half hold samples. A filter whose runs are
// all short needs fewer for samples, and shares more loads with twice the accumulators.
constexpr bool many_registers = lanes == 16 || HWY_ARCH_ARM_A64;
constexpr std::size_t accumulators = many_registers ? 8 : 4;
constexpr std::size_t short_run = many_registers ? 4 : 2;

//! The floats from one output vector's samples to the next's, where that is not a
//! variable.
constexpr std::integral_constant<std::size_t, lanes> adjacent;

template <bool Difference, std::size_t Taps, std::size_t Outputs, class Pitch>
HWY_INLINE void
add_run(const tap_run& run, const float* x, Pitch pitch, floats (&sums)[Outputs])
{
    // Two windows of samples slide along the longer of the two loops; the shorter one
    // sets how many registers they take.
    constexpr bool by_output = Outputs > accumulators;
    constexpr std::size_t inner = std::array{ Outputs, Taps }[by_output];
    const float* rising = x + run.rising;
    const float* falling = x + run.falling - (Taps - 1) * pitch;
    floats ahead[Outputs + Taps - 1];
    floats behind[Outputs + Taps - 1];
    HILBERT_UNROLLED
    for (std::size_t i = 0; i < Taps * Outputs / inner; ++i) {
        HILBERT_UNROLLED
        for (std::size_t k = 0; k < inner; ++k) {
            const std::size_t r = by_output ? i : k;
            const std::size_t t = by_output ? k : i;
            const std::size_t a = r + t;
            const std::size_t b = r + Taps - 1 - t;
            if (i == 0 || k == inner - 1) {
                ahead[a] = in_register(hn::LoadU(df, rising + a * pitch));
            }
            if (i == 0 || k == 0) {
                behind[b] = in_register(hn::LoadU(df, falling + b * pitch));
            }
            const floats pair =
                Difference ? hn::Sub(ahead[a], behind[b]) : hn::Add(ahead[a], behind[b]);
            accumulate(sums[r], hn::Set(df, run.taps[t]), pair);
        }
    }
}

//! Adds the runs of \p Taps pairs and of fewer. They come longest first.
template <bool Difference, std::size_t Taps, std::size_t Outputs, class Pitch>
HWY_INLINE void add_runs(const tap_run* run,
                         const tap_run* end,
                         const float* x,
                         Pitch pitch,
                         floats (&sums)[Outputs])
{
    for (; run != end && run->pairs == Taps; ++run) {
        if constexpr (Taps > 0) {
            add_run<Difference, Taps>(*run, x, pitch, sums);
        } else {
            HILBERT_UNROLLED
            for (std::size_t r = 0; r < Outputs; ++r) {
                const floats lone = hn::LoadU(df, x + run->rising + r * pitch);
                accumulate(sums[r], hn::Set(df, run->taps[0]), lone);
            }
        }
    }
    if constexpr (Taps > 0) {
        add_runs<Difference, Taps - 1>(run, end, x, pitch, sums);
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
    add_runs<Difference, (Outputs > accumulators ? short_run : longest_run)>(
        runs, runs + count, x, adjacent, sums);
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
    if (count > 0 && runs->pairs <= short_run) {
        for (; i + 2 * block <= n; i += 2 * block) {
            fold_vectors<Difference, 2 * accumulators>(runs, count, x + i, y + i);
        }
    }
    for (; i + block / 2 < n; i += block) {
        fold_vectors<Difference, accumulators>(runs, count, x + i, y + i);
    }
    if (i + lanes < n) {
        fold_vectors<Difference, accumulators / 2>(runs, count, x + i, y + i);
    } else if (i < n) {
        fold_vectors<Difference, 1>(runs, count, x + i, y + i);
    }
}

template <std::size_t Outputs = 2 * accumulators>
void fold_rows(const tap_run* runs,
               std::size_t count,
               strided<const float> x,
               strided<float> y,
               std::size_t n)
{
    for (; n >= Outputs; n -= Outputs, x.first += Outputs * x.pitch) {
        floats sums[Outputs];
        HILBERT_UNROLLED
        for (floats& sum : sums) {
            sum = hn::Zero(df);
        }
        add_runs<false, short_run>(runs, runs + count, x.first, x.pitch, sums);
        HILBERT_UNROLLED
        for (const floats sum : sums) {
            hn::Store(sum, df, y.first);
            y.first += y.pitch;
        }
    }
    if constexpr (Outputs > 1) {
        if (n > 0) {
            fold_rows<Outputs / 2>(runs, count, x, y, n);
        }
    }
}

//! The sums of neighbouring lanes: those of \p a, then those of \p b.
HWY_INLINE floats add_neighbours(floats a, floats b)
{
    return hn::Add(hn::ConcatEven(df, b, a), hn::ConcatOdd(df, b, a));
}

//! Outputs share the taps' loads and the shuffles that add up their lanes. Filters share
//! the samples' loads.
template <std::size_t Filters, std::size_t Outputs>
HWY_INLINE void dot_outputs(const float* taps,
                            std::size_t ntaps,
                            const float* x,
                            std::size_t stride,
                            outlets y,
                            std::size_t at)
{
    constexpr std::size_t batch =
        2048; // partial sums keep a long filter's rounding small
    for (std::size_t first = 0; first < ntaps; first += batch) {
        floats sums[Filters][Outputs];
        HILBERT_UNROLLED
        for (std::size_t i = 0; i < Filters * Outputs; ++i) {
            sums[i / Outputs][i % Outputs] = hn::Zero(df);
        }
        for (std::size_t k = first; k < HWY_MIN(ntaps, first + batch); k += lanes) {
            floats tap[Filters];
            HILBERT_UNROLLED
            for (std::size_t f = 0; f < Filters; ++f) {
                tap[f] = in_register(hn::Load(df, taps + Filters * k + f * lanes));
            }
            HILBERT_UNROLLED
            for (std::size_t r = 0; r < Outputs; ++r) {
                const floats samples = in_register(hn::LoadU(df, x + r * stride + k));
                HILBERT_UNROLLED
                for (std::size_t f = 0; f < Filters; ++f) {
                    accumulate(sums[f][r], tap[f], samples);
                }
            }
        }
        HILBERT_UNROLLED
        for (std::size_t f = 0; f < Filters; ++f) {
            floats(&sum)[Outputs] = sums[f];
            HILBERT_UNROLLED
            for (std::size_t parts = 2; parts <= lanes; parts *= 2) {
                HILBERT_UNROLLED
                for (std::size_t r = 0; r < Outputs; r += parts) {
                    sum[r] = add_neighbours(sum[r], sum[(r + parts / 2) % Outputs]);
                }
            }
            float* total = y[f] + at;
            hn::StoreU(
                first == 0 ? sum[0] : hn::Add(hn::LoadU(df, total), sum[0]), df, total);
        }
    }
}

template <std::size_t Filters>
void dot(const float* taps,
         std::size_t ntaps,
         const float* x,
         std::size_t stride,
         outlets y,
         std::size_t n)
{
    constexpr std::size_t together = HWY_MIN(lanes, Filters == 1 ? 8 : accumulators);
    std::size_t i = 0;
    for (; i + together <= n; i += together) {
        dot_outputs<Filters, together>(taps, ntaps, x + i * stride, stride, y, i);
    }
    for (; i < n; ++i) {
        dot_outputs<Filters, 1>(taps, ntaps, x + i * stride, stride, y, i);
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
