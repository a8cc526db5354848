// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/ssb.h"

#include "parts/common/check.h"

namespace gr::hilbert::kernel {

sideband_limits::sideband_limits(double samp_rate, const ssb_design& design, bool real)
    : d_nyquist(positive("samp_rate", samp_rate) / 2),
      d_low_edge(design.low_edge),
      d_high_edge(design.high_edge),
      d_margin(design.margin),
      d_real(real)
{
}

std::pair<double, double> sideband_limits::carriers(sideband side) const
{
    if (side == sideband::usb) {
        return { -d_low_edge, d_nyquist - d_high_edge };
    }
    return { d_high_edge, d_nyquist + d_low_edge };
}

ssb_tuning sideband_limits::check(const ssb_tuning& tuning) const
{
    const double carrier = finite("carrier", tuning.carrier);
    const auto [lowest, highest] = carriers(tuning.side);
    require(!d_real || (carrier > lowest && carrier < highest),
            "carrier is ",
            carrier,
            " Hz, where the ",
            tuning.side == sideband::usb ? "upper" : "lower",
            " sideband does not fit between 0 and ",
            d_nyquist,
            " Hz; give a carrier above ",
            lowest,
            " and below ",
            highest,
            " Hz");
    return tuning;
}

double sideband_limits::clearance(const ssb_tuning& tuning) const
{
    const auto [lowest, highest] = carriers(tuning.side);
    return std::min(tuning.carrier - lowest, highest - tuning.carrier);
}

bool sideband_limits::keeps_margin(const ssb_tuning& tuning) const
{
    return !d_real || clearance(tuning) >= d_margin * (1 - 1e-9);
}

template <class Out>
ssb_modulator<Out>::ssb_modulator(double samp_rate,
                                  const ssb_tuning& tuning,
                                  const ssb_design& design)
    : d_limits(samp_rate, design, std::is_same_v<Out, float>),
      d_shifter(samp_rate, design.audio, {})
{
    tune(tuning);
}

template <class Out>
void ssb_modulator<Out>::tune(const ssb_tuning& tuning)
{
    d_limits.check(tuning);
    d_shifter.tune({ tuning.carrier, 0, tuning.side });
}

template <class In>
ssb_demodulator<In>::ssb_demodulator(double samp_rate,
                                     const ssb_tuning& tuning,
                                     const ssb_design& design)
    : d_samp_rate(samp_rate),
      d_limits(samp_rate, design, std::is_same_v<In, float>),
      d_audio(make_pair_from(design.audio)),
      d_input(design.front, d_audio->tile()),
      d_mixer(d_input.tile())
{
    tune(tuning);
}

template <class In>
void ssb_demodulator<In>::tune(const ssb_tuning& tuning)
{
    d_wanted = d_limits.check(tuning);
    if (this->d_position > 0) {
        d_changes.at(this->d_position + d_input.delay()) = tuning;
    } else {
        reset();
    }
}

template <class In>
void ssb_demodulator<In>::apply(const ssb_tuning& tuning)
{
    d_side = tuning.side;
    d_mixer.step = -step_for(tuning.carrier, d_samp_rate);
}

template <class In>
void ssb_demodulator<In>::reset()
{
    d_input.reset();
    d_audio->reset();
    d_changes.clear();
    this->d_position = 0;
    apply(d_wanted);
    d_mixer.restart(-d_mixer.step * d_input.delay());
}

template <class In>
std::size_t ssb_demodulator<In>::process(const In* in, std::size_t n, float* out)
{
    const std::size_t tile = std::min(d_input.tile(), d_audio->tile());
    return this->in_tiles(n, tile, [&](std::size_t first, std::size_t count) {
        count = d_changes.until_next(
            this->d_position, count, [&](const ssb_tuning& tuning) { apply(tuning); });
        planes z = d_mixer.mix(d_input.take(in + first, count), count);
        if (d_side == sideband::lsb) {
            z = d_mixer.conjugate(z, count);
        }
        z = d_audio->separately(z, count);
        d_loops->half_difference(z.re, z.im, out + first, count);
        return count;
    });
}

template class ssb_modulator<float>;
template class ssb_modulator<complex>;
template class ssb_demodulator<float>;
template class ssb_demodulator<complex>;

} // namespace gr::hilbert::kernel
