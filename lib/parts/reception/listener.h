// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/reception/demodulator.h"

namespace gr::hilbert::kernel {

//! What the listeners of all groups share, for one set of settings.
struct listener_design {
    listener_design(const reception& asked,
                    const receiver_config& config,
                    std::size_t front_delay,
                    std::size_t group_width,
                    std::size_t tile);

    demodulator_design audio;
    std::size_t width;
    group_filter filter;
    noise_probe probe;
    squelch_rules watching;
    turns into_channel; //!< the step of the mixer before the filter
    turns into_audio;   //!< and of the product detector
};

//! What a channel keeps through all changes of its settings.
struct receiver_channel {
    dial tuning;
    std::uint64_t first_slice = 0;     //!< of the present tile
    std::vector<std::uint8_t> awake{}; //!< for each slice of that
};

/*!
 * A receiver's back end for one group:
 *
 *     channel filter -> squelch -> demodulator
 *
 * The filter and the measurements work on all the group's channels at once. Only those
 * that are awake are then taken out of their lanes and demodulated.
 */
class listener final : public back_end
{
public:
    //! For \p count channels from number \p first on. It takes over what \p old knows of
    //! their noise and their stations. \p thresholds outlive it, and may change.
    listener(std::shared_ptr<const listener_design> design,
             const squelch_thresholds& thresholds,
             receiver_channel* channels,
             std::size_t first,
             std::size_t count,
             const listener* old);

    planes process(planes z, std::size_t n, std::uint64_t now, scratch& memory) override;
    std::size_t warm_up() const override;

    const squelch& squelch_of(std::size_t lane) const { return d_lanes[lane].watch; }

private:
    struct lane_state {
        squelch watch;
        demodulator sound;
        std::uint64_t settled = 0; // the end of the last slice that was settling
    };

    //! The noise in one frame, for each lane.
    struct reading {
        std::size_t slice; // in which it was complete
        std::uint64_t from;
        std::array<float, max_lanes> noise;
    };

    planes mixed(planes z,
                 turns step,
                 std::uint64_t index,
                 std::size_t n,
                 bool real,
                 scratch& memory) const;
    planes take_apart(planes z, std::size_t n, std::uint64_t now, scratch& memory) const;
    std::size_t read_noise(
        planes z, std::size_t n, std::uint64_t now, reading* readings, scratch& memory);
    bool watch(std::size_t lane,
               const float* powers,
               const reading* readings,
               std::uint64_t now,
               std::size_t slices,
               verdict* verdicts,
               float* noise);

    const simd::loops* d_loops = &simd::current();
    std::shared_ptr<const listener_design> d_design;
    const squelch_thresholds* d_thresholds;
    receiver_channel* d_channels;
    group_filter::state d_past;
    std::vector<lane_state> d_lanes;
    std::uint64_t d_filled = never; // when the filters are, after the start

    aligned_vector<float> d_frame;
    std::uint64_t d_frame_at = never;
    std::size_t d_frame_points = 0;
    std::size_t d_frames = 0;
};

} // namespace gr::hilbert::kernel
