// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/channels/channel_outputs.h"

#include <algorithm>

namespace gr::hilbert::kernel {

void channel_outputs::write(const simd::loops& loops,
                            planes z,
                            std::size_t width,
                            std::size_t first_channel,
                            std::size_t first,
                            std::size_t n,
                            scratch& memory) const
{
    const std::size_t parts = z.im != nullptr ? 2 : 1;
    const std::size_t count = std::min(width, channels - first_channel);
    if (packed && channels > 1) {
        float* out =
            static_cast<float*>(arrays[0]) + parts * (first * channels + first_channel);
        loops.radio.pack_rows(z, width, count, n, out, parts * channels);
        return;
    }
    const scratch::scope own(memory);
    for (const float** part : { &z.re, &z.im }) {
        if (width > 1 && *part != nullptr) {
            float* apart = memory.take(width * n);
            loops.from_columns(*part, n, apart);
            *part = apart;
        }
    }
    for (std::size_t i = 0; i < count; ++i) {
        float* out = static_cast<float*>(arrays[first_channel + i]) + parts * first;
        if (z.im != nullptr) {
            loops.merge(z.re + i * n, z.im + i * n, out, n);
        } else {
            std::copy_n(z.re + i * n, n, out);
        }
    }
}

} // namespace gr::hilbert::kernel
