// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hilbert/radio.h>

namespace gr::hilbert {

//! Each of the receiver_settings is also a key for the `cmd` port.
class HILBERT_API receiver_block : public radio
{
public:
    //! Changes any number of settings in one step, or throws and changes none.
    virtual void change(const std::function<void(receiver_settings&)>& edit) = 0;

    //! With the mode's own values in place of the defaults.
    virtual receiver_settings settings() const = 0;

    //! Changes one, as in set(&receiver_settings::pitch, 600).
    template <class T, class Value>
    void set(T receiver_settings::*member, const Value& value)
    {
        change([&](receiver_settings& next) { next.*member = value; });
    }

    void set_mode(receiver_mode mode) { set(&receiver_settings::mode, mode); }
    void set_bandwidth(double hz) final { set(&receiver_settings::bandwidth, hz); }
    void set_agc(agc_speed agc) { set(&receiver_settings::agc, agc); }
    void set_squelch_db(std::optional<double> db)
    {
        set(&receiver_settings::squelch_db, db);
    }
    void set_pitch(double hz) { set(&receiver_settings::pitch, hz); }
    void set_deviation(double hz) { set(&receiver_settings::deviation, hz); }
    void set_deemphasis(double seconds) { set(&receiver_settings::deemphasis, seconds); }

    receiver_mode mode() const { return settings().mode; }
    double bandwidth() const final { return settings().bandwidth; }
    agc_speed agc() const { return settings().agc; }
    std::optional<double> squelch_db() const { return settings().squelch_db; }
    double pitch() const { return settings().pitch; }
    double deviation() const { return settings().deviation; }
    double deemphasis() const { return settings().deemphasis; }

    //! The channel's power over the last 40 ms, in dB of full scale.
    virtual double level_db(int channel = 0) const = 0;

    //! How many dB that is above the noise in the channel.
    virtual double snr_db(int channel = 0) const = 0;
};

/*!
 * Channels of the input as audio at an exact rate: a tuner, a detector and levelling.
 *
 * Configurations and plans come from Python's hilbert.design.receiver().
 */
template <class In>
class HILBERT_API receiver : virtual public receiver_block
{
public:
    using sptr = std::shared_ptr<receiver>;
    static sptr make(double samp_rate,
                     const dials& tuned,
                     const receiver_settings& settings,
                     const receiver_config& config,
                     const tuner_plan& plan,
                     const channel_options& options = {});
};

using receiver_ff = receiver<float>;
using receiver_sf = receiver<std::int16_t>;
using receiver_bf = receiver<std::int8_t>;
using receiver_cf = receiver<gr_complex>;

} // namespace gr::hilbert
