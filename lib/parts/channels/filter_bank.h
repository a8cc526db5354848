// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/channels/front_end.h"
#include "parts/common/stream.h"
#include "parts/filters/delay_line.h"

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert::kernel {

/*!
 * A front end that all channels share. With g the low-pass, c its centre and H its
 * factor,
 *
 *     y[t] = sum of g[k] * x[tH - k] * exp(jw(k - c)),     w = 2*pi*bin/bins
 *
 * is a downconverter's turned first stage. Taps that lie `bins` apart meet the same
 * phasor, so one windowed and folded frame, transformed, holds it for every bin. Each
 * channel picks the bin nearest to it, and a mixer at the low rate does the rest. The
 * low-pass is half a bin wider than the channel to allow for that.
 *
 * A real input's bins are bin + 1/2. A real frame's two halves can then be the real and
 * the imaginary part of a transform of half the size, whose every value is a bin or the
 * conjugate of one.
 */
class filter_bank : public front_end
{
public:
    std::size_t admit(std::size_t n) override;
    std::size_t push(const void* in, std::size_t first, std::size_t n) override;
    planes channel(std::size_t index) override;
    void retune(std::size_t index, double freq) override;
    void reset() override;

protected:
    //! A push gives at most \p tile outputs.
    filter_bank(double samp_rate,
                const std::vector<double>& freqs,
                const stage& low_pass,
                std::size_t bins,
                std::size_t sample_size,
                std::size_t tile);

    //! Appends \p n samples from number \p first on to one line, or to two if they are
    //! I/Q. Only this knows their type.
    virtual void
    append(delay_line* lines, const void* in, std::size_t first, std::size_t n) = 0;

    const simd::loops* d_loops = &simd::current();

private:
    static constexpr std::size_t batch = max_lanes; // frames

    struct carrier {
        turns wanted = 0; // the step for each input sample, once all changes are due
        turns step = 0;
        turns phase = 0; // of the mixer
        turns lead = 0;  // of the bin over its leaf
    };

    void apply(std::size_t index, const retuning& change);
    void add_frames(std::size_t waiting, std::size_t n, upcoming input);

    double d_samp_rate;
    std::size_t d_sample_size;
    bool d_real;
    std::size_t d_hop;
    std::size_t d_bins;
    std::size_t d_centre;    // the lag of the middle tap
    std::size_t d_reach = 0; // and of the first of d_taps
    aligned_vector<float> d_taps;
    std::size_t d_imaginary_taps = 0; // where that part's taps begin
    std::vector<simd::bank_node> d_nodes;
    simd::bank_layout d_layout{};
    std::vector<delay_line> d_lines;
    aligned_vector<float> d_frames;

    std::vector<carrier> d_carriers;
    std::vector<simd::bin_pick> d_picks;  // by channel
    std::vector<simd::bin_pick> d_sorted; // by leaf; empty if one has changed
    std::size_t d_pitch;                  // of the channels' planes
    aligned_vector<float> d_picked;
    oscillator d_mixer;
    pending<std::map<std::size_t, retuning>> d_changes;
    std::uint64_t d_position = 0;
    std::size_t d_due = 0;
};

template <class In>
class filter_bank_of final : public filter_bank
{
public:
    filter_bank_of(double samp_rate,
                   const std::vector<double>& freqs,
                   const stage& low_pass,
                   std::size_t bins,
                   std::size_t tile)
        : filter_bank(samp_rate, freqs, low_pass, bins, sizeof(In), tile)
    {
    }

private:
    static constexpr bool iq = std::is_same_v<In, complex>;

    void
    append(delay_line* lines, const void* in, std::size_t first, std::size_t n) override
    {
        const In* samples = static_cast<const In*>(in) + first;
        if constexpr (iq) {
            d_loops->f32.split(reinterpret_cast<const float*>(samples),
                               lines[0].inlet(n),
                               lines[1].inlet(n),
                               n);
            lines[0].commit(n);
            lines[1].commit(n);
        } else {
            lines->push(samples, n);
        }
    }
};

} // namespace gr::hilbert::kernel
