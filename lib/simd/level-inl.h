// SPDX-License-Identifier: GPL-3.0-or-later
// Measuring a level, and changing one smoothly. Each slice is worked from its own start,
// so it gives the same wherever it lies in a call.

//! The values from \p i on of a slice of \p n, and zeros beyond it.
HWY_INLINE floats within(const float* x, std::size_t i, std::size_t n)
{
    const floats v = hn::LoadU(df, x + i);
    return i + lanes <= n ? v : hn::IfThenElseZero(hn::FirstN(df, n - i), v);
}

inline void
measure(planes z, std::size_t width, std::size_t n, std::size_t count, outlets to)
{
    const floats share = hn::Set(df, 1 / static_cast<float>(n));
    n *= width;
    for (std::size_t s = 0; s < count; ++s) {
        floats sum = hn::Zero(df);
        floats peak = sum;
        for (std::size_t i = 0; i < n; i += lanes) {
            const floats re = within(z.re + s * n, i, n);
            const floats im = within(z.im + s * n, i, n);
            const floats power = hn::MulAdd(re, re, hn::Mul(im, im));
            sum = hn::Add(sum, power);
            peak = hn::Max(peak, power);
        }
        if (width == 1) {
            sum = hn::SumOfLanes(df, sum);
            peak = hn::MaxOfLanes(df, peak);
        }
        hn::StoreU(hn::Mul(sum, share), df, to[0] + s * width);
        hn::StoreU(hn::Sqrt(peak), df, to[1] + s * width);
    }
}

inline void summarise(const float* x, std::size_t n, std::size_t count, summary* each)
{
    const float share = 1 / static_cast<float>(n);
    for (std::size_t s = 0; s < count; ++s, x += n) {
        floats sum = hn::Zero(df);
        floats moment = sum;
        floats place = hn::Iota(df, 0);
        for (std::size_t i = 0; i < n; i += lanes) {
            const floats v = within(x, i, n);
            sum = hn::Add(sum, v);
            moment = hn::MulAdd(v, place, moment);
            place = hn::Add(place, hn::Set(df, lanes));
        }
        each[s] = { hn::GetLane(hn::SumOfLanes(df, sum)) * share,
                    hn::GetLane(hn::SumOfLanes(df, moment)) * share * share };
    }
}

inline void level(const float* x,
                  const float* offsets,
                  const float* gains,
                  std::size_t n,
                  std::size_t count,
                  float* y)
{
    const floats step = hn::Set(df, 1 / static_cast<float>(n));
    for (std::size_t s = 0; s < count; ++s, x += n, y += n) {
        const floats offset = hn::Set(df, offsets[s]);
        const floats offset_slope =
            hn::Mul(hn::Sub(hn::Set(df, offsets[s + 1]), offset), step);
        const floats gain = hn::Set(df, gains[s]);
        const floats gain_slope = hn::Mul(hn::Sub(hn::Set(df, gains[s + 1]), gain), step);
        floats place = hn::Iota(df, 0);
        for (std::size_t i = 0; i < n; i += lanes) {
            const floats centred =
                hn::Sub(hn::LoadU(df, x + i), hn::MulAdd(place, offset_slope, offset));
            hn::StoreU(hn::Mul(centred, hn::MulAdd(place, gain_slope, gain)), df, y + i);
            place = hn::Add(place, hn::Set(df, lanes));
        }
    }
}

inline void limit(float* x, std::size_t n, float most)
{
    each_vector(n, [=](std::size_t i, std::size_t count) HILBERT_LAMBDA {
        const floats v = hn::Min(hn::LoadU(df, x + i), hn::Set(df, most));
        store_some(hn::Max(v, hn::Set(df, -most)), x + i, count);
    });
}
