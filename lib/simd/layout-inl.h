// SPDX-License-Identifier: GPL-3.0-or-later
// Moving samples between a caller's buffers and planes.

template <class T>
HWY_INLINE floats load_scaled(const T* in)
{
    if constexpr (std::is_same_v<T, float>) {
        return hn::LoadU(df, in);
    } else {
        constexpr float full_scale = 1U << (8 * sizeof(T) - 1);
        const auto narrow = hn::LoadU(hn::Rebind<T, decltype(df)>(), in);
        return hn::Mul(hn::ConvertTo(df, hn::PromoteTo(di, narrow)),
                       hn::Set(df, 1 / full_scale));
    }
}

template <class T>
void widen(const T* in, float* all, std::size_t n)
{
    each_vector(n, [=](std::size_t i, std::size_t count) HILBERT_LAMBDA {
        read_some<lanes>(in + i, count, [=](const T* items) HILBERT_LAMBDA {
            hn::StoreU(load_scaled(items), df, all + i);
        });
    });
}

//! Hands \p use the first and the second members of \p count pairs.
template <class T, class Use>
HWY_INLINE void read_pairs(const T* in, std::size_t count, Use use)
{
    read_some<2 * lanes>(in, 2 * count, [=](const T* items) HILBERT_LAMBDA {
        const floats low = in_register(load_scaled(items));
        const floats high = in_register(load_scaled(items + lanes));
        use(hn::ConcatEven(df, high, low), hn::ConcatOdd(df, high, low));
    });
}

template <class T>
void split(const T* in, float* even, float* odd, std::size_t n)
{
    each_vector(n, [=](std::size_t i, std::size_t count) HILBERT_LAMBDA {
        read_pairs(in + 2 * i, count, [=](floats first, floats second) HILBERT_LAMBDA {
            hn::StoreU(first, df, even + i);
            hn::StoreU(second, df, odd + i);
        });
    });
}

inline void merge(const float* even, const float* odd, float* out, std::size_t n)
{
    each_vector(n, [=](std::size_t i, std::size_t count) HILBERT_LAMBDA {
        store_pairs(hn::LoadU(df, even + i), hn::LoadU(df, odd + i), out + 2 * i, count);
    });
}

inline void half_difference(const float* a, const float* b, float* out, std::size_t n)
{
    each_vector(n, [=](std::size_t i, std::size_t count) HILBERT_LAMBDA {
        const floats difference = hn::Sub(hn::LoadU(df, a + i), hn::LoadU(df, b + i));
        store_some(hn::Mul(difference, hn::Set(df, 0.5F)), out + i, count);
    });
}

//! Four samples from each of as many rows as fill a vector.
template <class D>
HWY_INLINE hn::Vec<D> load_fours(D d, const float* x, std::size_t stride)
{
    if constexpr (hn::MaxLanes(D()) == 4) {
        return hn::LoadU(d, x);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d,
                           load_fours(half, x + hn::MaxLanes(half) / 4 * stride, stride),
                           load_fours(half, x, stride));
    }
}

//! Transposes each four lanes of four vectors.
HWY_INLINE void transpose_fours(floats (&v)[4])
{
    const floats left[] = { hn::InterleaveLower(df, v[0], v[2]),
                            hn::InterleaveLower(df, v[1], v[3]) };
    const floats right[] = { hn::InterleaveUpper(df, v[0], v[2]),
                             hn::InterleaveUpper(df, v[1], v[3]) };
    v[0] = hn::InterleaveLower(df, left[0], left[1]);
    v[1] = hn::InterleaveUpper(df, left[0], left[1]);
    v[2] = hn::InterleaveLower(df, right[0], right[1]);
    v[3] = hn::InterleaveUpper(df, right[0], right[1]);
}

//! Hands \p use four columns of `lanes` rows. The loads do the part of the transposition
//! that crosses 128-bit blocks, where shuffles are slow.
template <class Use>
HWY_INLINE void four_columns(const float* x, std::size_t stride, Use use)
{
    floats v[4];
    HILBERT_UNROLLED
    for (std::size_t row = 0; row < 4; ++row) {
        v[row] = load_fours(df, x + row * stride, 4 * stride);
    }
    transpose_fours(v);
    HILBERT_UNROLLED
    for (std::size_t k = 0; k < 4; ++k) {
        use(k, v[k]);
    }
}

//! columns[places[t] + lane] = x[lane*stride + t], for t below n rounded up to four.
inline void to_columns(const float* x,
                       std::size_t stride,
                       const std::uint32_t* places,
                       float* columns,
                       std::size_t n)
{
    for (std::size_t t = 0; t < n; t += 4) {
        four_columns(x + t, stride, [=](std::size_t k, floats column) HILBERT_LAMBDA {
            hn::Store(column, df, columns + places[t + k]);
        });
    }
}

//! y[lane*n + t] = columns[t*lanes + lane]. It reads n columns rounded up to `lanes`, and
//! goes backwards so that what those in excess leave is overwritten.
inline void from_columns(const float* columns, std::size_t n, float* y)
{
    for (std::size_t t = round_up(n, lanes); t > 0;) {
        t -= lanes;
        for (std::size_t lane = 0; lane < lanes; lane += 4) {
            four_columns(columns + t * lanes + lane,
                         lanes,
                         [=](std::size_t k, floats row) HILBERT_LAMBDA {
                             hn::StoreU(row, df, y + (lane + k) * n + t);
                         });
        }
    }
}
