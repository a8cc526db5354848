// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/pll.h"

#include "parts/common/check.h"

namespace gr::hilbert::kernel {
namespace {

//! Throws if such a loop would be unstable or, for a \p real input, leave the band.
void check_loop(double samp_rate, const loop_settings& settings, bool real)
{
    const double nyquist = positive("samp_rate", samp_rate) / 2;
    const double centre = finite("center_freq", settings.center_freq);
    positive("damping", settings.damping);
    // The limit as the message prints it, perhaps rounded up, must pass too.
    require(settings.loop_bandwidth > 0 &&
                settings.loop_bandwidth <= samp_rate / 10 * (1 + 1e-9),
            "loop_bandwidth is ",
            settings.loop_bandwidth,
            " Hz; for a stable loop give more than 0 and at most samp_rate/10 = ",
            samp_rate / 10,
            " Hz");
    require(!real || (centre > 0 && centre < nyquist),
            "center_freq is ",
            centre,
            " Hz; give more than 0 and less than ",
            nyquist,
            " Hz");
    const double room = real ? std::min(centre, nyquist - centre) : nyquist;
    require(settings.max_offset > 0 && settings.max_offset < room,
            "max_offset is ",
            settings.max_offset,
            " Hz; around ",
            centre,
            " Hz give more than 0 and less than ",
            room,
            " Hz");
}

} // namespace

template <class In>
pll<In>::pll(double samp_rate, const loop_settings& settings, const pair_design& front)
    : d_samp_rate(samp_rate),
      d_input(front),
      d_loop(samp_rate),
      d_angles(d_input.tile()),
      d_magnitudes(d_input.tile())
{
    tune(settings);
}

template <class In>
void pll<In>::tune(const loop_settings& settings)
{
    check_loop(d_samp_rate, settings, std::is_same_v<In, float>);
    d_wanted = settings;
    if (this->d_position > 0) {
        d_changes.at(this->d_position + delay()) = settings;
    } else {
        reset();
    }
}

template <class In>
void pll<In>::reset()
{
    d_input.reset();
    d_changes.clear();
    this->d_position = 0;
    d_loop.restart(d_wanted, delay());
}

template <class In>
std::size_t
pll<In>::process(const In* in, std::size_t n, complex* out, float* error, float* freq)
{
    d_earlier_changes = d_loop.lock_changes();
    return this->in_tiles(n, d_input.tile(), [&](std::size_t first, std::size_t count) {
        count =
            d_changes.until_next(this->d_position, count, [&](const loop_settings& next) {
                d_loop.apply(next);
            });
        count = std::min<std::uint64_t>(count, d_loop.room());
        const planes z = d_input.take(in + first, count);
        d_loops->arctangents(z, d_angles.data(), count);
        d_loops->magnitudes(z, d_magnitudes.data(), count);
        d_loop.follow(d_angles.data(),
                      d_magnitudes.data(),
                      count,
                      error != nullptr ? error + first : nullptr,
                      freq != nullptr ? freq + first : nullptr);
        d_loops->phasors(d_angles.data(), out + first, count);
        return count;
    });
}

template class pll<float>;
template class pll<complex>;

} // namespace gr::hilbert::kernel
