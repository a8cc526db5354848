// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/blanker.h"

#include "parts/common/check.h"
#include "parts/impulses/arithmetic.h"

#include <limits>

namespace gr::hilbert::kernel {
namespace {

//! At least 2.5 ms, within limits. The longest impulse is about three quarters of it.
std::size_t blanker_span(double samp_rate)
{
    std::size_t span = predictor::segment;
    while (span < 4096 && static_cast<double>(span) < 2.5e-3 * samp_rate) {
        span *= 2;
    }
    return span;
}

//! Noise that is weaker than an ADC's step shows as lone steps, which are no impulses.
//! Where most of the samples before \p x repeat, this is the power of the smallest step
//! near it. Elsewhere it is 0.
float quantising_step(const complex* x)
{
    constexpr std::ptrdiff_t reach = predictor::order;
    std::ptrdiff_t repeats = 0;
    for (std::ptrdiff_t i = -reach; i < 0; ++i) {
        repeats += x[i] == x[i - 1] ? 1 : 0;
    }
    if (repeats <= reach / 2) {
        return 0;
    }
    float least = std::numeric_limits<float>::max();
    for (std::ptrdiff_t i = -reach; i < reach; ++i) {
        const float step = power_of(x[i] - x[i - 1]);
        least = step > 0 ? std::min(least, step) : least;
    }
    return least;
}

} // namespace

blanker::blanker(double samp_rate, double threshold_db)
    : d_span(blanker_span(positive("samp_rate", samp_rate))),
      d_share_kept(std::exp(-static_cast<double>(d_span) / samp_rate)),
      d_samples(delay() + 8 * d_span),
      d_watch(d_span),
      d_outline(d_span),
      d_repairer(d_span, samp_rate)
{
    set_threshold_db(threshold_db);
    reset();
}

void blanker::reset()
{
    d_position = 0;
    d_end = delay();
    std::fill_n(d_samples.begin(), d_end, complex());
    d_predictor.reset();
    d_watch.reset();
    d_ratios.clear();
    set_threshold_db(d_threshold_db);
    d_learnt_level = 0;
    d_unlearnt = 0;
    d_resume = d_settled = 0;
    d_keying_spans = 0;
    d_repaired = d_searched = 0;
}

void blanker::set_threshold_db(double threshold_db)
{
    d_threshold_db = positive("threshold_db", threshold_db);
    d_ratios.at(d_position) =
        static_cast<float>(std::pow(10, std::min(threshold_db, 380.0) / 10));
}

std::size_t blanker::process(const complex* in, std::size_t n, complex* out)
{
    return in_tiles(n, d_span, [&](std::size_t first, std::size_t count) {
        const std::size_t missing = d_span - (d_position & (d_span - 1));
        count = std::min(count, missing);
        if (d_end == d_samples.size()) {
            std::copy_n(&d_samples[d_end - delay()], delay(), d_samples.data());
            d_end = delay();
        }
        complex* added = &d_samples[d_end];
        std::copy_n(in + first, count, added);
        d_end += count;
        if (count == missing) {
            complex* newer = added + count - d_span;
            watch(newer);
            if (d_position + count > d_span) {
                search(newer - d_span, d_position + count - 2 * d_span);
            }
        }
        std::copy_n(added - delay(), count, out + first);
        return count;
    });
}

//! The predictor learns from the newest samples when a station has come that it does not
//! cancel, and otherwise only now and then.
void blanker::watch(const complex* newer)
{
    constexpr std::size_t longest_unlearnt = 32768;
    d_watch.advance(d_predictor, newer);
    d_unlearnt += d_span;
    const bool has_risen = d_watch.newer_least() > 1.5F * d_learnt_level;
    if ((has_risen || d_unlearnt >= longest_unlearnt) && d_watch.ends_calmly()) {
        d_predictor.learn(newer + d_span);
        d_watch.repeat(d_predictor, newer);
        d_learnt_level = d_watch.newer_level();
        d_unlearnt = 0;
    }
    d_learnt_level = std::min(d_learnt_level, 3 * d_watch.newer_least());
}

void blanker::search(complex* older, std::uint64_t position)
{
    const auto set_ratio = [this](float ratio) { d_ratio = ratio; };
    if (position == 0 && d_unlearnt == 2 * d_span) {
        // With nothing learnt, stations that beat would pass for impulses.
        d_resume = predictor::segment + lead;
    }
    std::size_t repaired = 0;
    for (std::size_t end = 0; end < d_span;) {
        d_resume = std::max(d_resume, static_cast<std::ptrdiff_t>(end));
        end += d_ratios.until_next(position + end, d_span - end, set_ratio);
        while (const auto peak = d_watch.find(d_resume, end, d_ratio)) {
            repaired += treat(older, position, *peak);
        }
    }
    const auto span = static_cast<std::ptrdiff_t>(d_span);
    d_resume -= span;
    d_settled = std::max(d_settled - span, -span);
    d_keying_spans = std::max(d_keying_spans - 1, 0);
    d_repaired = d_share_kept * d_repaired + static_cast<double>(repaired);
    d_searched = d_share_kept * d_searched + static_cast<double>(d_span);
}

//! Returns the number of samples repaired.
std::size_t blanker::treat(complex* older, std::uint64_t position, error_watch::peak peak)
{
    const auto at = static_cast<std::ptrdiff_t>(peak.at);
    const std::ptrdiff_t start = std::max(at - std::ptrdiff_t{ lead }, d_settled);
    const float level = std::max(peak.level, quantising_step(older + at));
    complex* x = older + start;
    const auto trace = [&] {
        const std::size_t traced =
            d_outline.trace(d_predictor, x, at - start, level, d_ratio * level);
        d_resume = std::max(start + static_cast<std::ptrdiff_t>(traced), at + 1);
        return d_outline.length() > 0;
    };
    // Once in a span, the predictor learns from the repaired samples just before a peak.
    // Amid keying most peaks have no outline, and those are seldom worth that time.
    const bool may_wait = d_unlearnt == 0 || (d_keying_spans > 0 && d_unlearnt < 2048);
    if (!may_wait || (trace() && d_unlearnt > 0)) {
        d_predictor.learn(older + at - lead);
        d_unlearnt = 0;
        trace();
    }
    // The first samples of the stream have no past to be predicted from.
    const bool has_outline = d_outline.length() > 0 &&
                             position + start + d_outline.first() >= predictor::order;
    const std::size_t repaired =
        has_outline ? d_repairer.repair(d_predictor, d_outline, x, d_keying_spans > 0)
                    : 0;
    if (repaired > 0) {
        d_settled = start + static_cast<std::ptrdiff_t>(d_outline.end());
    } else {
        d_keying_spans = 16;
    }
    return repaired;
}

} // namespace gr::hilbert::kernel
