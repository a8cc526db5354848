// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/carrier/phase_loop.h"
#include "parts/common/scratch.h"
#include "parts/reception/reception.h"

namespace gr::hilbert::kernel {

/*!
 * Turns AM so that its carrier is real. Until the loop has locked, and whenever it cannot
 * be trusted, the envelope is the better guess, and takes the place of the real part.
 *
 * The loop is shown the channel as it would be if the dial had not moved, and so stays
 * locked while it does.
 */
class synchronous_detector
{
public:
    explicit synchronous_detector(const slicing& slices);

    //! One slice. \p envelope becomes the real part. \p drift is how many Hz the dial has
    //! moved by each sample, or null if it has not.
    void detect(
        planes z, const float* drift, float* envelope, float* imaginary, scratch& memory);

    //! Another carrier may have come. The loop needs a while to find out.
    void distrust() { d_distrust = d_slices.count(0.3); }
    void trust() { d_distrust = 0; }

private:
    loop_settings settings() const;

    const simd::loops* d_loops = &simd::current();
    slicing d_slices;
    phase_loop d_loop;
    double d_drift = 0; // where the loop's range is
    turns d_turned = 0; // by the drift so far
    std::size_t d_distrust = 0;
    std::size_t d_faded = 0; // slices along the fade from the envelope
};

/*!
 * Finds the sideband that is jammed. The wanted signal is all in the real part, and each
 * sideband's interference is also in the Hilbert transform of the imaginary part: with
 * one sign for the upper and the other for the lower. So the two correlate.
 */
class sideband_chooser
{
public:
    //! Takes a slice. Returns 1 for the upper sideband, -1 for the lower and 0 for both;
    //! it goes from one to another in steps.
    float next(const float* real, const float* transformed, const slicing& slices);

    float value() const { return d_value; }

private:
    double d_real = 0;
    double d_transformed = 0;
    double d_cross = 0;
    float d_choice = 0;
    float d_value = 0;
};

} // namespace gr::hilbert::kernel
