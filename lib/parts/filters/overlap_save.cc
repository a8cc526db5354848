// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/overlap_save.h"

#include "parts/common/fft.h"

#include <algorithm>
#include <cmath>

namespace gr::hilbert::kernel {
namespace {

//! Sizes that FFTW does well, in floats: from the first above \p overlap to the first
//! that holds a whole \p tile.
std::vector<std::size_t> ladder_for(std::size_t overlap, std::size_t tile)
{
    std::vector<std::size_t> sizes;
    for (std::size_t unit = 64;; unit *= 2) {
        for (const std::size_t size : { 4 * unit, 5 * unit }) {
            if (size > overlap) {
                sizes.push_back(size);
            }
            if (size >= overlap + tile) {
                return sizes;
            }
        }
    }
}

//! Forward transform, product and inverse. As measured, the caches matter more than log
//! n.
double round_trip_ns(std::size_t size)
{
    const double each = size <= 4096 ? 0.95 : size <= 10240 ? 1.3 : 2;
    return 100 + each * static_cast<double>(size);
}

} // namespace

struct overlap_save::transform {
    std::size_t size;    // in floats
    std::size_t payload; // outputs
    double ns;
    fft forward;
    fft inverse;
    plane<float> response;
};

overlap_save::overlap_save(const std::vector<double>& taps, std::size_t tile)
{
    while (d_lead < taps.size() / 2 && taps[d_lead] == 0) {
        ++d_lead;
    }
    const double* kept = taps.data() + d_lead;
    d_overlap = taps.size() - 2 * d_lead - 1;
    for (std::size_t k = 1; k < d_overlap; k += 2) {
        d_sparse = d_sparse && kept[k] == 0;
    }

    const std::size_t spread = d_sparse ? 1 : 2; // floats from one tap to the next
    const auto sizes = ladder_for(spread * d_overlap, tile);
    d_time = plane<float>(sizes.back());
    d_bins = plane<float>(sizes.back());
    float* time = d_time.data();

    for (const std::size_t size : sizes) {
        const std::size_t points = size / 2;
        transform t{ size,
                     size - spread * d_overlap,
                     round_trip_ns(size),
                     fft(points, time, d_bins.data(), fft::direction::forward),
                     fft(points, d_bins.data(), time, fft::direction::inverse),
                     plane<float>(size) };
        std::fill_n(time, size, 0.0F);
        for (std::size_t k = 0; k <= d_overlap; ++k) {
            time[spread * k] = static_cast<float>(kept[k] / static_cast<double>(points));
        }
        t.forward.run();
        std::copy_n(d_bins.data(), size, t.response.data());
        d_ladder.push_back(std::move(t));
    }
}

overlap_save::~overlap_save() = default;

std::size_t overlap_save::tile_for(std::size_t ntaps)
{
    return round_up(std::max<std::size_t>(8192, 2 * ntaps), slack);
}

//! The size to begin with, and the cost of as many of it as fill, plus one for the rest.
std::pair<const overlap_save::transform*, double>
overlap_save::cheapest(std::size_t n) const
{
    const auto holding = [&](std::size_t count) {
        return &*std::find_if(d_ladder.begin(),
                              d_ladder.end() - 1,
                              [=](const transform& t) { return t.payload >= count; });
    };
    std::pair best{ holding(n), holding(n)->ns };
    for (const transform& t : d_ladder) {
        if (t.payload >= n) {
            break;
        }
        const std::size_t full = n / t.payload;
        const double ns = t.ns * static_cast<double>(full) + holding(n % t.payload)->ns;
        if (ns < best.second) {
            best = { &t, ns };
        }
    }
    return best;
}

double overlap_save::cost(std::size_t n) const { return cheapest(n).second; }

double overlap_save::cost(std::size_t ntaps, std::size_t n)
{
    return round_trip_ns(4096) * static_cast<double>(n + 2 * ntaps) / 4096;
}

void overlap_save::filter(const transform& t)
{
    t.forward.run();
    d_loops->multiply_spectrum(d_bins.data(), t.response.data(), t.size / 2);
    t.inverse.run();
}

void overlap_save::apply(const float* x, float* y, std::size_t n)
{
    float* time = d_time.data();
    for (std::size_t done = 0; done < n;) {
        const transform& t = *cheapest(n - done).first;
        const std::size_t count = std::min(n - done, t.payload);
        const float* from = x + done - d_lead - d_overlap;
        if (d_sparse) {
            std::fill(std::copy_n(from, d_overlap + count, time), time + t.size, 0.0F);
            filter(t);
            std::copy_n(time + d_overlap, count, y + done);
        } else {
            const std::size_t each =
                (count + 1) / 2; // of an odd count, they share an output
            const std::size_t second = count - each;
            d_loops->merge(from, from + second, time, d_overlap + each);
            std::fill(time + 2 * (d_overlap + each), time + t.size, 0.0F);
            filter(t);
            d_loops->f32.split(time + 2 * d_overlap, y + done, d_bins.data(), each);
            std::copy_n(d_bins.data(), each, y + done + second);
        }
        done += count;
    }
}

} // namespace gr::hilbert::kernel
