// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/overlap_save.h"

#include <fftw3.h>

#include <algorithm>
#include <cmath>

namespace gr::hilbert::kernel {
namespace {

using plan = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;

fftwf_complex* as_complex(float* pairs)
{
    return reinterpret_cast<fftwf_complex*>(pairs);
}

// FFTW's planner is shared with GNU Radio's own blocks. This puts a lock around it.
[[maybe_unused]] const bool planner_is_locked = (fftwf_make_planner_thread_safe(), true);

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

//! Forward transform, product and inverse; `./run bench crossover` checks the model.
double round_trip_ns(std::size_t size)
{
    const auto floats = static_cast<double>(size);
    return 100 + 0.08 * floats * std::log2(floats);
}

double calls(std::size_t n, std::size_t payload)
{
    return std::ceil(static_cast<double>(n) / static_cast<double>(payload));
}

} // namespace

struct overlap_save::transform {
    std::size_t size; // in floats
    std::size_t bins;
    double ns;
    plan forward;
    plan inverse;
    plane<float> response;
};

overlap_save::overlap_save(const std::vector<double>& taps, std::size_t tile)
{
    while (d_lead < taps.size() / 2 && taps[d_lead] == 0) {
        ++d_lead;
    }
    const double* kept = taps.data() + d_lead;
    d_overlap = taps.size() - 2 * d_lead - 1;
    bool paired = true;
    for (std::size_t k = 1; k < d_overlap; k += 2) {
        paired = paired && kept[k] == 0;
    }

    const auto sizes = ladder_for(d_overlap, tile);
    d_time = plane<float>(sizes.back());
    d_bins = plane<float>(sizes.back() + 2);
    float* time = d_time.data();
    fftwf_complex* bins = as_complex(d_bins.data());
    // Measured plans are little faster here, and take seconds to make.
    constexpr unsigned effort = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;

    for (const std::size_t size : sizes) {
        const int points = static_cast<int>(paired ? size / 2 : size);
        transform t{ size,
                     paired ? size / 2 : size / 2 + 1,
                     round_trip_ns(size),
                     { paired ? fftwf_plan_dft_1d(
                                    points, as_complex(time), bins, FFTW_FORWARD, effort)
                              : fftwf_plan_dft_r2c_1d(points, time, bins, effort),
                       fftwf_destroy_plan },
                     { paired ? fftwf_plan_dft_1d(
                                    points, bins, as_complex(time), FFTW_BACKWARD, effort)
                              : fftwf_plan_dft_c2r_1d(points, bins, time, effort),
                       fftwf_destroy_plan },
                     plane<float>(size + 2) };
        std::fill_n(time, size, 0.0F);
        std::transform(kept, kept + d_overlap + 1, time, [=](double tap) {
            return static_cast<float>(tap / points);
        });
        fftwf_execute(t.forward.get());
        std::copy_n(d_bins.data(), 2 * t.bins, t.response.data());
        d_ladder.push_back(std::move(t));
    }
}

overlap_save::~overlap_save() = default;

std::size_t overlap_save::tile_for(std::size_t ntaps)
{
    return round_up(std::max<std::size_t>(8192, 2 * ntaps), slack);
}

const overlap_save::transform& overlap_save::cheapest(std::size_t n) const
{
    return *std::min_element(
        d_ladder.begin(), d_ladder.end(), [&](const transform& a, const transform& b) {
            return a.ns * calls(n, a.size - d_overlap) <
                   b.ns * calls(n, b.size - d_overlap);
        });
}

double overlap_save::cost(std::size_t n) const
{
    const transform& t = cheapest(n);
    return t.ns * calls(n, t.size - d_overlap);
}

double overlap_save::cost(std::size_t ntaps, std::size_t n)
{
    return round_trip_ns(ladder_for(ntaps - 1, n).back());
}

void overlap_save::apply(const float* x, float* y, std::size_t n)
{
    float* time = d_time.data();
    for (std::size_t done = 0; done < n;) {
        const transform& t = cheapest(n - done);
        const std::size_t count = std::min(n - done, t.size - d_overlap);
        float* end = std::copy_n(x + done - d_lead - d_overlap, d_overlap + count, time);
        std::fill(end, time + t.size, 0.0F);
        fftwf_execute(t.forward.get());
        d_loops->multiply_spectrum(d_bins.data(), t.response.data(), t.bins);
        fftwf_execute(t.inverse.get());
        std::copy_n(time + d_overlap, count, y + done);
        done += count;
    }
}

} // namespace gr::hilbert::kernel
