// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/impulses/predictor.h"

namespace gr::hilbert::kernel {

/*!
 * Finds which samples a disturbance has hit, and how hard.
 *
 * The forward prediction error rings on after an impulse, and the backward one before it.
 * The lesser of the two is large only on the impulse, and nowhere on a station that is
 * switched on or off. Smoothed, that is the envelope. A hit is a run of samples where the
 * envelope is well above the noise, and in which one passes the threshold. Hits less than
 * the predictor's order apart disturb each other, and so share an outline.
 */
class outline
{
public:
    explicit outline(std::size_t span);

    //! Traces the hits about x[\p peak]. The length is 0 if there are none, or the first
    //! is too long. It reads from `order` samples before \p x to one span after it, and
    //! returns how many it has dealt with.
    std::size_t trace(const predictor& model,
                      const complex* x,
                      std::size_t peak,
                      float level,
                      float threshold);

    // From the first hit to the end of the last, counted from x.
    std::size_t first() const { return d_first; }
    std::size_t end() const { return d_end; }
    std::size_t length() const { return d_end - d_first; }

    float level() const { return d_level; }

    //! Whether more hits follow closely, for which there was no room.
    bool is_cut() const { return d_is_cut; }

    //! The envelope's power from first() on. It is zero between hits.
    const float* envelope() const { return d_envelope.data() + d_first; }

    //! The forward error's energy on the outline, and while it rings.
    double error() const;

    //! The lesser error's energy on the outline.
    double overlap() const;

    //! The energy that one of the errors has anyway, in the samples where it may ring.
    double error_after() const;

private:
    void extend(const predictor& model, const complex* x);

    std::size_t d_room;
    std::vector<float> d_forward;
    std::vector<float> d_backward;
    std::vector<float> d_lesser; // after some zeros, for the smoothing
    std::vector<float> d_envelope;
    std::size_t d_measured = 0;
    std::size_t d_smoothed = 0;
    std::size_t d_first = 0;
    std::size_t d_end = 0;
    float d_level = 0;
    bool d_is_cut = false;
};

} // namespace gr::hilbert::kernel
