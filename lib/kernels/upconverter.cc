// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/upconverter.h"

namespace gr::hilbert::kernel {

template <class Out>
upconverter<Out>::interpolator::interpolator(const stage& s, std::size_t tile)
    : d_line(s.taps.size() / s.factor + 1, 1, tile),
      d_parts{ plane<float>(tile), plane<float>(tile) },
      d_output(tile * s.factor)
{
    for (std::size_t phase = 0; phase < s.factor; ++phase) {
        std::vector<double> taps;
        for (std::size_t k = phase; k < s.taps.size(); k += s.factor) {
            taps.push_back(s.taps[k] * static_cast<double>(s.factor));
        }
        d_phases.emplace_back(*d_loops, taps, d_line);
    }
}

template <class Out>
const float* upconverter<Out>::interpolator::apply(const float* in, std::size_t n)
{
    d_line.push_plane(in, n);
    const auto part = [&](std::size_t phase) {
        return d_phases[phase].view(d_line.origin(), d_parts[phase % 2].data(), n);
    };
    float* y = d_output.data();
    if (factor() == 2) {
        d_loops->merge(part(0), part(1), y, n);
        return y;
    }
    for (std::size_t phase = 0; phase < factor(); ++phase) {
        const float* values = part(phase);
        for (std::size_t i = 0; i < n; ++i) {
            y[i * factor() + phase] = values[i];
        }
    }
    return y;
}

template <class Out>
upconverter<Out>::upconverter(double samp_rate,
                              double center_freq,
                              const converter_plan& plan)
    : d_samp_rate(positive("samp_rate", samp_rate)),
      d_totals(totals_of(plan)),
      d_input({}, std::max(max_lanes, 2 * default_tile / d_totals.factor)),
      d_carrier(d_input.tile() * d_totals.factor),
      d_dropped(std::is_same_v<Out, float> ? d_input.tile() * d_totals.factor : 0)
{
    std::size_t tile = d_input.tile();
    for (auto s = plan.stages.rbegin(); s != plan.stages.rend(); ++s) {
        d_stages.emplace_back(interpolator(*s, tile), interpolator(*s, tile));
        tile *= s->factor;
    }
    set_center_freq(center_freq);
}

template <class Out>
void upconverter<Out>::set_center_freq(double center_freq)
{
    d_center_freq = finite("center_freq", center_freq);
    if (this->d_position > 0) {
        d_retuning.at(this->d_position + delay()) = step_for(center_freq, d_samp_rate);
    } else {
        reset();
    }
}

template <class Out>
void upconverter<Out>::reset()
{
    for (auto& [re, im] : d_stages) {
        re.reset();
        im.reset();
    }
    d_retuning.clear();
    this->d_position = 0;
    d_carrier.restart(0);
    d_carrier.step = step_for(d_center_freq, d_samp_rate);
}

template <class Out>
std::size_t upconverter<Out>::process(const complex* in, std::size_t n, Out* out)
{
    this->in_tiles(n, d_input.tile(), [&](std::size_t first, std::size_t count) {
        count = d_retuning.until_next(
            this->d_position, count, [&](turns step) { d_carrier.step = step; });
        planes z = d_input.take(in + first, count);
        std::size_t length = count;
        for (auto& [re, im] : d_stages) {
            z = { re.apply(z.re, length), im.apply(z.im, length) };
            length *= re.factor();
        }
        modulate(z, length, out + first * interpolation(), (n - first) * interpolation());
        return count;
    });
    return n * interpolation();
}

//! A real output needs no copy if it has \p room for the mixer's last whole vector.
template <class Out>
void upconverter<Out>::modulate(planes z, std::size_t n, Out* out, std::size_t room)
{
    if constexpr (std::is_same_v<Out, float>) {
        if (n + max_lanes <= room) {
            d_carrier.mix(z, n, { out, d_dropped.data() });
            return;
        }
    }
    write(*d_loops, d_carrier.mix(z, n), out, n);
}

template class upconverter<float>;
template class upconverter<complex>;

} // namespace gr::hilbert::kernel
