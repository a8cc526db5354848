// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/iq_balance.h"

#include "parts/common/check.h"
#include "parts/common/special_functions.h"

#include <numeric>

namespace gr::hilbert::kernel {
namespace {

constexpr std::size_t longest_frame = std::max(imbalance_meter::frame, dc_meter::frame);
constexpr double dc_corner = 4; // Hz; the notch is half as wide

//! Interpolates \p x samples away from a tap. Under this Kaiser window, the sinc leaves
//! images 70 dB down out to 0.45 of the rate, at any skew.
double windowed_sinc(double x)
{
    constexpr double half_width = 22;
    constexpr double shape = 6.9;
    if (x == std::round(x) || std::abs(x) >= half_width) {
        return x == 0 ? 1 : 0;
    }
    const double root = std::sqrt(1 - x * x / (half_width * half_width));
    return sinc(x) * bessel_i0(shape * root) / bessel_i0(shape);
}

void check_within(const char* name, double value, double largest, const char* unit)
{
    require(std::abs(value) <= largest,
            name,
            " is ",
            value,
            "; give ",
            -largest,
            " to ",
            largest,
            unit);
}

} // namespace

iq_balance::iq_balance(double samp_rate, double time_constant, bool remove_dc)
    : d_samp_rate(positive("samp_rate", samp_rate)),
      d_remove_dc(remove_dc),
      d_i(longest_frame, 1, dc_meter::hop),
      d_q(longest_frame, 1, dc_meter::hop),
      d_dc(dc_corner / samp_rate),
      d_meter(samp_rate)
{
    set_time_constant(time_constant);
    reset();
}

void iq_balance::reset()
{
    d_i.reset();
    d_q.reset();
    d_dc.reset();
    d_position = 0;
    restart_meter();
}

void iq_balance::set_estimate(const iq_imbalance& estimate)
{
    check_within("gain_db", estimate.gain_db, largest_imbalance.gain_db, " dB");
    check_within("phase", estimate.phase, largest_imbalance.phase, " radians");
    check_within("skew", estimate.skew, largest_imbalance.skew, " samples");
    d_calibration = estimate;
    restart_meter();
}

void iq_balance::set_adapt(bool adapt)
{
    if (adapt != d_adapt) {
        d_adapt = adapt;
        d_calibration = estimate();
        restart_meter();
    }
}

void iq_balance::set_time_constant(double time_constant)
{
    d_time_constant = positive("time_constant", time_constant);
    d_meter.set_memory(time_constant * d_samp_rate);
    d_until_look = std::min<std::uint64_t>(d_until_look, imbalance_meter::frame);
}

void iq_balance::restart_meter()
{
    d_meter.restart(d_calibration);
    d_until_look = imbalance_meter::frame;
    follow_meter();
}

void iq_balance::follow_meter()
{
    const iq_imbalance now = estimate();
    if (d_sinc_skew != now.skew) {
        d_sinc_skew = now.skew;
        for (std::size_t k = 0; k < d_sinc.size(); ++k) {
            d_sinc[k] = windowed_sinc(static_cast<double>(k + 1) -
                                      static_cast<double>(delay()) - now.skew);
        }
    }
    const double scale = std::pow(10, -now.gain_db / 20) / std::cos(now.phase);
    std::transform(d_sinc.begin(), d_sinc.end(), d_taps.from_q.begin(), [=](double tap) {
        return static_cast<float>(scale * tap);
    });
    d_taps.from_i = static_cast<float>(-std::tan(now.phase));
    d_q_gain = std::accumulate(d_taps.from_q.begin(), d_taps.from_q.end(), 0.0);
    set_bias();
}

void iq_balance::set_bias()
{
    const std::complex<double> dc = d_dc.level();
    d_taps.bias =
        -std::complex(dc.real(), d_taps.from_i * dc.real() + d_q_gain * dc.imag());
}

std::size_t iq_balance::process(const complex* in, std::size_t n, complex* out)
{
    return in_tiles(n, dc_meter::hop, [&](std::size_t first, std::size_t count) {
        const std::size_t until_dc = dc_meter::hop - d_position % dc_meter::hop;
        count =
            std::min<std::uint64_t>({ count, until_dc, d_adapt ? d_until_look : count });
        const auto* parts = reinterpret_cast<const float*>(in + first);
        d_loops->f32.split(parts, d_i.inlet(count), d_q.inlet(count), count);
        d_i.commit(count);
        d_q.commit(count);
        const float* i = d_i.origin();
        const float* q = d_q.origin();
        d_loops->rebalance(
            { i - delay(), q - (simd::skew_taps - 1) }, d_taps, out + first, count);

        const auto latest = [=](std::size_t samples) {
            return planes{ i + count - samples, q + count - samples };
        };
        if (d_remove_dc && count == until_dc) {
            d_dc.look(latest(dc_meter::frame));
            set_bias();
        }
        if (d_adapt && (d_until_look -= count) == 0) {
            d_until_look = d_meter.look(latest(imbalance_meter::frame));
            follow_meter();
        }
        return count;
    });
}

} // namespace gr::hilbert::kernel
