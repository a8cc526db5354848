// SPDX-License-Identifier: GPL-3.0-or-later
#include "harness/command.h"

#include "parts/common/check.h"

#include <algorithm>

namespace gr::hilbert {
namespace {

using kernel::require;

void append(std::string& list, const std::string& word)
{
    list += (list.empty() ? "" : ", ") + word;
}

std::uint64_t sample_number(const pmt::pmt_t& value)
{
    // Integers do not pass through a double, which would round large ones.
    if (pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0)) {
        return pmt::to_uint64(value);
    }
    const double number = number_in(value).value_or(-1);
    require(number >= 0 && number < 0x1p63 && number == std::floor(number),
            "offset is not a sample number; give a whole number from 0 up");
    return static_cast<std::uint64_t>(number);
}

} // namespace

std::optional<double> number_in(const pmt::pmt_t& value)
{
    if (!value) {
        return std::nullopt;
    }
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if (pmt::is_integer(value) || pmt::is_real(value)) {
        return pmt::to_double(value);
    }
    if (pmt::is_complex(value) && pmt::to_complex(value).imag() == 0) {
        return pmt::to_complex(value).real();
    }
    return std::nullopt;
}

command::command(const pmt::pmt_t& message)
{
    const auto is_pair = [](const pmt::pmt_t& p) { return p && pmt::is_pair(p); };
    require(is_pair(message),
            "it is neither a (key . value) pair nor a dict with an entry");
    if (!is_pair(pmt::car(message))) {
        add(message);
        return;
    }
    // Not pmt::is_dict(): what that takes for a dict differs between releases.
    for (pmt::pmt_t rest = message; is_pair(rest); rest = pmt::cdr(rest)) {
        require(is_pair(pmt::car(rest)), "one of its entries is no (key . value) pair");
        add(pmt::car(rest));
    }
}

void command::add(const pmt::pmt_t& entry)
{
    require(pmt::car(entry) && pmt::is_symbol(pmt::car(entry)) && pmt::cdr(entry),
            "one of its keys is no symbol, or has no value");
    const std::string key = pmt::symbol_to_string(pmt::car(entry));
    if (key == "offset") {
        d_offset = sample_number(pmt::cdr(entry));
    } else {
        d_values[key] = pmt::cdr(entry);
    }
}

double command::number(const std::string& key, double otherwise) const
{
    const auto found = d_values.find(key);
    if (found == d_values.end()) {
        return otherwise;
    }
    const auto value = number_in(found->second);
    require(value.has_value(), key, " is not a real number");
    return value.value_or(otherwise);
}

bool command::asks_for_default(const std::string& key) const
{
    return has(key) &&
           (pmt::is_null(d_values.at(key)) || pmt::is_false(d_values.at(key)));
}

bool command::flag(const std::string& key, bool otherwise) const
{
    const auto found = d_values.find(key);
    if (found == d_values.end()) {
        return otherwise;
    }
    if (pmt::is_bool(found->second)) {
        return pmt::to_bool(found->second);
    }
    const auto value = number_in(found->second);
    require(value == 0.0 || value == 1.0, key, " is neither true nor false");
    return value == 1.0;
}

std::string command::word(const std::string& key, const std::string& otherwise) const
{
    const auto found = d_values.find(key);
    if (found == d_values.end()) {
        return otherwise;
    }
    require(pmt::is_symbol(found->second), key, " is not a symbol");
    return pmt::symbol_to_string(found->second);
}

std::string command::keys_beyond(const std::vector<std::string>& known) const
{
    std::string others;
    bool any_known = false;
    for (const auto& [key, value] : d_values) {
        if (std::find(known.begin(), known.end(), key) == known.end()) {
            append(others, key);
        } else {
            any_known = true;
        }
    }
    std::string choices;
    for (const auto& key : known) {
        append(choices, key);
    }
    require(any_known, "it has none of the keys ", choices);
    return others;
}

} // namespace gr::hilbert
