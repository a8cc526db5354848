// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/impulses/predictor.h"

#include <optional>

namespace gr::hilbert::kernel {

/*!
 * Keeps the prediction error of the two newest spans of a stream, and finds where in the
 * older one it stands out.
 *
 * The noise level at a sample is the lower quartile of the error over one span before it,
 * or over one span after it if that is greater. So impulses do not raise the level, and a
 * station that has just begun does.
 */
class error_watch
{
public:
    struct peak {
        std::size_t at; //!< in the older span
        float level;
    };

    explicit error_watch(std::size_t span);

    //! Takes the next span, which starts at \p samples.
    void advance(const predictor& model, const complex* samples);

    //! Measures both spans again, for a predictor that has changed.
    void repeat(const predictor& model, const complex* newer_samples);

    void reset();

    //! The newer span's lower quartile, and its quietest probe.
    float newer_level() const { return quartile(2 * probes); }
    float newer_least() const { return d_newer.least; }

    //! Whether the newest `segment` errors are free of peaks.
    bool ends_calmly() const;

    //! The first error from \p first to \p end that is over \p ratio times the level.
    std::optional<peak> find(std::size_t first, std::size_t end, float ratio) const;

private:
    static constexpr std::size_t probes = 16; //!< in each span

    struct errors {
        aligned_vector<float> powers;
        float greatest = 0;
        float least = 0; //!< of the probes
    };

    void
    measure(const predictor& model, const complex* samples, errors& to, float* means);
    float quartile(std::size_t first_probe) const;

    const simd::impulse_loops* d_loops = &simd::current().impulses;
    std::size_t d_span;
    errors d_older;
    errors d_newer;
    std::array<float, 3 * probes> d_means{}; // from the span before the older one on
};

} // namespace gr::hilbert::kernel
