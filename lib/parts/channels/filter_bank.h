// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/oscillator.h"
#include "parts/channels/front_end.h"
#include "parts/common/stream.h"

#include <gnuradio/hilbert/types.h>

namespace gr::hilbert::kernel {

//! For a transform to the roots of x^size - c. The angle of c is \p first, in turns.
std::vector<simd::bank_node> transform_nodes(std::size_t size, double first);

std::size_t bit_reversed(std::size_t index, std::size_t count);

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
class filter_bank final : public front_end
{
public:
    //! Writes \p n samples from number \p first on as floats: to one plane, or to two if
    //! they are I/Q. Only this knows their type.
    using reader = void (*)(const simd::loops& loops,
                            const void* in,
                            std::size_t first,
                            std::size_t n,
                            simd::outlets to);

    //! A push gives at most \p tile outputs.
    filter_bank(double samp_rate,
                std::size_t channels,
                const stage& low_pass,
                std::size_t bins,
                reader read,
                std::size_t sample_size,
                std::size_t tile);

    std::size_t width() const override { return d_width; }
    std::size_t admit(std::size_t n) override;
    std::size_t
    push(const void* in, std::size_t first, std::size_t n, workers& threads) override;
    planes group(std::size_t index, scratch& memory) override;
    void skip(std::size_t /*index*/, scratch& /*memory*/) override {}
    void retune(std::size_t channel, double freq, std::uint64_t position) override;
    void reset(const std::vector<double>& freqs) override;

private:
    //! From one frame on, a mixer's phase is phase + step * (the frame's number).
    struct mixing {
        std::uint64_t from;
        turns phase;
        turns step;
    };

    struct carrier {
        turns step = 0; // for each input sample, once all changes are due
        std::size_t bin = 0;
        std::vector<mixing> mixings; // the present one, and those to come
    };

    //! What a thread needs to make frames.
    struct station {
        std::array<aligned_vector<float>, 2>
            lines;          // rows of a hop, after d_past of the past
        std::size_t filled; // samples in each
        aligned_vector<float> frames;
    };

    std::size_t bin_for(turns step) const;
    turns lead_of(std::size_t bin) const;
    void pick(std::size_t channel, std::size_t bin);
    station make_station() const;
    void make_frames(station& own,
                     const void* in,
                     std::size_t first,
                     std::size_t from,
                     std::size_t to);
    void append(station& own, const void* in, std::size_t first, std::size_t n) const;
    void add_batch(station& own, std::size_t first, std::size_t n, upcoming input);
    planes mixed(std::size_t group, scratch& memory);

    const simd::loops* d_loops = &simd::current();
    double d_samp_rate;
    reader d_read;
    std::size_t d_sample_size;
    bool d_real;
    std::size_t d_hop;
    std::size_t d_bins;
    std::size_t d_width;
    std::size_t d_gap;   // after each row, or rows of 2^k samples would share cache sets
    std::size_t d_batch; // frames that are made together
    std::size_t d_past = 0;  // rows before its own that a frame needs
    std::size_t d_centre;    // the lag of the middle tap
    std::size_t d_reach = 0; // and of the first of d_taps
    aligned_vector<float> d_taps;
    std::vector<simd::bank_node> d_nodes;
    simd::bank_layout d_layout{};
    std::vector<station> d_stations; // the stream's own, and then one for each worker

    std::vector<carrier> d_carriers;
    std::vector<simd::bin_pick> d_picks;  // by channel
    std::vector<simd::bin_pick> d_sorted; // by leaf; empty if one has changed
    pending<std::map<std::size_t, std::size_t>> d_new_bins; // by channel
    std::size_t d_group_size;                               // in d_picked
    aligned_vector<float> d_picked; // by group, vector of frames, channel, and part
    plane<float> d_apart;           // with a width of 1, each channel's planes
    std::uint64_t d_position = 0;
    std::size_t d_due = 0;
};

template <class In>
void read_for_bank(const simd::loops& loops,
                   const void* in,
                   std::size_t first,
                   std::size_t n,
                   simd::outlets to)
{
    const In* samples = static_cast<const In*>(in) + first;
    if constexpr (std::is_same_v<In, complex>) {
        loops.f32.split(reinterpret_cast<const float*>(samples), to[0], to[1], n);
    } else {
        loops.input<In>().widen(samples, to[0], n);
    }
}

} // namespace gr::hilbert::kernel
