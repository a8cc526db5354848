// SPDX-License-Identifier: GPL-3.0-or-later
// What the tuner and the receiver have in common.
#pragma once

#include "kernels/front_ends.h"
#include "parts/channels/channelizer.h"
#include "parts/channels/handover.h"
#include "parts/channels/input_band.h"
#include "parts/common/stream.h"

namespace gr::hilbert::kernel {

//! All that a radio needs to know of its input's type.
struct input_kind {
    channelizer::front_maker make_front;
    bool real;
};

template <class In>
input_kind kind_of()
{
    return { make_front_end<In>, !std::is_same_v<In, complex> };
}

//! A kernel with dials. A setter acts from the next input sample on, or throws and
//! changes nothing.
class radio
{
public:
    std::size_t channels() const { return d_dials.freqs.size(); }
    const input_band& band() const { return d_band; }
    const dials& tuned() const { return d_dials; }
    double input_freq() const { return d_dials.input_freq; }
    double freq(int channel) const { return d_dials.freqs[index_of(channel)]; }

    void tune(const dials& tuned)
    {
        d_dials = input_band::checked(tuned, channels());
        d_changed = true;
    }

    void set_freqs(const std::vector<double>& freqs) { tune({ freqs, input_freq() }); }
    void set_input_freq(double input_freq) { tune({ d_dials.freqs, input_freq }); }

    void set_freq(double freq, int channel)
    {
        std::vector<double> freqs = d_dials.freqs;
        freqs[index_of(channel)] = freq;
        set_freqs(freqs);
    }

    //! Throws unless \p channel is the number of one.
    std::size_t index_of(double channel) const
    {
        require(channel >= 0 && channel < static_cast<double>(channels()) &&
                    channel == std::floor(channel),
                "channel is ",
                channel,
                "; give a whole number from 0 to ",
                channels() - 1);
        return static_cast<std::size_t>(channel);
    }

protected:
    radio(input_kind kind, double samp_rate, const dials& tuned)
        : d_band(samp_rate, kind.real), d_dials(input_band::checked(tuned))
    {
    }

    input_band d_band;
    dials d_dials;
    bool d_changed = false; //!< since the last samples came
};

//! Where \p count arrays of \p length lie, one after another.
template <class T>
std::vector<T*> rows_of(T* first, std::size_t count, std::size_t length)
{
    std::vector<T*> rows(count);
    for (std::size_t i = 0; i < count; ++i) {
        rows[i] = first + i * length;
    }
    return rows;
}

} // namespace gr::hilbert::kernel
