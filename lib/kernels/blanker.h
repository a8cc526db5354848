// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/stream.h"
#include "parts/impulses/error_watch.h"
#include "parts/impulses/repairer.h"

namespace gr::hilbert::kernel {

/*!
 * A delay line in which impulses are repaired.
 *
 * A linear predictor cancels the stations, and an impulse is a short peak in its error.
 * The stream is taken a span at a time, which is a few milliseconds. Each span is
 * searched once the next has come, so that the whole of an impulse and what follows it
 * are known.
 */
class blanker : public stream<complex, complex>
{
public:
    blanker(double samp_rate, double threshold_db);

    std::size_t process(const complex* in, std::size_t n, complex* out);
    void reset();
    std::size_t delay() const { return 2 * d_span + lead; }

    void set_threshold_db(double threshold_db);
    double threshold_db() const { return d_threshold_db; }

    //! Of the samples of about the last second.
    double repaired_share() const { return d_searched > 0 ? d_repaired / d_searched : 0; }

private:
    //! How long before the first peak in the error an impulse may begin.
    static constexpr std::size_t lead = 32;

    void watch(const complex* newer);
    void search(complex* older, std::uint64_t position);
    std::size_t treat(complex* older, std::uint64_t position, error_watch::peak peak);

    std::size_t d_span;
    double d_share_kept; // from one span to the next
    double d_threshold_db = 0;
    float d_ratio = 0;       // the threshold at the samples that are being searched
    pending<float> d_ratios; // and at later ones

    aligned_vector<complex> d_samples; // slides back when full
    std::size_t d_end = 0;
    predictor d_predictor;
    error_watch d_watch;
    outline d_outline;
    repairer d_repairer;

    float d_learnt_level = 0;    // the error's, after the newest samples were last learnt
    std::size_t d_unlearnt = 0;  // the samples since any were learnt
    std::ptrdiff_t d_resume = 0; // where the search goes on, from the older span's start
    std::ptrdiff_t d_settled = 0; // where the last repair ended, likewise
    int d_keying_spans = 0; // for which the last peak that was no impulse still counts
    double d_repaired = 0;
    double d_searched = 0;
};

} // namespace gr::hilbert::kernel
