// SPDX-License-Identifier: GPL-3.0-or-later
// The slow parts of a receiver. Each takes one step for a block of about a millisecond.
#pragma once

#include "simd/radio_loops.h"

#include <gnuradio/hilbert/types.h>

#include <algorithm>
#include <optional>

namespace gr::hilbert::kernel {

//! The steps of a receiver's control, in samples at its detector's rate.
struct cadence {
    explicit cadence(double detector_rate);

    //! The blocks in so many seconds: one at least.
    std::size_t blocks(double seconds) const;

    double rate;
    std::size_t block;
    double block_rate;
    std::size_t lookahead; //!< blocks by which the gain sees ahead of the audio
};

/*!
 * The mean of a signal: AM's carrier, or PM's mistuning. Three poles keep the modulation
 * out of it. They begin fast and slow down, so it is soon right after a start.
 */
class mean_tracker
{
public:
    mean_tracker(const cadence& steps, double corner_hz);

    //! Returns the mean at the start of this block.
    float next(const simd::summary& block);

    float value() const { return static_cast<float>(d_poles.back()); }

    //! Takes the next block at its word.
    void restart() { d_age = 0; }

    //! Follows within about 10 ms.
    void hurry() { d_age = std::min(d_age, d_hurried); }

private:
    double d_slowest;
    double d_hurried;
    double d_age = 0;
    float d_late = 0;
    std::array<double, 3> d_poles{};
};

//! An envelope's recent peak: it rises at once, holds for a while, and then falls
//! steadily.
class peak_holder
{
public:
    peak_holder(const cadence& steps, agc_speed speed);

    float next(float peak);
    float value() const { return d_held; }
    void restart(float held = 0);

private:
    std::size_t d_hang;
    float d_decay;
    float d_held = 0;
    std::size_t d_hang_left = 0;
};

//! Measures a channel's power over 40 ms, and opens and shuts a gate by it.
class squelch
{
public:
    explicit squelch(const cadence& steps, bool open);

    //! Takes a block's power, and returns the gain for a block.
    simd::slope next(float power, std::optional<double> threshold);

    double level_db() const;

private:
    std::size_t d_period; // blocks in a part
    std::array<float, 13> d_parts{};
    std::uint64_t d_blocks = 0;
    double d_part = 0;
    double d_power = 0;
    bool d_open;
    std::size_t d_opening; // 0 to 2*d_period
};

} // namespace gr::hilbert::kernel
