// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/filters/twin_cascade.h"

#include "parts/common/check.h"
#include "parts/filters/cascade.h"

#include <algorithm>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t rows = simd::twin_section::rows;

static_assert(2 * simd::twin_section::most >= max_allpass_coefs);

//! The states that a path's sections have after a lane's rows, if all starts from zero
//! but one \p cause: a row's input, or after those a section's state.
std::vector<double>
states_after(const std::vector<double>& coefs, std::size_t path, std::size_t cause)
{
    std::vector<double> states((coefs.size() + 1 - path) / 2);
    if (cause >= rows && cause - rows < states.size()) {
        states[cause - rows] = 1;
    }
    for (std::size_t row = 0; row < rows; ++row) {
        double x = row == cause ? 1 : 0;
        for (std::size_t i = 0; i < states.size(); ++i) {
            const double coef = coefs[2 * i + path];
            const double y = coef * x + states[i];
            states[i] = coef * y - x;
            x = y;
        }
    }
    return states;
}

} // namespace

twin_cascade::twin_cascade(const std::vector<double>& coefs)
    : d_coefs(coefs.size()), d_sections((d_coefs + 1) / 2)
{
    const std::size_t lanes = d_loops->lanes;
    for (std::size_t i = 0; i < d_coefs; ++i) {
        simd::twin_section& s = d_sections[i / 2];
        s.gather.resize((rows + i / 2) * lanes);
        for (std::size_t lane = i % 2; lane < lanes; lane += 2) {
            set_crossing(s, lane, lanes, 4, coefs[i], rows);
            s.coef[lane] = static_cast<float>(coefs[i]);
        }
        for (std::size_t cause = 0; cause < rows + i / 2; ++cause) {
            const auto share =
                static_cast<float>(states_after(coefs, i % 2, cause)[i / 2]);
            for (std::size_t lane = i % 2; lane < lanes; lane += 2) {
                s.gather[cause * lanes + lane] = share;
            }
        }
    }
}

planes twin_cascade::analytic(const float* in, std::size_t n)
{
    return separately({ in, in }, n);
}

void twin_cascade::write_analytic(const simd::loops& /*unused*/,
                                  const float* in,
                                  std::size_t n,
                                  complex* out)
{
    if (const complex* y = run({ in, in }, n, out); y != out) {
        std::copy_n(y, n, out);
    }
}

planes twin_cascade::separately(planes z, std::size_t n)
{
    const auto* y = reinterpret_cast<const float*>(run(z, n, d_output.data()));
    d_loops->f32.split(y, d_re.data(), d_im.data(), round_up(n, max_lanes));
    return { d_re.data(), d_im.data() };
}

//! Returns where the outputs are: in \p whole_blocks if they are such.
const complex* twin_cascade::run(planes z, std::size_t n, complex* whole_blocks)
{
    const std::size_t first = d_held;
    const std::size_t total = first + n;
    d_held = total & (d_block - 1);
    float* re = d_input_re.data() + max_lanes;
    float* im = z.im == z.re ? re : d_input_im.data() + max_lanes;
    d_loops->f32.widen(z.re, re + first, n);
    if (im != re) {
        d_loops->f32.widen(z.im, im + first, n);
    }
    complex* y = first == 0 && d_held == 0 ? whole_blocks : d_output.data();
    d_loops->allpass_paths(
        d_sections.data(), d_coefs, { re, im - 1 }, y, total, z.re + n);
    if (total > d_held) {
        std::copy_n(re + total - d_held - 1, d_held + 1, re - 1);
        if (im != re) {
            std::copy_n(im + total - d_held - 1, d_held + 1, im - 1);
        }
    }
    const auto is_finite = [](const simd::twin_section& s) {
        return std::isfinite(s.carry[0] + s.carry[1] + s.carry[2] + s.carry[3]);
    };
    if (!std::all_of(d_sections.begin(), d_sections.end(), is_finite)) {
        clear_state();
    }
    return y + first;
}

void twin_cascade::clear_state()
{
    for (simd::twin_section& s : d_sections) {
        s.carry.fill(0);
    }
}

void twin_cascade::reset()
{
    clear_state();
    d_held = 0;
    d_input_re.data()[max_lanes - 1] = d_input_im.data()[max_lanes - 1] = 0;
}

} // namespace gr::hilbert::kernel
