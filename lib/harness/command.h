// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gr::hilbert {

//! A message to a `cmd` port: one (key . value) pair or a dict. Whatever is malformed
//! throws std::invalid_argument.
class command
{
public:
    explicit command(const pmt::pmt_t& message);

    //! The input sample at which it takes effect.
    std::optional<std::uint64_t> offset() const { return d_offset; }

    bool has(const std::string& key) const { return d_values.count(key) > 0; }

    //! Whether the value of \p key is nil or false, which stand for Python's None.
    bool asks_for_default(const std::string& key) const;

    //! The value of \p key, or \p otherwise if the message has no such key.
    double number(const std::string& key, double otherwise) const;
    bool flag(const std::string& key, bool otherwise) const; //!< a bool, 0 or 1
    std::string word(const std::string& key, const std::string& otherwise) const;

    //! Throws unless it has one of the \p known keys. Returns its other keys.
    std::string keys_beyond(const std::vector<std::string>& known) const;

private:
    void add(const pmt::pmt_t& entry);

    std::map<std::string, pmt::pmt_t> d_values;
    std::optional<std::uint64_t> d_offset;
};

//! The value of a real number of any PMT type.
std::optional<double> number_in(const pmt::pmt_t& value);

} // namespace gr::hilbert
