// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/downconverter.h"

namespace gr::hilbert::kernel {
namespace {

//! The outputs that a stage computes at a time, if it may have up to \p most.
std::size_t batch_for(const stage& s, std::size_t most)
{
    const std::size_t best = s.factor > 2 ? decimator::batch(s.taps.size(), s.factor)
                                          : 2 * default_tile / s.factor;
    return std::clamp<std::size_t>(most, 1, best);
}

stage front_of(const converter_plan& plan, bool real_input)
{
    require(!real_input || !plan.stages.empty(),
            "the plan has no stages; a real input needs at least one");
    return real_input ? plan.stages.front() : stage{ { 1.0 }, 1 };
}

} // namespace

template <class In>
downconverter<In>::low_pass::low_pass(const stage& s, std::size_t most_outputs)
    : batch(batch_for(s, most_outputs)),
      re_line(s.taps.size(), s.factor, batch * s.factor),
      im_line(re_line),
      filter(s.taps, re_line),
      re_pairs(s.factor == 2 ? 2 * batch : 0),
      im_pairs(re_pairs)
{
}

template <class In>
simd::outlets downconverter<In>::low_pass::inlets(std::size_t n)
{
    if (re_line.factor() == 2) {
        return { re_pairs.data(), im_pairs.data() };
    }
    return { re_line.inlet(n), im_line.inlet(n) };
}

template <class In>
std::size_t downconverter<In>::low_pass::commit(std::size_t n)
{
    if (re_line.factor() == 2) {
        re_line.push_plane(re_pairs.data(), n);
        return im_line.push_plane(im_pairs.data(), n);
    }
    re_line.commit(n);
    return im_line.commit(n);
}

template <class In>
downconverter<In>::downconverter(double samp_rate,
                                 double center_freq,
                                 const converter_plan& plan,
                                 bool invert,
                                 std::size_t longest_tile)
    : d_samp_rate(positive("samp_rate", samp_rate)),
      d_invert(invert),
      d_hilbert_front(plan.hilbert_front),
      d_totals(totals_of(plan)),
      d_front_factor(front_of(plan, real_input).factor),
      d_front_delay(front_of(plan, real_input).taps.size() / 2),
      d_batch(batch_for(front_of(plan, real_input), longest_tile / d_front_factor)),
      d_mixer(d_batch)
{
    if constexpr (real_input) {
        d_front.emplace(plan.stages.front(), d_batch * d_front_factor);
    }
    std::size_t most = longest_tile / d_front_factor;
    for (std::size_t i = real_input ? 1 : 0; i < plan.stages.size(); ++i) {
        most /= plan.stages[i].factor;
        d_stages.emplace_back(plan.stages[i], most);
    }
    d_re = d_im = plane<float>(d_stages.empty() ? d_batch : d_stages.back().batch);
    set_center_freq(center_freq);
}

template <class In>
void downconverter<In>::set_center_freq(double center_freq)
{
    retune_at(center_freq, this->d_position);
    if (this->d_position == 0) {
        reset();
    }
}

template <class In>
void downconverter<In>::retune_at(double center_freq, std::uint64_t position)
{
    const turns before = step_for(d_center_freq, d_samp_rate);
    d_center_freq = finite("center_freq", center_freq);
    // The first stage's output j has input sample j*M - (its delay) at its centre.
    const std::uint64_t centred = position + d_front_delay;
    d_retuning.at(retuning::due(centred, d_front_factor))
        .add(before, step_for(center_freq, d_samp_rate), centred, d_front_factor);
}

template <class In>
void downconverter<In>::retune(const retuning& change)
{
    d_mixer.phase -= change.gained;
    d_mixer.step = -change.step * d_front_factor;
    if (d_front) {
        // In every second Nyquist zone the upright copy of the channel is the negative
        // one.
        const turns quarter = change.step < half_turn ? half_turn / 2 : -(half_turn / 2);
        d_front->turn_to(d_hilbert_front ? quarter : change.step);
    }
}

template <class In>
void downconverter<In>::reset()
{
    if (d_front) {
        d_front->line.reset();
    }
    for (low_pass& s : d_stages) {
        s.re_line.reset();
        s.im_line.reset();
    }
    d_retuning.clear();
    this->d_position = 0;
    const turns step = step_for(d_center_freq, d_samp_rate);
    retune({ step, 0 });
    d_mixer.restart(step * d_front_delay);
}

template <class In>
std::size_t downconverter<In>::process(const In* in, std::size_t n, complex* out)
{
    const flush_denormals guard;
    float* re = d_re.data();
    float* im = d_im.data();
    std::size_t written = 0;
    for (supply input{ in, n }; input.left > 0;) {
        const std::size_t count = draw(d_stages.size(), input, SIZE_MAX, { re, im });
        if (d_invert) {
            d_loops->alternate(im, -1, -1, im, count);
        }
        d_loops->merge(re, im, reinterpret_cast<float*>(out + written), count);
        written += count;
    }
    return written;
}

template <class In>
void downconverter<In>::process(const In* in, std::size_t n, simd::outlets to)
{
    for (supply input{ in, n }; input.left > 0;) {
        const std::size_t count = draw(d_stages.size(), input, SIZE_MAX, to);
        to = { to[0] + count, to[1] + count };
    }
}

//! Up to \p most outputs of the mixer and as many \p stages after it. Returns how many.
template <class In>
// NOLINTNEXTLINE(misc-no-recursion): as deep as the plan is long
std::size_t downconverter<In>::draw(std::size_t stages,
                                    supply& input,
                                    std::size_t most,
                                    simd::outlets to)
{
    if (stages == 0) {
        return draw_mixed(input, most, to);
    }
    low_pass& s = d_stages[stages - 1];
    const std::size_t needed = s.re_line.needed_for(std::min(most, s.batch));
    const auto [re, im] = s.inlets(needed);
    std::size_t got = 0;
    while (got < needed && input.left > 0) {
        got += draw(stages - 1, input, needed - got, { re + got, im + got });
    }
    const std::size_t due = got > 0 ? s.commit(got) : 0;
    if (due > 0) {
        s.filter.apply(s.re_line, due, to[0]);
        s.filter.apply(s.im_line, due, to[1]);
    }
    return due;
}

template <class In>
std::size_t
downconverter<In>::draw_mixed(supply& input, std::size_t most, simd::outlets to)
{
    std::size_t count = std::min(most, d_batch);
    if (d_front) {
        count = d_front->line.needed_for(count);
    }
    count = d_retuning.until_next(this->d_position,
                                  std::min(count, input.left),
                                  [&](const retuning& change) { retune(change); });
    std::size_t due = count;
    if constexpr (real_input) {
        due = d_front->line.push(input.next, count);
        d_mixer.mix(d_front->apply(due), due, to);
    } else {
        d_mixer.mix(input.next, count, to);
    }
    input = { input.next + count, input.left - count };
    this->d_position += count;
    return due;
}

template class downconverter<float>;
template class downconverter<std::int16_t>;
template class downconverter<std::int8_t>;
template class downconverter<complex>;

} // namespace gr::hilbert::kernel
