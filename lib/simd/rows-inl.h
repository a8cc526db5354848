// SPDX-License-Identifier: GPL-3.0-or-later
// Moving and mixing the rows of a group of channels. See parts/channels/front_end.h.

inline void
deal(const float* x, std::size_t phases, std::size_t n, float* y, std::size_t pitch)
{
    for (std::size_t phase = 0; phase < phases; phase += 4) {
        for (std::size_t t = 0; t < n; t += lanes) {
            four_columns(x + t * phases + phase,
                         phases,
                         [=](std::size_t k, floats v) HILBERT_LAMBDA {
                             if (phase + k < phases) {
                                 hn::Store(v, df, y + (phase + k) * pitch + t);
                             }
                         });
        }
    }
}

inline void to_rows(const float* x, std::size_t n, float* rows)
{
    for (std::size_t t = 0; t < n; t += 4) {
        four_columns(x + t, n, [=](std::size_t k, floats v) HILBERT_LAMBDA {
            hn::Store(v, df, rows + (t + k) * lanes);
        });
    }
}

inline void pack_rows(planes z,
                      std::size_t width,
                      std::size_t count,
                      std::size_t n,
                      float* out,
                      std::size_t stride)
{
    for (std::size_t t = 0; t < n; ++t, out += stride) {
        const floats re = hn::LoadU(df, z.re + t * width);
        if (z.im == nullptr) {
            store_some(re, out, count);
        } else {
            store_pairs(re, hn::LoadU(df, z.im + t * width), out, count);
        }
    }
}

inline void rotate_rows(planes z, std::size_t width, planes by, std::size_t n, outlets to)
{
    for (std::size_t i = 0, t = 0; i < n * width; i += lanes, ++t) {
        const row turn = width == 1
                             ? row{ hn::LoadU(df, by.re + i), hn::LoadU(df, by.im + i) }
                             : in_all_lanes({ by.re[t], by.im[t] });
        const row y = times({ hn::LoadU(df, z.re + i), hn::LoadU(df, z.im + i) }, turn);
        hn::StoreU(y.re, df, to[0] + i);
        if (to[1] != nullptr) {
            hn::StoreU(y.im, df, to[1] + i);
        }
    }
}
