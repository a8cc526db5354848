// SPDX-License-Identifier: GPL-3.0-or-later
// The noise in a channel, measured while a station may be there too.
#pragma once

#include "parts/common/scratch.h"
#include "parts/reception/reception.h"
#include "simd/loops.h"

namespace gr::hilbert::kernel {

/*!
 * How the noise is read from one frame of 64 samples of a channel. A carrier, a tone or
 * a voice leaves some bins of the frame's spectrum empty, so the lower quartile of those
 * in the pass band is noise. FM can fill them all, but then its envelope is steady, and
 * what unsteadiness is left is noise.
 */
struct noise_probe {
    static constexpr std::size_t points = 64;

    noise_probe(const low_pass_spec& channel, const slicing& slices);

    //! From a frame of rows, each a vector of real and one of imaginary parts, to the
    //! noise's power in each of \p count lanes. It overwrites the frame.
    void read(float* frame, std::size_t count, float* noise, scratch& memory) const;

    //! The time from the start of frame number \p index to that of the next. The first
    //! come quickly.
    std::size_t pause_after(std::size_t index) const;

    std::size_t stride; //!< between a frame's samples

private:
    const simd::loops* d_loops = &simd::current();
    std::size_t d_short_pause;
    std::size_t d_long_pause;
    std::array<float, points> d_window{};
    std::vector<std::size_t> d_bins; // the rows that lie in the pass band
    float d_scale = 0;               // from their quartile to the channel's noise
    std::vector<simd::bank_node> d_nodes;
};

//! The lower quartile of the last readings. It falls within half a second, and rises
//! within one and a half.
class noise_floor
{
public:
    void add(float reading);

    //! For a channel that is so many times as wide.
    void scale(float by);

    bool is_known() const { return d_count > 0; }

    //! Both are 0 until the floor is known.
    float power() const { return d_power; }
    float amplitude() const { return d_amplitude; }

private:
    void estimate();

    float d_power = 0;
    float d_amplitude = 0;
    std::size_t d_count = 0;
    std::array<float, 24> d_readings{};
};

} // namespace gr::hilbert::kernel
