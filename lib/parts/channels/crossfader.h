// SPDX-License-Identifier: GPL-3.0-or-later
// Changing a group's settings without a click.
#pragma once

#include "parts/channels/group_filter.h"
#include "parts/filters/delay_line.h"

#include <functional>
#include <memory>

namespace gr::hilbert::kernel {

constexpr std::uint64_t never = UINT64_MAX;

//! A group's channel filter, and whatever follows it, for one set of settings. Time is
//! counted in outputs of the channel filter.
class back_end
{
public:
    virtual ~back_end() = default;

    //! Takes two rows for each of \p n outputs, from number \p now on. Audio has no
    //! imaginary plane.
    virtual planes
    process(planes z, std::size_t n, std::uint64_t now, scratch& memory) = 0;

    //! The time that it must have run before its output is right.
    virtual std::size_t warm_up() const = 0;
};

//! What all groups' crossfaders share.
struct fade_shape {
    //! All times will be multiples of \p step, and calls at most \p longest_call long. A
    //! back end gives a row for each \p decimated of the channel filter's.
    fade_shape(double rate,
               std::size_t step,
               std::size_t decimated,
               std::size_t longest_call,
               std::size_t group_width,
               std::size_t channels);

    std::size_t quantum;
    std::size_t decimation;
    std::size_t tile;
    std::size_t width;
    std::size_t length;       //!< of a fade: 10 ms
    std::size_t history;      //!< that each group keeps
    std::vector<float> curve; //!< rises from 0 to 1, with a value for each row given
};

/*!
 * A new back end runs unheard beside the old one until it is warm, and then the two are
 * crossfaded. It is first fed the recent past, so with few channels it is warm at once.
 * Changes that come during a fade are gathered into the next.
 */
class crossfader
{
public:
    //! Makes a back end for the present settings. It is shown the one that it replaces.
    using maker = std::function<std::unique_ptr<back_end>(const back_end&)>;

    crossfader(const fade_shape& shape, std::unique_ptr<back_end> first);

    //! Asks for a new back end.
    void replace() { d_outdated = true; }

    planes process(
        planes z, std::size_t n, std::uint64_t now, const maker& make, scratch& memory);

    const back_end& current() const { return *d_current; }

private:
    void start_next(std::uint64_t now, const maker& make, scratch& memory);
    void blend(float* old, const float* next, std::size_t n, std::uint64_t now) const;
    void remember(planes z, std::size_t n);

    const fade_shape* d_shape;
    std::unique_ptr<back_end> d_current;
    std::unique_ptr<back_end> d_next;
    std::uint64_t d_fade_at = never; // to the next
    bool d_outdated = false;
    std::vector<delay_line> d_past; // two, or none
};

} // namespace gr::hilbert::kernel
