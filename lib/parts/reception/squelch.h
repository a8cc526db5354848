// SPDX-License-Identifier: GPL-3.0-or-later
// Watching a channel. This is all that is done for one that sleeps.
#pragma once

#include "parts/reception/noise_floor.h"

namespace gr::hilbert::kernel {

//! The channel's mean power over 13 periods, and over the last few slices.
class power_meter
{
public:
    static constexpr std::size_t periods = 13;
    static constexpr std::size_t most_recent = 8;

    void add(float power, std::size_t period);

    //! With silence in place of what came before the start.
    float over_window(float per_slice) const { return (d_sum + d_part) * per_slice; }

    //! Over the time since the start, if that is shorter.
    float mean() const
    {
        return d_counted > 0 ? (d_sum + d_part) / static_cast<float>(d_counted) : 0;
    }

    float recent(std::size_t slices) const;

private:
    float d_sum = 0;
    float d_part = 0;
    std::uint32_t d_counted = 0; // slices in both
    std::uint32_t d_in_part = 0;
    std::uint32_t d_next_part = 0;
    std::uint32_t d_slices = 0; // it may wrap
    std::array<float, most_recent> d_recent{};
    std::array<float, periods> d_parts{};
};

//! The user's settings. Powers are linear, and times in slices.
struct squelch_thresholds {
    squelch_thresholds(const reception& asked, const slicing& slices);

    bool enabled;
    float level = 0;    //!< the power that opens it
    float snr_open = 0; //!< over the noise
    float snr_shut = 0;
    std::size_t hang;
};

//! What follows from the mode and the bandwidth.
struct squelch_rules {
    squelch_rules(const reception& asked,
                  const slicing& slices,
                  std::size_t filters_tail);

    bool has_carrier;
    bool is_am;
    bool ducks_noise;   //!< also without a squelch
    std::size_t period; //!< of the meter
    std::size_t window;
    float per_slice;    //!< the reciprocal of that
    std::size_t recent; //!< slices whose power is known to about 1.5 dB
    std::size_t tail;   //!< for which a channel stays awake after its gate was open
};

//! The gate's positions. Ducked, a channel is 20 dB down.
constexpr float gate_shut = 0;
constexpr float gate_ducked = 0.2F;
constexpr float gate_open = 1;

//! What the squelch makes of one slice.
struct verdict {
    float gate;
    std::uint32_t awake_for; //!< this slice and so many less one after it; 0 if asleep
    bool squelched;          //!< a squelch is set
    bool spoiled;            //!< by a sample that is not finite
    bool settling;           //!< the filters hold a start, a jump or a bad sample
    bool signal;             //!< something stands above the noise
    bool arrived;            //!< a transmission has just begun
    bool collapsed;          //!< a carrier has just gone
};

/*!
 * The squelch compares the power over 40 ms with its thresholds, with 3 dB of hysteresis.
 * That alone would let 40 ms of noise through when a transmission ends. But a carrier is
 * steady, so its collapse is seen within two slices. The meter is then out of date, and
 * until it has caught up the last few slices decide.
 */
class squelch
{
public:
    //! \p muted shuts the gate, whatever the power.
    verdict next(float power,
                 bool settling,
                 bool muted,
                 const squelch_rules& rules,
                 const squelch_thresholds& set);

    //! The channel is now another one.
    void forget_station();

    float power() const { return d_meter.mean(); }

    noise_floor floor;

private:
    bool has_collapsed(float power, float slow, float fast, const squelch_rules& rules);

    power_meter d_meter;
    bool d_signal = false;
    bool d_wanted = false; // the thresholds are met
    bool d_heard = false;  // in the last slice
    bool d_fallen = false; // the last slice looked like a collapse
    std::uint32_t d_outdated = 0;
    std::uint32_t d_hang_left = 0;
    std::uint32_t d_awake_for = 0;
    std::uint32_t d_in_trough = 0;
    std::uint32_t d_since_trough = 0;
};

} // namespace gr::hilbert::kernel
