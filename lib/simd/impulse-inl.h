// SPDX-License-Identifier: GPL-3.0-or-later
// Linear prediction, to find impulses and to estimate them. Only the search runs on every
// sample. The rest is in double precision, since the stations that a predictor cancels
// may be 100 dB above the noise.

namespace impulse {

constexpr hn::Repartition<double, decltype(df)> dd;
using doubles = hn::Vec<decltype(dd)>;
constexpr std::size_t width = hn::MaxLanes(dd);

HWY_INLINE doubles load_once(const double* from)
{
    return hn::BitCast(dd, in_register(hn::BitCast(df, hn::LoadU(dd, from))));
}

HWY_INLINE double sum_of(doubles v) { return hn::GetLane(hn::SumOfLanes(dd, v)); }

//! powers[i] = |sum of taps[k]*x[i + k]|^2, for a multiple of `error_batch`. Returns the
//! greatest. The samples stay interleaved: the real and the imaginary parts of the taps
//! each filter them as they lie, and the two sums are joined at the end.
inline float error_powers(const complex* x,
                          const complex* taps,
                          std::size_t ntaps,
                          float* powers,
                          std::size_t n)
{
    constexpr std::size_t vectors = 4;
    const floats signs = hn::OddEven(hn::Set(df, 1.0F), hn::Set(df, -1.0F));
    floats peak = hn::Zero(df);
    for (std::size_t i = 0; i < n; i += vectors * lanes / 2) {
        floats by_re[vectors];
        floats by_im[vectors];
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < vectors; ++r) {
            by_re[r] = by_im[r] = hn::Zero(df);
        }
        // Taps that lie a vector apart share their unaligned loads, as in `fold`.
        for (std::size_t first = 0; first < std::min(ntaps, lanes / 2); ++first) {
            const auto* from = reinterpret_cast<const float*>(x + i + first);
            floats pairs[vectors];
            HILBERT_UNROLLED
            for (std::size_t r = 1; r < vectors; ++r) {
                pairs[r] = hn::LoadU(df, from + (r - 1) * lanes);
            }
            from += (vectors - 1) * lanes;
            for (std::size_t k = first; k < ntaps; k += lanes / 2, from += lanes) {
                const floats re = hn::Set(df, taps[k].real());
                const floats im = hn::Set(df, taps[k].imag());
                HILBERT_UNROLLED
                for (std::size_t r = 0; r < vectors; ++r) {
                    pairs[r] = r + 1 < vectors ? pairs[r + 1] : hn::LoadU(df, from);
                    by_re[r] = hn::MulAdd(re, pairs[r], by_re[r]);
                    by_im[r] = hn::MulAdd(im, pairs[r], by_im[r]);
                }
            }
        }
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < vectors; r += 2) {
            const floats low = hn::MulAdd(hn::Reverse2(df, by_im[r]), signs, by_re[r]);
            const floats high =
                hn::MulAdd(hn::Reverse2(df, by_im[r + 1]), signs, by_re[r + 1]);
            const floats re = hn::ConcatEven(df, high, low);
            const floats im = hn::ConcatOdd(df, high, low);
            const floats power = hn::MulAdd(re, re, hn::Mul(im, im));
            hn::StoreU(power, df, powers + i + r / 2 * lanes);
            peak = hn::Max(peak, power);
        }
    }
    return hn::GetLane(hn::MaxOfLanes(df, peak));
}

//! means[i] is that of `probe_length` powers, from powers[i*stride] on.
inline void
probe_means(const float* powers, std::size_t stride, float* means, std::size_t n)
{
    for (std::size_t i = 0; i < n; ++i) {
        floats sum = hn::LoadU(df, powers + i * stride);
        for (std::size_t k = lanes; k < probe_length; k += lanes) {
            sum = hn::Add(sum, hn::LoadU(df, powers + i * stride + k));
        }
        means[i] = hn::GetLane(hn::SumOfLanes(df, sum)) / probe_length;
    }
}

//! lags[k] = sum of folded.re*cos(k*w) + j*folded.im*sin(k*w), up to `predictor_order`.
//! Each bin's exp(j*w) is in \p phasors, and its multiples follow by Chebyshev's
//! recurrence. \p bins is a multiple of twice `max_lanes`.
inline void autocorrelation(double_planes folded,
                            double_planes phasors,
                            std::size_t bins,
                            std::complex<double>* lags)
{
    constexpr std::size_t vectors = 4;
    const auto part = [=](const double* weights, bool sines, double* out) HILBERT_LAMBDA {
        doubles sums[predictor_order + 1];
        for (doubles& sum : sums) {
            sum = hn::Zero(dd);
        }
        for (std::size_t i = 0; i < bins; i += vectors * width) {
            doubles twice_cos[vectors];
            doubles now[vectors];
            doubles next[vectors];
            HILBERT_UNROLLED
            for (std::size_t r = 0; r < vectors; ++r) {
                const std::size_t at = i + r * width;
                const doubles weight = hn::LoadU(dd, weights + at);
                const doubles cos = hn::LoadU(dd, phasors.re + at);
                twice_cos[r] = hn::Add(cos, cos);
                now[r] = sines ? hn::Zero(dd) : weight;
                next[r] = hn::Mul(weight, sines ? hn::LoadU(dd, phasors.im + at) : cos);
            }
            for (doubles& sum : sums) {
                sum = hn::Add(sum,
                              hn::Add(hn::Add(now[0], now[1]), hn::Add(now[2], now[3])));
                HILBERT_UNROLLED
                for (std::size_t r = 0; r < vectors; ++r) {
                    const doubles after = hn::MulSub(twice_cos[r], next[r], now[r]);
                    now[r] = next[r];
                    next[r] = after;
                }
            }
        }
        for (std::size_t k = 0; k <= predictor_order; ++k) {
            out[2 * k] = sum_of(sums[k]);
        }
    };
    part(folded.re, false, reinterpret_cast<double*>(lags));
    part(folded.im, true, reinterpret_cast<double*>(lags) + 1);
}

constexpr std::size_t two_vectors = 2 * width;

//! Two vectors of complex sums. Each of the four real products has a sum of its own, so
//! that none waits for another.
template <bool Conjugate>
class product_sums
{
public:
    HWY_INLINE product_sums()
    {
        for (doubles& sum : d_sums) {
            sum = hn::Zero(dd);
        }
    }

    //! Adds two vectors of numbers, each times a + j*b or its conjugate.
    HWY_INLINE void add(double a, double b, const double* re, const double* im)
    {
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < 2; ++r) {
            const doubles x = load_once(re + r * width);
            const doubles y = load_once(im + r * width);
            doubles* sums = d_sums + 4 * r;
            sums[0] = hn::MulAdd(hn::Set(dd, a), x, sums[0]);
            sums[1] = hn::MulAdd(hn::Set(dd, b), y, sums[1]);
            sums[2] = hn::MulAdd(hn::Set(dd, a), y, sums[2]);
            sums[3] = hn::MulAdd(hn::Set(dd, b), x, sums[3]);
        }
    }

    HWY_INLINE doubles re(std::size_t r) const
    {
        const doubles* sums = d_sums + 4 * r;
        return Conjugate ? hn::Add(sums[0], sums[1]) : hn::Sub(sums[0], sums[1]);
    }

    HWY_INLINE doubles im(std::size_t r) const
    {
        const doubles* sums = d_sums + 4 * r;
        return Conjugate ? hn::Sub(sums[2], sums[3]) : hn::Add(sums[2], sums[3]);
    }

private:
    doubles d_sums[8];
};

//! y[i] = sum of taps[k]*x[i + k]
inline void correlate(double_planes x,
                      const std::complex<double>* taps,
                      std::size_t ntaps,
                      double_planes y,
                      std::size_t n)
{
    for (std::size_t i = 0; i < n; i += two_vectors) {
        product_sums<false> sums;
        for (std::size_t k = 0; k < ntaps; ++k) {
            sums.add(taps[k].real(), taps[k].imag(), x.re + i + k, x.im + i + k);
        }
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < 2; ++r) {
            hn::StoreU(sums.re(r), dd, y.re + i + r * width);
            hn::StoreU(sums.im(r), dd, y.im + i + r * width);
        }
    }
}

//! The first \p rows of \p column become those of \p toeplitz, less what the \p earlier
//! columns of the factor account for. Zeros follow, as far as the way back reads.
HWY_INLINE void reduce_column(const band_column& toeplitz,
                              band_column* column,
                              std::size_t earlier,
                              std::size_t rows)
{
    for (std::size_t i = 0; i <= round_up(rows - 1, width); i += two_vectors) {
        product_sums<true> sums;
        for (std::size_t t = std::min(earlier, predictor_order - i); t > 0; --t) {
            const band_column& left = *(column - t);
            sums.add(left.re[t], left.im[t], left.re + t + i, left.im + t + i);
        }
        HILBERT_UNROLLED
        for (std::size_t r = 0; r < 2; ++r) {
            const std::size_t at = i + r * width;
            const auto inside =
                hn::FirstN(dd, std::min(rows - std::min(at, rows), width));
            const doubles re = hn::Sub(hn::Load(dd, toeplitz.re + at), sums.re(r));
            const doubles im = hn::Sub(hn::Load(dd, toeplitz.im + at), sums.im(r));
            hn::Store(hn::IfThenElseZero(inside, re), dd, column->re + at);
            hn::Store(hn::IfThenElseZero(inside, im), dd, column->im + at);
        }
    }
}

//! Solves (toeplitz + diagonal) * x = y by Cholesky's method, and leaves x in y. \p
//! factor is scratch for \p n columns, and was zero at first.
inline void solve_band(const band_column& toeplitz,
                       const double* diagonal,
                       band_column* factor,
                       double_planes y,
                       std::size_t n)
{
    const auto rows_of = [n](std::size_t j) {
        return std::min(predictor_order + 1, n - j);
    };
    std::fill_n(y.re + n, width, 0.0);
    std::fill_n(y.im + n, width, 0.0);

    for (std::size_t j = 0; j < n; ++j) {
        band_column& column = factor[j];
        reduce_column(toeplitz, &column, j, rows_of(j));
        const double inverse = 1 / std::sqrt(column.re[0] + diagonal[j]);
        const std::complex<double> known(y.re[j] * inverse, y.im[j] * inverse);
        const doubles a = hn::Set(dd, known.real());
        const doubles b = hn::Set(dd, known.imag());
        for (std::size_t i = 0; i < rows_of(j); i += width) {
            const doubles re = hn::Mul(hn::Load(dd, column.re + i), hn::Set(dd, inverse));
            const doubles im = hn::Mul(hn::Load(dd, column.im + i), hn::Set(dd, inverse));
            hn::Store(re, dd, column.re + i);
            hn::Store(im, dd, column.im + i);
            const doubles y_re = hn::LoadU(dd, y.re + j + i);
            const doubles y_im = hn::LoadU(dd, y.im + j + i);
            hn::StoreU(hn::MulAdd(b, im, hn::NegMulAdd(a, re, y_re)), dd, y.re + j + i);
            hn::StoreU(
                hn::NegMulAdd(b, re, hn::NegMulAdd(a, im, y_im)), dd, y.im + j + i);
        }
        y.re[j] = known.real();
        y.im[j] = known.imag();
        column.re[0] = inverse; // the way back needs only this of the diagonal
    }

    for (std::size_t j = n; j-- > 0;) {
        const band_column& column = factor[j];
        doubles sum_re = hn::Zero(dd);
        doubles sum_im = hn::Zero(dd);
        // From the far end, so that the newest unknown is needed last.
        for (std::size_t i = round_up(rows_of(j) - 1, width); i > 0;) {
            i -= width;
            const doubles re = hn::LoadU(dd, column.re + 1 + i);
            const doubles im = hn::LoadU(dd, column.im + 1 + i);
            const doubles a = hn::LoadU(dd, y.re + j + 1 + i);
            const doubles b = hn::LoadU(dd, y.im + j + 1 + i);
            sum_re = hn::Add(sum_re, hn::MulAdd(re, a, hn::Mul(im, b)));
            sum_im = hn::Add(sum_im, hn::MulSub(re, b, hn::Mul(im, a)));
        }
        y.re[j] = (y.re[j] - sum_of(sum_re)) * column.re[0];
        y.im[j] = (y.im[j] - sum_of(sum_im)) * column.re[0];
    }
}

} // namespace impulse
