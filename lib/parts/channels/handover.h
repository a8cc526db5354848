// SPDX-License-Identifier: GPL-3.0-or-later
// Changing a channel's settings without a click.
#pragma once

#include "parts/filters/delay_line.h"

#include <functional>
#include <memory>
#include <optional>

namespace gr::hilbert::kernel {

//! One channel's filter, and whatever follows it, for one set of settings.
class voice
{
public:
    virtual ~voice() = default;

    //! Gives \p n outputs, from number \p now on, for twice as many samples.
    virtual planes process(planes z, std::size_t n, std::uint64_t now) = 0;

    //! The outputs that it must have given before they are right.
    virtual std::size_t warm_up() const = 0;
};

//! What all channels' handovers share. Lengths are in outputs.
struct fader {
    //! All times will be multiples of \p step, and calls at most \p longest_call long.
    fader(double rate, std::size_t step, std::size_t longest_call, std::size_t users);

    std::size_t rounded(std::size_t n) const { return round_up(n, quantum); }

    const simd::loops* loops = &simd::current();
    std::size_t channels;
    std::size_t quantum;
    std::size_t tile;
    std::size_t length;  //!< of a fade: 10 ms
    std::size_t history; //!< that each channel keeps
    plane<float> curve;  //!< rises from 0 to 1 over that length
    plane<float> zeros;
    plane<float> re;
    plane<float> im;
};

/*!
 * A new voice runs unheard beside the old one until it is warm, and then the two are
 * crossfaded. It is first fed the recent past, so with few channels it is warm at once.
 * Changes that come during a fade are gathered into the next.
 */
class handover
{
public:
    //! Makes a voice for the present settings. It is shown the one that it will replace.
    using maker = std::function<std::unique_ptr<voice>(const voice*)>;

    static constexpr std::uint64_t never = UINT64_MAX;

    //! Starts a stream with \p first, which may be none. It fades in at \p quiet, if
    //! given.
    handover(fader& shared,
             std::unique_ptr<voice> first,
             std::optional<std::uint64_t> quiet = {});

    //! Asks for a new voice.
    void replace();

    //! Fades out at \p now. What comes before output \p resume is of no use to any voice.
    void interrupt(std::uint64_t now, std::uint64_t resume);

    planes process(planes z, std::size_t n, std::uint64_t now, const maker& make);

    //! Calls \p visit with each voice that is running.
    template <class Visit>
    void each_voice(Visit visit)
    {
        for (voice* running : { d_current.get(), d_next.get() }) {
            if (running != nullptr) {
                visit(*running);
            }
        }
    }

private:
    void step(std::uint64_t now, const maker& make);
    void start_next(std::uint64_t now, const maker& make);
    void blend(planes z, std::size_t n, std::uint64_t now, float* re, float* im);
    planes heard(planes z, std::size_t n, std::uint64_t now);
    void remember(planes z, std::size_t n);

    fader* d_fader;
    std::unique_ptr<voice> d_current;
    std::unique_ptr<voice> d_next;
    std::uint64_t d_fade_at = never;  // to the next voice
    std::uint64_t d_mute_at = never;  // of both
    std::uint64_t d_start_at = never; // of the next voice
    std::uint64_t d_valid_from = 0;
    std::vector<delay_line> d_past; // two, or none
};

} // namespace gr::hilbert::kernel
