// SPDX-License-Identifier: GPL-3.0-or-later
// What the down- and the upconverter need to know of a plan.
#pragma once

#include "parts/common/check.h"
#include "parts/filters/fir.h"

namespace gr::hilbert::kernel {

struct plan_totals {
    std::size_t factor = 1;
    std::size_t delay = 0; //!< in samples at the fast rate
};

//! Throws if the plan cannot run.
inline plan_totals totals_of(const converter_plan& plan)
{
    plan_totals totals;
    for (const stage& s : plan.stages) {
        check_linear_phase("taps", s.taps, 1);
        require(s.factor >= 1 && s.factor <= max_factor / totals.factor,
                "a stage's factor is ",
                s.factor,
                "; give factors of 1 or more whose product is at most ",
                max_factor);
        totals.delay += s.taps.size() / 2 * totals.factor;
        totals.factor *= s.factor;
    }
    require(totals.delay % totals.factor == 0,
            "the plan's delay is ",
            totals.delay,
            "; pad its taps with zeros to reach a multiple of ",
            totals.factor);
    return totals;
}

} // namespace gr::hilbert::kernel
