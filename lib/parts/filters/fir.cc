// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/fir.h"

#include "parts/common/check.h"

#include <limits>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t usual_call = 4096;
constexpr std::size_t always_direct = 255; // taps, on any instruction set

//! Nanoseconds for one output by folding; `./run bench crossover` checks the model.
double direct_ns(const std::vector<double>& taps)
{
    const auto used =
        std::count_if(taps.begin(), taps.end(), [](double tap) { return tap != 0; });
    return 0.11 * static_cast<double>(used) / static_cast<double>(simd::current().lanes);
}

} // namespace

fir::fir(const std::vector<double>& taps, const delay_line& line, convolution method)
    : d_output(line.most_outputs())
{
    if (line.factor() > 2) {
        d_decimator.emplace(std::vector<std::vector<double>>{ taps }, line);
        return;
    }
    d_folded.emplace(simd::current(), taps, line);
    const bool forced = method == convolution::fft;
    if (d_folded->runs().size() > 1 &&
        (forced || (method == convolution::automatic && gains_from_fft(taps)))) {
        d_fft = std::make_unique<overlap_save>(taps, line.most_outputs());
        d_direct_ns = forced ? std::numeric_limits<double>::infinity() : direct_ns(taps);
    }
}

bool fir::gains_from_fft(const std::vector<double>& taps)
{
    // A small gain is not worth giving up bit-identical output for.
    return taps.size() > always_direct &&
           1.2 * overlap_save::cost(taps.size(), usual_call) <
               direct_ns(taps) * usual_call;
}

const float* fir::apply(const delay_line& line, std::size_t n)
{
    if (d_folded && !d_fft) {
        return d_folded->view(line.origin(), d_output.data(), n);
    }
    apply(line, n, d_output.data());
    return d_output.data();
}

void fir::apply(const delay_line& line, std::size_t n, float* y)
{
    if (d_decimator) {
        d_decimator->apply(line, n, { y });
    } else if (d_fft && d_fft->cost(n) < d_direct_ns * static_cast<double>(n)) {
        d_fft->apply(line.origin(), y, n);
    } else if (d_folded) {
        d_folded->apply(line.origin(), y, n);
    }
}

void check_linear_phase(const char* name, const std::vector<double>& taps, double sign)
{
    const std::size_t size = taps.size();
    require(
        size % 2 == 1,
        name,
        " has ",
        size,
        " values; give an odd number, so that the delay is a whole number of samples");
    double largest = 0;
    for (std::size_t k = 0; k < size; ++k) {
        require(std::isfinite(static_cast<float>(taps[k])),
                name,
                "[",
                k,
                "] is ",
                taps[k],
                "; give finite numbers");
        largest = std::max(largest, std::abs(taps[k]));
    }
    for (std::size_t k = 0; k <= size / 2; ++k) {
        const double fellow = taps[size - 1 - k];
        require(std::abs(taps[k] - sign * fellow) <= 1e-6 * largest,
                name,
                "[",
                k,
                "] is ",
                taps[k],
                " and ",
                name,
                "[",
                size - 1 - k,
                "] is ",
                fellow,
                "; give ",
                sign < 0 ? "antisymmetric taps, with 0 at the centre" : "symmetric taps");
    }
}

} // namespace gr::hilbert::kernel
