// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/shifter.h"

#include "parts/common/check.h"

namespace gr::hilbert::kernel {

template <class Out>
shifter<Out>::shifter(double samp_rate, const pair_design& pair, const shift& settings)
    : d_samp_rate(positive("samp_rate", samp_rate)),
      d_input(pair),
      d_carrier(d_input.tile()),
      d_glide_length(static_cast<std::size_t>(std::clamp(samp_rate / 200, 32.0, 65536.0)))
{
    tune(settings);
}

template <class Out>
void shifter<Out>::tune(const shift& settings)
{
    finite("freq", settings.freq);
    finite("phase", settings.phase);
    d_wanted = settings;
    if (this->d_position > 0) {
        d_changes.at(this->d_position + delay()) = settings;
    } else {
        reset();
    }
}

template <class Out>
void shifter<Out>::reset()
{
    d_input.reset();
    d_changes.clear();
    this->d_position = 0;
    d_applied = d_wanted;
    d_carrier.step = step_for(d_applied.freq, d_samp_rate);
    d_carrier.restart(from_radians(d_applied.phase));
    d_glide_left = 0;
}

template <class Out>
void shifter<Out>::apply(const shift& settings)
{
    const turns jump = from_radians(settings.phase) - from_radians(d_applied.phase);
    if (jump != 0) {
        d_carrier.phase += jump;
        d_glide_from = to_radians(from_radians(still_to_glide()) - jump);
        d_glide_left = d_glide_length;
    }
    d_carrier.step = step_for(settings.freq, d_samp_rate);
    d_applied = settings;
}

template <class Out>
double shifter<Out>::still_to_glide() const
{
    const double share =
        static_cast<double>(d_glide_left) / static_cast<double>(d_glide_length);
    return d_glide_from * (1 - std::cos(M_PI * share)) / 2;
}

template <class Out>
planes shifter<Out>::glide(planes z, std::size_t n)
{
    simd::angle* angles = d_carrier.angles(n);
    for (std::size_t i = 0; i < n; ++i, --d_glide_left) {
        angles[i] = static_cast<simd::angle>(
            angles[i] + std::llround(still_to_glide() / radians_per_angle));
    }
    return d_carrier.rotate(z, angles, n);
}

template <class Out>
std::size_t shifter<Out>::process(const float* in, std::size_t n, Out* out)
{
    return this->in_tiles(n, d_input.tile(), [&](std::size_t first, std::size_t count) {
        count = d_changes.until_next(
            this->d_position, count, [&](const shift& settings) { apply(settings); });
        count = d_glide_left > 0 ? std::min(count, d_glide_left) : count;
        planes z = d_input.take(in + first, count);
        if (d_applied.side == sideband::lsb) {
            z = d_carrier.conjugate(z, count);
        }
        write(*d_loops,
              d_glide_left > 0 ? glide(z, count) : d_carrier.mix(z, count),
              out + first,
              count);
        return count;
    });
}

template class shifter<float>;
template class shifter<complex>;

} // namespace gr::hilbert::kernel
