// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/carrier/oscillator.h"

namespace gr::hilbert::kernel {

oscillator::oscillator(std::size_t tile)
    : d_anchors_re(tile / span),
      d_anchors_im(tile / span),
      d_angles(std::max(tile, span)),
      d_cosines(tile),
      d_sines(tile),
      d_re(tile),
      d_im(tile),
      d_conjugate(tile)
{
}

void oscillator::restart(turns first_phase)
{
    phase = first_phase;
    d_since_anchor = 0;
}

void oscillator::advance(std::size_t n)
{
    phase += n * step;
    d_since_anchor = (d_since_anchor + n) % span;
}

simd::angle* oscillator::angles(std::size_t n)
{
    d_loops->ramp(phase, step, d_angles.data(), n);
    advance(n);
    return d_angles.data();
}

void oscillator::phasors(
    turns first, turns increment, std::size_t n, plane<float>& re, plane<float>& im)
{
    d_loops->ramp(first, increment, d_angles.data(), n);
    d_loops->cos_sin(d_angles.data(), re.data(), im.data(), n);
}

//! Calls rotate(first, count, table, anchor) for each part of \p n that has one anchor.
template <class Rotate>
void oscillator::by_spans(std::size_t n, Rotate rotate)
{
    if (d_table_step != step) {
        phasors(0, step, span, d_table_re, d_table_im);
        d_table_step = step;
    }
    // Short calls mostly stay with the anchor that they had.
    const turns anchor = phase - d_since_anchor * step;
    if (d_first_anchor != anchor || d_since_anchor + n > span) {
        phasors(anchor, span * step, n / span + 2, d_anchors_re, d_anchors_im);
        d_first_anchor = anchor;
    }
    for (std::size_t done = 0, k = 0, into = d_since_anchor; done < n; ++k, into = 0) {
        const std::size_t count = std::min(n - done, span - into);
        rotate(done,
               count,
               planes{ d_table_re.data() + into, d_table_im.data() + into },
               complex{ d_anchors_re.data()[k], d_anchors_im.data()[k] });
        done += count;
    }
    advance(n);
}

planes oscillator::mix(planes z, std::size_t n)
{
    mix(z, n, { d_re.data(), d_im.data() });
    return { d_re.data(), d_im.data() };
}

void oscillator::mix(planes z, std::size_t n, simd::outlets to)
{
    if (only_changes_sign()) {
        const float even = phase == 0 ? 1 : -1;
        const float odd = step == 0 ? even : -even;
        d_loops->alternate(z.re, even, odd, to[0], n);
        d_loops->alternate(z.im, even, odd, to[1], n);
        advance(n);
        return;
    }
    by_spans(n, [&](std::size_t i, std::size_t count, planes table, complex anchor) {
        d_loops->rotate(
            { z.re + i, z.im + i }, table, anchor, to[0] + i, to[1] + i, count);
    });
}

void oscillator::mix(const complex* in, std::size_t n, simd::outlets to)
{
    if (only_changes_sign()) {
        d_loops->f32.split(reinterpret_cast<const float*>(in), to[0], to[1], n);
        mix({ to[0], to[1] }, n, to);
        return;
    }
    by_spans(n, [&](std::size_t i, std::size_t count, planes table, complex anchor) {
        d_loops->rotate_pairs(in + i, table, anchor, to[0] + i, to[1] + i, count);
    });
}

planes oscillator::rotate(planes z, const simd::angle* by, std::size_t n)
{
    d_loops->cos_sin(by, d_cosines.data(), d_sines.data(), n);
    d_loops->rotate(
        z, { d_cosines.data(), d_sines.data() }, 1, d_re.data(), d_im.data(), n);
    return { d_re.data(), d_im.data() };
}

planes oscillator::conjugate(planes z, std::size_t n)
{
    d_loops->alternate(z.im, -1, -1, d_conjugate.data(), n);
    return { z.re, d_conjugate.data() };
}

} // namespace gr::hilbert::kernel
