// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/balance/imbalance_fit.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace gr::hilbert::kernel {
namespace {

using panel = std::vector<witness>;

constexpr double largest_log_gain = largest_imbalance.gain_db * nepers_per_db;

// A witness that misses by more than this, and than its noise allows, is something else.
constexpr double tolerance = 0.05;

// The search tries skews this far apart, on this many of the surest witnesses.
constexpr double skew_step = 0.05;
constexpr std::size_t searched = 12;

// Until the windows allow for a large skew, each witness may miss by this much more.
constexpr double misalignment = 0.002;

// The skew moves if it is known to this many samples, or if that lowers the cost so much.
constexpr double known_skew = 0.003;
constexpr double telling = 12;

// Peaks this close, in radians per sample, may well belong to one signal.
constexpr double neighbouring = 0.2;

struct model {
    double log_gain;
    double sine; // of the phase
    double skew;
};

struct solution {
    model at;
    double cost;
    double skew_variance;
};

struct ballot {
    panel backers;
    panel dissenters;
    double saving = 0; // the most chi-squared that any one backer saves
};

model model_of(const iq_imbalance& error)
{
    return { error.gain_db * nepers_per_db, std::sin(error.phase), error.skew };
}

double square(double x) { return x * x; }

double largest_miss(const witness& w) { return square(tolerance) + 25 * w.variance; }

std::complex<double> aligned(const witness& w, double skew)
{
    return skew == 0 ? w.correlation : w.correlation * std::polar(1.0, w.omega * skew);
}

double squared_miss(const witness& w, const model& m, std::complex<double> correlation)
{
    return square(w.log_gain - m.log_gain) + square(correlation.real() - m.sine);
}

double squared_miss(const witness& w, const model& m)
{
    return squared_miss(w, m, aligned(w, m.skew));
}

//! Cauchy's loss, cut off. Of models that fit alike, the smallest costs least.
double cost_of(const panel& witnesses, const model& m)
{
    double cost = square(m.skew) / 2 + 4 * square(m.sine);
    for (const witness& w : witnesses) {
        const double miss = std::min(squared_miss(w, m), largest_miss(w));
        cost += 3 * std::log(1 + miss / (3 * w.variance));
    }
    return cost;
}

//! Reweighted least squares. The misses that it forgives start at \p slack and shrink.
solution refine(const panel& witnesses, model m, double slack, bool with_skew)
{
    const double largest_sine = std::sin(largest_imbalance.phase);
    double skew_variance = INFINITY;
    for (int round = 0; round < (slack > 0 ? 6 : 3); ++round, slack /= 4) {
        double total = 0;
        double gain = 0;
        double sine = 0;
        double slope = 0; // of the sine against the skew
        double slope_squared = 0;
        double slope_sine = 0;
        for (const witness& w : witnesses) {
            const std::complex<double> c = aligned(w, m.skew);
            const double miss = squared_miss(w, m, c);
            if (miss < largest_miss(w) + 9 * square(slack)) {
                const double weight = 1 / (w.variance + square(slack) + miss / 3);
                const double rise = -w.omega * c.imag();
                total += weight;
                gain += weight * w.log_gain;
                sine += weight * c.real();
                slope += weight * rise;
                slope_squared += weight * rise * rise;
                slope_sine += weight * rise * c.real();
            }
        }
        if (total == 0) {
            break;
        }
        // The 1 keeps the step short where all witnesses are at one frequency.
        skew_variance = 1 / (1 + std::max(slope_squared - slope * slope / total, 0.0));
        const double step =
            with_skew ? (slope * sine / total - slope_sine) * skew_variance : 0;
        m = { std::clamp(gain / total, -largest_log_gain, largest_log_gain),
              std::clamp((sine + slope * step) / total, -largest_sine, largest_sine),
              std::clamp(
                  m.skew + step, -largest_imbalance.skew, largest_imbalance.skew) };
    }
    return { m, cost_of(witnesses, m), skew_variance };
}

//! At one skew, the model of the witness with whom the others agree best.
solution consensus(const panel& witnesses, double skew, double slack)
{
    std::vector<double> sines(witnesses.size());
    std::transform(witnesses.begin(),
                   witnesses.end(),
                   sines.begin(),
                   [=](const witness& w) { return aligned(w, skew).real(); });
    const double largest_sine = std::sin(largest_imbalance.phase);
    solution best{ {}, INFINITY, INFINITY };
    for (std::size_t i = 0; i < sines.size(); ++i) {
        const model m{ witnesses[i].log_gain,
                       std::clamp(sines[i], -largest_sine, largest_sine),
                       skew };
        double cost = square(m.sine) / 4;
        for (std::size_t k = 0; k < sines.size(); ++k) {
            const double miss = squared_miss(witnesses[k], m, sines[k]);
            cost += miss / (miss + square(slack) + 4 * witnesses[k].variance);
        }
        best = cost < best.cost ? solution{ m, cost, INFINITY } : best;
    }
    return best;
}

solution cheaper(const solution& a, const solution& b) { return b.cost < a.cost ? b : a; }

//! The skew turns each correlation by up to a whole cycle, so the cost has many valleys.
model search(const panel& witnesses)
{
    constexpr double slack = M_PI * skew_step / 2;
    const auto steps = static_cast<int>(largest_imbalance.skew / skew_step);
    std::vector<solution> rough;
    for (int i = -steps; i <= steps; ++i) {
        rough.push_back(consensus(witnesses, i * skew_step, slack));
    }
    solution best{ {}, INFINITY, INFINITY };
    for (std::size_t i = 0; i < rough.size(); ++i) {
        if ((i == 0 || rough[i].cost <= rough[i - 1].cost) &&
            (i + 1 == rough.size() || rough[i].cost < rough[i + 1].cost)) {
            best = cheaper(best, refine(witnesses, rough[i].at, slack, true));
        }
    }
    return best.at;
}

//! Whether any imbalance could look like this. Hum and AM on 0 Hz mostly cannot.
bool plausible(const witness& seen)
{
    // Where I and Q are one signal but for a factor, the correlation is real.
    const double noise = 4 * std::sqrt(seen.variance);
    const double turn = std::abs(std::abs(std::arg(seen.correlation)) - M_PI / 2);
    return std::abs(seen.log_gain) < largest_log_gain &&
           std::abs(seen.correlation.imag()) > 0.01 + noise &&
           turn < largest_imbalance.phase + seen.omega * largest_imbalance.skew;
}

//! What most of the witnesses agree on, ignoring the rest.
model best_model(panel witnesses, const model& now)
{
    solution fixed = refine(witnesses, now, 0, false);
    solution free = refine(witnesses, now, 0, true);

    const auto surest = witnesses.begin() +
                        static_cast<std::ptrdiff_t>(std::min(searched, witnesses.size()));
    std::partial_sort(witnesses.begin(), surest, witnesses.end(), [](auto& a, auto& b) {
        return a.variance < b.variance;
    });
    panel few(witnesses.begin(), surest);
    const auto unexplained = [&](const witness& w) {
        return squared_miss(w, free.at) > 1e-6 + 25 * w.variance;
    };
    if (std::any_of(few.begin(), few.end(), unexplained)) {
        const model start = consensus(few, now.skew, tolerance).at;
        fixed = cheaper(fixed, refine(witnesses, start, tolerance, false));
        free = cheaper(free, refine(witnesses, fixed.at, tolerance, true));
        for (witness& w : few) {
            w.variance += square(misalignment);
        }
        free = cheaper(free, refine(witnesses, search(few), tolerance / 16, true));
    }
    const double saved = fixed.cost - free.cost;
    const bool skew_shows =
        saved > telling || (saved > 0 && free.skew_variance < square(known_skew));
    return skew_shows ? free.at : fixed.at;
}

//! No hardware follows a model exactly, so a witness backs one that lowers its image by
//! 10 dB, as well as one that it misses only by chance.
ballot poll(const panel& witnesses, const model& m, const model& now)
{
    ballot votes;
    for (const witness& w : witnesses) {
        const double miss = squared_miss(w, m);
        const double before = squared_miss(w, now);
        const double forgiven =
            std::min(std::max(before, squared_miss(w, {})) / 10, square(tolerance));
        if (miss < 12 * w.variance + forgiven) {
            votes.backers.push_back(w);
            votes.saving = std::max(votes.saving, (before - miss) / w.variance);
        } else {
            votes.dissenters.push_back(w);
        }
    }
    return votes;
}

//! Whether a peak is at least 7.5 dB stronger than its mirror frequency, given a skew.
bool lopsided(const witness& w, double skew = 0)
{
    return std::abs(aligned(w, skew).imag()) > 0.7 * std::cosh(w.log_gain);
}

//! Hum, and signals that are alike on both sides of 0 Hz, say nothing against a station.
//! They abstain, unless there is a sign that a backer is part of them.
bool peaks_agree(const ballot& votes, const model& m)
{
    std::size_t against = 0;
    std::size_t neighbours = 0;
    for (const witness& w : votes.dissenters) {
        bool sidebands = false; // with the ratio of Q to I that a two-sided backer has
        bool close = false;     // to a backer that is not far stronger
        for (const witness& backer : votes.backers) {
            const double chance = 9 * (backer.variance + w.variance);
            sidebands |=
                square(backer.log_gain - w.log_gain) < square(tolerance / 2) + chance &&
                !lopsided(backer);
            close |= std::abs(backer.omega - w.omega) < neighbouring && w.omega > 0 &&
                     backer.power < 10 * w.power;
        }
        // A station may have one such neighbour by chance.
        if (sidebands || (lopsided(w) && lopsided(w, m.skew)) ||
            (close && ++neighbours > 1)) {
            ++against;
        }
    }
    return votes.backers.size() > 2 * against;
}

//! A fit that lies against a limit holds still only because it can go no further.
bool bands_agree(const ballot& votes, const model& m)
{
    return votes.backers.size() > 4 * votes.dissenters.size() &&
           std::abs(m.log_gain) < largest_log_gain &&
           std::abs(m.sine) < std::sin(largest_imbalance.phase);
}

imbalance_fit put_to_vote(const panel& witnesses,
                          const model& best,
                          const model& now,
                          bool (*agree)(const ballot&, const model&))
{
    const ballot votes = poll(witnesses, best, now);
    const ballot for_none = poll(witnesses, {}, now);
    imbalance_fit fit{};
    fit.best = { best.log_gain / nepers_per_db, std::asin(best.sine), best.skew };
    fit.agreed = agree(votes, best);
    fit.unanimous = votes.dissenters.empty();
    fit.improvement = cost_of(witnesses, now) - cost_of(witnesses, best);
    fit.saving = votes.saving;
    fit.retraction = agree(for_none, {}) ? for_none.saving : 0;
    for (const witness& w : votes.backers) {
        ++fit.backers;
        fit.certainty += 1 / w.variance;
        fit.scatter += squared_miss(w, best) / w.variance - 2;
    }
    return fit;
}

} // namespace

imbalance_fit fit_peaks(const panel& peaks, const iq_imbalance& present)
{
    const model now = model_of(present);
    panel heard;
    std::copy_if(peaks.begin(), peaks.end(), std::back_inserter(heard), plausible);
    if (heard.empty()) {
        return {};
    }
    model best = best_model(heard, now);
    // Several skews may suit the backers, and the dissenters must not choose among them.
    if (std::abs(best.skew - now.skew) > skew_step) {
        const ballot votes = poll(heard, best, now);
        if (!votes.dissenters.empty() && !votes.backers.empty()) {
            best = best_model(votes.backers, now);
        }
    }
    return put_to_vote(peaks, best, now, peaks_agree);
}

imbalance_fit fit_bands(const panel& bands, const iq_imbalance& present)
{
    const model now = model_of(present);
    const model start = consensus(bands, now.skew, tolerance).at;
    return put_to_vote(
        bands, refine(bands, start, tolerance, false).at, now, bands_agree);
}

} // namespace gr::hilbert::kernel
