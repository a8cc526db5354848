// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hilbert/framed.h>
#include <gnuradio/sync_block.h>

namespace gr::hilbert {

/*!
 * A noise blanker for a wide stream. It repairs the samples that impulses have hit, also
 * under stronger stations, and only delays the rest. The `cmd` port takes `threshold_db`.
 */
class HILBERT_API blanker_cc : virtual public gr::sync_block, public framed
{
public:
    using sptr = std::shared_ptr<blanker_cc>;
    static sptr make(double samp_rate, double threshold_db = 14);

    //! How far an impulse must stand above the noise, once the stations are cancelled.
    virtual void set_threshold_db(double threshold_db) = 0;
    virtual double threshold_db() const = 0;

    //! The share of the samples that were repaired in about the last second, from 0 to 1.
    virtual double repaired_share() const = 0;

    virtual std::size_t delay() const = 0;
};

} // namespace gr::hilbert
