// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/detector.h"

#include "parts/common/check.h"

namespace gr::hilbert::kernel {

template <class In>
detector<In>::detector(detector_mode mode,
                       double samp_rate,
                       double center_freq,
                       bool unwrap,
                       const pair_design& front)
    : d_mode(mode),
      d_samp_rate(positive("samp_rate", samp_rate)),
      d_unwrap(unwrap),
      d_input(front),
      d_carrier(d_input.tile()),
      d_angles(max_lanes + d_input.tile())
{
    set_center_freq(center_freq);
}

template <class In>
void detector<In>::set_center_freq(double center_freq)
{
    d_center_freq = finite("center_freq", center_freq);
    if (this->d_position > 0) {
        d_retuning.at(this->d_position + delay()) = step_for(center_freq, d_samp_rate);
    } else {
        reset();
    }
}

template <class In>
void detector<In>::reset()
{
    d_input.reset();
    d_retuning.clear();
    this->d_position = 0;
    d_carrier.step = step_for(d_center_freq, d_samp_rate);
    d_carrier.restart(-d_carrier.step * delay());
    d_angles.data()[max_lanes - 1] = simd::no_angle;
    d_turns = 0;
    d_wrapped = 0;
}

template <class In>
std::size_t detector<In>::process(const In* in, std::size_t n, float* out)
{
    return this->in_tiles(n, d_input.tile(), [&](std::size_t first, std::size_t count) {
        count = d_retuning.until_next(
            this->d_position, count, [&](turns step) { d_carrier.step = step; });
        switch (d_mode) {
        case detector_mode::am:
            d_loops->magnitudes(d_input.take(in + first, count), out + first, count);
            break;
        case detector_mode::pm:
            detect_phase(in + first, out + first, count);
            break;
        case detector_mode::fm:
            detect_frequency(in + first, out + first, count);
            break;
        }
        return count;
    });
}

template <class In>
void detector<In>::detect_phase(const In* in, float* out, std::size_t n)
{
    simd::angle* angles = d_angles.data();
    d_input.take_angles(in, angles, n);
    const simd::angle* carrier = d_carrier.angles(n);
    if (!d_unwrap) {
        d_loops->differences(
            angles, carrier, 0, static_cast<float>(radians_per_angle), out, n);
        return;
    }
    constexpr std::int64_t half = std::int64_t{ 1 } << 31U;
    for (std::size_t i = 0; i < n; ++i) {
        if (angles[i] == simd::no_angle) {
            out[i] = 0;
            continue;
        }
        const auto wrapped =
            static_cast<simd::angle>(static_cast<std::uint32_t>(angles[i]) -
                                     static_cast<std::uint32_t>(carrier[i]));
        const std::int64_t jump = std::int64_t{ wrapped } - d_wrapped;
        d_turns += static_cast<int>(jump <= -half) - static_cast<int>(jump > half);
        d_wrapped = wrapped;
        out[i] = static_cast<float>(2 * M_PI * static_cast<double>(d_turns) +
                                    radians_per_angle * wrapped);
    }
}

template <class In>
void detector<In>::detect_frequency(const In* in, float* out, std::size_t n)
{
    simd::angle* angles = d_angles.data() + max_lanes;
    d_input.take_angles(in, angles, n);
    const auto hertz = static_cast<float>(d_samp_rate * 0x1p-32);
    d_loops->differences(angles, angles - 1, to_angle(d_carrier.step), hertz, out, n);
    angles[-1] = angles[n - 1];
}

template class detector<float>;
template class detector<complex>;

} // namespace gr::hilbert::kernel
