// SPDX-License-Identifier: GPL-3.0-or-later
// A receiver's automatic gain control. Each part takes one step for a slice.
#pragma once

#include "parts/reception/reception.h"
#include "simd/radio_loops.h"

namespace gr::hilbert::kernel {

//! What the AGCs of all channels go by. Times are in slices, and factors for one slice.
struct agc_rules {
    agc_rules(const reception& asked, const slicing& slices);

    std::size_t hang;
    float recovery;
    float quick_recovery;
    float retreat;         //!< on an empty channel
    float longest_crash;   //!< of static
    std::size_t pause;     //!< that ends a transmission
    std::size_t onset;     //!< of the next, in which the gain finds it
    double mean_share;     //!< of a new slice in the mean
    double hurried_age;    //!< of a mean that follows within about 10 ms
    std::size_t fade_wait; //!< before a carrier that has faded is followed down
};

/*!
 * The level that the gain brings to 0.5. It rises at once with the envelope's peak, hangs
 * for a while, and then recovers steadily.
 *
 * A peak of more than twice the level may be a crash of static. It turns the gain down
 * only while it lasts, unless that is too long for a crash. On an empty channel the level
 * stays far above the noise, and after a pause it drops at once onto a weak reply.
 */
class agc
{
public:
    //! \p noise is the RMS of the channel's, and \p signal says whether there is more.
    float next(float peak, float noise, bool signal, const agc_rules& rules);

    float held() const { return d_held; }
    bool in_crash() const { return d_in_crash; }

    //! Whether the last crash ended as one, and did not become the new level.
    bool crash_passed() const { return d_crash_passed; }

    void restart(float held = 0)
    {
        *this = {};
        d_held = held;
    }

private:
    static constexpr std::size_t since_start = SIZE_MAX / 2;

    void hold(float peak, const agc_rules& rules);

    float d_held = 0;
    float d_quick = 0; // the recent peak, which does not hang
    float d_onset_peak = 0;
    float d_crashing = 0; // slices above the level; the count leaks away
    bool d_in_crash = false;
    bool d_crash_passed = false;
    std::size_t d_hang_left = 0;
    std::size_t d_heard = 0;           // slices of signal in a row
    std::size_t d_empty = since_start; // slices without, since the last transmission
};

/*!
 * The mean of a signal: AM's carrier, or FM's and PM's mistuning. Three poles keep the
 * modulation out of it. They begin fast and slow down, so it is soon right after a start.
 */
class mean_tracker
{
public:
    //! Returns the mean at the start of this slice.
    float next(const simd::summary& slice, const agc_rules& rules);

    float value() const { return static_cast<float>(d_poles.back()); }
    float age() const { return static_cast<float>(d_age); } //!< in slices

    //! The next slice's mean becomes the value.
    void restart() { d_age = 0; }
    void hurry(const agc_rules& rules) { d_age = std::min(d_age, rules.hurried_age); }

private:
    double d_age = 0;
    float d_late = 0;
    std::array<double, 3> d_poles{};
};

} // namespace gr::hilbert::kernel
