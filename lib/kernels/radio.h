// SPDX-License-Identifier: GPL-3.0-or-later
// What the tuner and the receiver have in common.
#pragma once

#include "kernels/front_ends.h"
#include "parts/channels/channel_outputs.h"
#include "parts/channels/channelizer.h"
#include "parts/channels/crossfader.h"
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

/*!
 * A kernel with dials: a channelizer, and a back end for each group of channels. The
 * groups are shared out among threads, and none depends on another.
 *
 * A setter acts from the next input sample on, or throws and changes nothing.
 */
class radio : public stream<void, void>
{
public:
    virtual ~radio() = default;
    radio(const radio&) = delete;
    radio& operator=(const radio&) = delete;

    //! \p in has the type that it was made for. \p outs has an array for each channel or,
    //! if the radio is packed, one for all.
    std::size_t process(const void* in, std::size_t n, void* const* outs);

    //! Unless the radio is packed, it writes the channels one after another.
    template <class Out>
    std::size_t process(const void* in, std::size_t n, Out* out)
    {
        std::vector<void*> outs(d_packed ? 1 : channels());
        for (std::size_t i = 0; i < outs.size(); ++i) {
            outs[i] = out + i * outputs_for(n);
        }
        return process(in, n, static_cast<void* const*>(outs.data()));
    }

    void reset();
    double delay() const;
    std::size_t decimation() const { return d_decimation; }
    std::size_t interpolation() const { return d_interpolation; }
    std::size_t outputs_for(std::size_t n) const;
    std::size_t channels() const { return d_dials.freqs.size(); }
    bool packed() const { return d_packed; }

    const input_band& band() const { return d_band; }
    virtual channel_span span() const = 0;
    const dials& tuned() const { return d_dials; }
    double input_freq() const { return d_dials.input_freq; }
    double freq(int channel) const { return d_dials.freqs[index_of(channel)]; }
    bool is_inside(std::size_t i) const { return d_band.contains(d_dials, i, span()); }

    void tune(const dials& tuned);
    void set_freq(double freq, int channel);
    void set_freqs(const std::vector<double>& freqs) { tune({ freqs, input_freq() }); }
    void set_input_freq(double input_freq) { tune({ d_dials.freqs, input_freq }); }

    //! Throws unless \p channel is the number of one.
    std::size_t index_of(double channel) const;

protected:
    //! What the channelizer has just made of some input.
    struct tile {
        std::uint64_t start; //!< in the channel filter's outputs
        std::size_t count;
        std::uint64_t first_output; //!< that became due, from the start of the stream
        std::size_t outputs;
        channel_outputs to;
        std::size_t written; //!< by the call so far
    };

    //! The channel filter's outputs come in multiples of \p quantum, and \p oversampling
    //! of them make one of the radio's.
    radio(input_kind kind,
          double samp_rate,
          const dials& tuned,
          const tuner_plan& plan,
          const channel_options& options,
          std::size_t quantum,
          std::size_t oversampling);

    virtual std::size_t delay_in_outputs() const = 0;

    //! For the present settings. \p old is the one that it replaces, if any.
    virtual std::unique_ptr<back_end> make_back_end(std::size_t group,
                                                    const back_end* old) = 0;

    virtual void restart() = 0;
    virtual void apply_dials() = 0;

    //! Comes before the input up to sample \p end is pushed.
    virtual void prepare(std::uint64_t /*end*/) {}

    //! Runs on any thread.
    virtual void process_group(std::size_t group, const tile& now, scratch& memory) = 0;

    //! Ends a call that gave the outputs from \p first until \p end.
    virtual void finish(std::uint64_t /*first*/, std::uint64_t /*end*/) {}

    //! The group's rows. If it is to \p rest, they are zeros and cost nothing.
    planes run_back_end(std::size_t group, const tile& now, bool rest, scratch& memory);

    //! Gives \p n rows as the tile's outputs from number \p first on.
    void write(const tile& now,
               planes z,
               std::size_t group,
               std::size_t first,
               std::size_t n,
               scratch& memory) const;

    //! The first of a group's channels, and the end of them.
    std::pair<std::size_t, std::size_t> channels_of(std::size_t group) const;

    double offset_of(std::size_t i) const
    {
        return d_dials.freqs[i] - d_dials.input_freq;
    }

    const simd::loops* d_loops = &simd::current();
    input_band d_band;
    double d_rate; //!< of the channel filter's output
    channelizer d_channelizer;
    fade_shape d_fades;
    std::vector<crossfader> d_groups;
    bool d_changed = false;  //!< anything, since the last samples came
    bool d_replaced = false; //!< the settings of the back ends

private:
    dials d_dials;
    bool d_packed;
    std::size_t d_interpolation = 1;
    std::size_t d_decimation = 1;
    workers d_workers;
};

} // namespace gr::hilbert::kernel
