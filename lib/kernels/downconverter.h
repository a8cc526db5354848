// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/stream.h"
#include "parts/filters/converter_stages.h"
#include "parts/filters/turned_fir.h"

namespace gr::hilbert::kernel {

/*!
 * Filter first, mix afterwards, at the lower rate:
 *
 *     real input -> turned low-pass, down M -> mixer -> low-pass, down M -> ...
 *
 * The first stage is the plan's first low-pass, turned to the channel. The mixer's phase
 * is that of the input sample at the centre of that filter, so the result is what mixing
 * first would have given. A complex input is simply mixed first.
 *
 * Each stage draws on the one before it until it has a batch of its own size, or the
 * call's input ends. So the late stages of a long plan run seldom, and on whole vectors.
 */
template <class In>
class downconverter : public stream<In, complex>
{
public:
    //! A short \p longest_tile saves memory where there are many of them.
    downconverter(double samp_rate,
                  double center_freq,
                  const converter_plan& plan,
                  bool invert,
                  std::size_t longest_tile = SIZE_MAX);

    std::size_t process(const In* in, std::size_t n, complex* out);

    //! The same into planes, and never inverted.
    void process(const In* in, std::size_t n, simd::outlets to);

    void reset();
    std::size_t delay() const { return d_totals.delay; }
    std::size_t decimation() const { return d_totals.factor; }

    //! From the next input sample on, with no step in phase.
    void set_center_freq(double center_freq);

    //! The same from the input sample \p position on, which is yet to come.
    void retune_at(double center_freq, std::uint64_t position);

    double center_freq() const { return d_center_freq; }

private:
    static constexpr bool real_input = !std::is_same_v<In, complex>;

    struct low_pass {
        low_pass(const stage& s, std::size_t most_outputs);
        simd::outlets inlets(std::size_t n);
        std::size_t commit(std::size_t n);

        std::size_t batch;
        delay_line re_line;
        delay_line im_line;
        fir filter;
        plane<float> re_pairs; // for a factor of 2, the samples before they are parted
        plane<float> im_pairs;
    };

    //! What is left of a call's input.
    struct supply {
        const In* next;
        std::size_t left;
    };

    void retune(const retuning& change);
    std::size_t
    draw(std::size_t stages, supply& input, std::size_t most, simd::outlets to);
    std::size_t draw_mixed(supply& input, std::size_t most, simd::outlets to);

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    double d_center_freq = 0;
    bool d_invert;
    bool d_hilbert_front;
    plan_totals d_totals;

    std::size_t d_front_factor = 1; // these two stay so for a complex input
    std::size_t d_front_delay = 0;
    std::size_t d_batch; // of the mixer
    std::optional<turned_fir> d_front;
    oscillator d_mixer;
    pending<retuning> d_retuning;
    std::vector<low_pass> d_stages;
    plane<float> d_re;
    plane<float> d_im;
};

} // namespace gr::hilbert::kernel
