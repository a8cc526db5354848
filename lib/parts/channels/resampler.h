// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/channels/group_filter.h"

namespace gr::hilbert::kernel {

/*!
 * Any exact ratio, for the I/Q of any number of groups. Output j is the input at
 *
 *     j*step - lag
 *
 * samples, counted in whole numbers so that it never drifts. Its taps are a line of a
 * table of fractional delays or, if the ratio has more phases than the table, a blend of
 * two lines. They are worked out once for all groups.
 */
class resampler
{
public:
    using state = aligned_vector<float>;

    //! In units of 1/`unit` of an input sample.
    struct timing {
        std::int64_t unit;
        std::int64_t step;
        std::int64_t lag;
    };

    /*!
     * \p pulse is the filter, sampled \p phases times in each of an even number of input
     * samples, with both ends. With none, samples only wait here until they are asked
     * for. Outputs may fall \p backlog input samples behind.
     */
    resampler(const std::vector<double>& pulse,
              std::size_t phases,
              const timing& times,
              std::size_t most_out,
              std::size_t backlog,
              std::size_t width);

    state blank() const { return state(2 * d_kept * d_width); }

    //! Prepares for the next \p inputs and \p outputs of each group.
    void advance(std::size_t inputs, std::size_t outputs);

    planes apply(state& past, planes z, scratch& memory) const;

    void reset();

private:
    const float* taps_for(std::int64_t fraction, std::size_t output);

    const simd::loops* d_loops = &simd::current();
    std::size_t d_width;
    std::size_t d_phases;
    std::size_t d_ahead; // samples that an output needs beyond its own
    std::size_t d_ntaps;
    std::size_t d_kept;
    timing d_times;
    aligned_vector<float> d_table;
    aligned_vector<float> d_blends;
    std::vector<simd::output_taps> d_plan;

    std::size_t d_inputs = 0;
    std::size_t d_outputs = 0;
    std::int64_t d_whole = 0; // the next output's place, from the next input
    std::int64_t d_fraction = 0;
};

} // namespace gr::hilbert::kernel
