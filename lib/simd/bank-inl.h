// SPDX-License-Identifier: GPL-3.0-or-later
// A filter bank's three passes: window, transform, pick. See
// parts/channels/filter_bank.h.
//
// A frame is a table whose rows are pairs of vectors, taken as real and imaginary part.
// It is transformed down the rows, which takes no shuffle. The last steps of the
// transform go across a row. They are taken only where a wanted bin lies, and for a
// vector's worth of frames at once, which leaves each bin's samples side by side.

//! Adds so many taps, a period apart, for frames that lie a period apart too. Each sample
//! is loaded once.
template <std::size_t Taps, std::size_t Frames>
HWY_INLINE void
add_shared(strided<const float> x, const float* taps, floats (&sums)[Frames])
{
    floats tap[Taps];
    HILBERT_UNROLLED
    for (std::size_t t = 0; t < Taps; ++t) {
        tap[t] = in_register(hn::Load(df, taps + t * lanes));
    }
    HILBERT_UNROLLED
    for (std::size_t i = 0; i < Frames + Taps - 1; ++i) {
        const floats samples = hn::LoadU(df, x.first + i * x.pitch);
        const floats kept = Taps > 1 ? in_register(samples) : samples;
        HILBERT_UNROLLED
        for (std::size_t t = 0; t < Taps; ++t) {
            if (i >= t && i - t < Frames) {
                accumulate(sums[(i - t) % Frames], tap[t], kept);
            }
        }
    }
}

//! One vector of so many frames, which lie \p apart frames from each other. \p x has the
//! samples that the first frame's taps meet.
template <std::size_t Frames, bool Sharing>
HWY_INLINE void window_vector(const bank_layout& bank,
                              std::size_t value,
                              strided<const float> x,
                              std::size_t apart,
                              float* frames)
{
    const float* taps = bank.taps + value * bank.depth;
    std::size_t left =
        bank.depth - ((bank.depth - 1) * bank.period + value < bank.ntaps ? 0 : 1);
    floats sums[Frames];
    HILBERT_UNROLLED
    for (floats& sum : sums) {
        sum = hn::Zero(df);
    }
    for (; Sharing && left >= 3; left -= 3, x.first += 3 * x.pitch, taps += 3 * lanes) {
        add_shared<3>(x, taps, sums);
    }
    for (; left > 0; --left, x.first += x.pitch, taps += lanes) {
        add_shared<1>({ x.first, Sharing ? x.pitch : bank.pitch }, taps, sums);
    }
    frames += value < bank.size ? 2 * value : 2 * (value - bank.size) + lanes;
    HILBERT_UNROLLED
    for (std::size_t f = 0; f < Frames; ++f) {
        hn::Store(sums[f], df, frames + f * apart * bank.stride);
    }
}

//! For lines without gaps.
template <std::size_t Frames>
HWY_NOINLINE void window_frames(const bank_layout bank, const float* x, float* frames)
{
    for (std::size_t value = 0; value < bank.period; value += lanes) {
        window_vector<Frames, false>(bank, value, { x + value, bank.period }, 1, frames);
    }
}

//! For a hop that divides the period. It goes through the rows column by column, and one
//! column stays in the first-level cache.
template <std::size_t Frames, bool Sharing>
HWY_NOINLINE void window_columns(const bank_layout bank, const float* x, float* frames)
{
    const std::size_t rows = bank.period / bank.hop;
    const std::size_t apart = Sharing ? rows : 1;
    for (std::size_t column = 0; column < bank.hop; column += lanes) {
        const std::size_t gap =
            bank.column + column < bank.hop ? 0 : bank.pitch - bank.hop;
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t f = 0; f < apart; ++f) {
                window_vector<Frames, Sharing>(
                    bank,
                    row * bank.hop + column,
                    { x + column + gap + (row + f) * bank.pitch, rows * bank.pitch },
                    apart,
                    frames + f * bank.stride);
            }
        }
    }
}

inline void
bank_window(const bank_layout& bank, const float* x, float* frames, std::size_t n)
{
    const bool by_columns = bank.pitch != bank.hop;
    for (std::size_t done = 0; n > 0;
         n -= done, x += done * bank.pitch, frames += done * bank.stride) {
        done = n >= 8 ? 8 : 1;
        if (by_columns && n >= 16 && bank.period == 2 * bank.hop) {
            window_columns<8, true>(bank, x, frames);
            done = 16;
        } else if (by_columns) {
            n >= 8 ? window_columns<8, false>(bank, x, frames)
                   : window_columns<1, false>(bank, x, frames);
        } else {
            n >= 8 ? window_frames<8>(bank, x, frames)
                   : window_frames<1>(bank, x, frames);
        }
    }
}

struct row {
    floats re;
    floats im;
};

HWY_INLINE row load_row(const float* at)
{
    return { hn::Load(df, at), hn::Load(df, at + lanes) };
}

HWY_INLINE void store_row(row z, float* at)
{
    hn::Store(z.re, df, at);
    hn::Store(z.im, df, at + lanes);
}

HWY_INLINE row plus(row a, row b) { return { hn::Add(a.re, b.re), hn::Add(a.im, b.im) }; }
HWY_INLINE row minus(row a, row b)
{
    return { hn::Sub(a.re, b.re), hn::Sub(a.im, b.im) };
}

HWY_INLINE row times(row a, row b)
{
    return { hn::NegMulAdd(a.im, b.im, hn::Mul(a.re, b.re)),
             hn::MulAdd(a.re, b.im, hn::Mul(a.im, b.re)) };
}

HWY_INLINE row in_all_lanes(complex z)
{
    return { hn::Set(df, z.real()), hn::Set(df, z.imag()) };
}

//! Takes a node of the transform to its 1, 2 or 4 descendants. \p get gives each part of
//! its polynomial, lowest first, and \p put takes each remainder.
template <std::size_t Radix, class Get, class Put>
HWY_INLINE void butterfly(const bank_node& node, Get get, Put put)
{
    const row a = get(0);
    if constexpr (Radix == 1) {
        put(0, a);
    } else if constexpr (Radix == 2) {
        const row b = times(get(1), in_all_lanes(node[1]));
        put(0, plus(a, b));
        put(1, minus(a, b));
    } else {
        const row b = times(get(1), in_all_lanes(node[0]));
        const row c = times(get(2), in_all_lanes(node[1]));
        const row d = times(get(3), in_all_lanes(node[2]));
        const row across{ hn::Sub(d.im, b.im), hn::Sub(b.re, d.re) }; // j*(b - d)
        put(0, plus(plus(a, c), plus(b, d)));
        put(1, minus(plus(a, c), plus(b, d)));
        put(2, plus(minus(a, c), across));
        put(3, minus(minus(a, c), across));
    }
}

//! The same in place, for \p count nodes that lie side by side in \p span floats each.
template <std::size_t Radix>
HWY_INLINE void
butterflies(const bank_node* nodes, std::size_t count, float* at, std::size_t span)
{
    const std::size_t part = span / Radix;
    for (std::size_t i = 0; i < count; ++i, at += span - part) {
        const bank_node node = nodes[i];
        for (const float* end = at + part; at < end; at += 2 * lanes) {
            butterfly<Radix>(
                node,
                [=](std::size_t k) HILBERT_LAMBDA { return load_row(at + k * part); },
                [=](std::size_t k, row z)
                    HILBERT_LAMBDA { store_row(z, at + k * part); });
        }
    }
}

//! The root's first three generations in one pass.
HWY_INLINE void first_eight(const bank_node* nodes, float* at, std::size_t part)
{
    for (const float* end = at + part; at < end; at += 2 * lanes) {
        floats re[8];
        floats im[8];
        HILBERT_UNROLLED
        for (std::size_t i = 0; i < 4; ++i) {
            butterfly<2>(
                nodes[1],
                [=](std::size_t k)
                    HILBERT_LAMBDA { return load_row(at + (4 * k + i) * part); },
                [&](std::size_t k, row z) HILBERT_LAMBDA {
                    re[4 * k + i] = z.re;
                    im[4 * k + i] = z.im;
                });
        }
        HILBERT_UNROLLED
        for (std::size_t i = 0; i < 8; i += 4) {
            butterfly<4>(
                nodes[2 + i / 4],
                [&](std::size_t k) HILBERT_LAMBDA {
                    return row{ re[i + k], im[i + k] };
                },
                [=](std::size_t k, row z)
                    HILBERT_LAMBDA { store_row(z, at + (i + k) * part); });
        }
    }
}

//! Down to a node for each row. After the first step, each part stays in the cache.
inline void bank_transform(const bank_layout& bank, float* frame)
{
    const std::size_t rows = bank.size / lanes;
    const bool power_of_four = (rows & 0x55555555U) != 0;
    const std::size_t parts = power_of_four ? 4 : HWY_MIN(rows, 8);
    const std::size_t span = 2 * bank.size / parts;
    if (parts == 2) {
        butterflies<2>(bank.nodes + 1, 1, frame, 2 * bank.size);
    } else if (parts == 4) {
        butterflies<4>(bank.nodes + 1, 1, frame, 2 * bank.size);
    } else {
        first_eight(bank.nodes, frame, span);
    }
    for (std::size_t part = 0; part < parts; ++part) {
        for (std::size_t count = 1; count * parts < rows; count *= 4) {
            butterflies<4>(bank.nodes + (parts + part) * count,
                           count,
                           frame + part * span,
                           span / count);
        }
    }
}

constexpr std::size_t fours = lanes / 4;

//! Takes one row of `lanes` frames down to nodes of four values each. Frame 4*i + k ends
//! in the i-th four lanes of nodes[node][k].
HWY_INLINE void split_row(const bank_node& node,
                          const float* at,
                          std::size_t stride,
                          float (&nodes)[fours][4][2 * lanes])
{
    for (std::size_t k = 0; k < 4; ++k, at += stride) {
        butterfly<fours>(
            node,
            [=](std::size_t part) HILBERT_LAMBDA {
                return row{ load_fours(df, at + 4 * part, 4 * stride),
                            load_fours(df, at + 4 * part + lanes, 4 * stride) };
            },
            [&](std::size_t i, row z) HILBERT_LAMBDA { store_row(z, nodes[i][k]); });
    }
}

//! Takes one such node down to its four bins, in each of which the frames lie in order.
HWY_INLINE void split_four(const bank_node& node,
                           const float (&frames)[4][2 * lanes],
                           float (&bins)[4][2 * lanes])
{
    floats re[4];
    floats im[4];
    HILBERT_UNROLLED
    for (std::size_t k = 0; k < 4; ++k) {
        re[k] = hn::Load(df, frames[k]);
        im[k] = hn::Load(df, frames[k] + lanes);
    }
    transpose_fours(re);
    transpose_fours(im);
    butterfly<4>(
        node,
        [&](std::size_t k) HILBERT_LAMBDA {
            return row{ re[k], im[k] };
        },
        [&](std::size_t k, row z) HILBERT_LAMBDA { store_row(z, bins[k]); });
}

inline void bank_pick(const bank_layout& bank,
                      const bin_pick* picks,
                      std::size_t count,
                      const float* frames,
                      float* picked)
{
    alignas(64) float nodes[fours][4][2 * lanes] = {};
    alignas(64) float bins[4][2 * lanes];
    for (std::size_t i = 0, last = SIZE_MAX; i < count; last = picks[i++].leaf) {
        const bin_pick pick = picks[i];
        // The planes of many channels are more than the near caches hold.
        HILBERT_PREFETCH(picked + picks[HWY_MIN(i + 24, count - 1)].place, 1, 3);
        if (pick.leaf / lanes != last / lanes) {
            split_row(bank.nodes[(bank.size + pick.leaf) / lanes],
                      frames + pick.leaf / lanes * 2 * lanes,
                      bank.stride,
                      nodes);
        }
        if (pick.leaf / 4 != last / 4) {
            split_four(bank.nodes[(bank.size + pick.leaf) / 4],
                       nodes[pick.leaf / 4 % fours],
                       bins);
        }
        const row z = load_row(bins[pick.leaf % 4]);
        store_row({ z.re, hn::Xor(z.im, hn::Set(df, pick.sign)) }, picked + pick.place);
    }
}

//! A mixer's phasor is exact at every eighth frame of the stream, and that times a table
//! in between.
inline void bank_mix(const float* picked,
                     std::size_t first,
                     std::size_t end,
                     std::uint64_t frame,
                     const bank_mixers& mixers,
                     outlets to)
{
    constexpr std::size_t between = 8;
    const hn::Repartition<std::uint64_t, decltype(df)> du;
    std::uint64_t phases[lanes] = {};
    const auto next_phasor = [&](std::uint64_t steps) HILBERT_LAMBDA {
        row phasor{ hn::Zero(df), hn::Zero(df) };
        cos_sin(hn::ConcatOdd(di,
                              hn::BitCast(di, hn::LoadU(du, phases + lanes / 2)),
                              hn::BitCast(di, hn::LoadU(du, phases))),
                phasor.re,
                phasor.im);
        for (std::size_t i = 0; i < lanes; i += lanes / 2) {
            const auto step = hn::LoadU(du, mixers.steps.data() + i);
            hn::StoreU(hn::Add(hn::LoadU(du, phases + i),
                               steps == 1 ? step : hn::ShiftLeft<3>(step)),
                       du,
                       phases + i);
        }
        return phasor;
    };
    alignas(64) float table[between][2 * lanes];
    for (float* entry : table) {
        store_row(next_phasor(1), entry);
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        phases[lane] =
            mixers.phases[lane] + mixers.steps[lane] * (frame - frame % between);
    }
    row anchor = next_phasor(between);
    for (std::size_t four = first - first % 4; four < end; four += 4) {
        const float* at = picked + four / lanes * 2 * lanes * lanes + four % lanes;
        floats re[4];
        floats im[4];
        four_columns(
            at, 2 * lanes, [&](std::size_t k, floats v) HILBERT_LAMBDA { re[k] = v; });
        four_columns(at + lanes, 2 * lanes, [&](std::size_t k, floats v) HILBERT_LAMBDA {
            im[k] = v;
        });
        HILBERT_UNROLLED
        for (std::size_t k = 0; k < 4; ++k) {
            if (four + k >= first) {
                const row mixer = times(anchor, load_row(table[frame % between]));
                const row z = times({ re[k], im[k] }, mixer);
                hn::Store(z.re, df, to[0] + (four + k) * lanes);
                hn::Store(z.im, df, to[1] + (four + k) * lanes);
                if (++frame % between == 0) {
                    anchor = next_phasor(between);
                }
            }
        }
    }
}
