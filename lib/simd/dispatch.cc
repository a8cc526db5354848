// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/common/check.h"
#include "parts/common/names.h"
#include "simd/loops.h"

#include <hwy/targets.h>

#include <atomic>
#include <cstdlib>

namespace gr::hilbert::kernel::simd {
namespace {

struct choice {
    std::string name;
    const loops* table;
};

std::string name_of(std::int64_t target)
{
    if (target == HWY_EMU128) {
        return "portable";
    }
    return target == HWY_AVX3 ? "avx512" : lower_case(hwy::TargetName(target));
}

//! Best first.
const std::vector<choice>& usable()
{
    static const auto choices = [] {
        std::vector<choice> found;
        for (const auto& [target, table] : compiled()) {
            // Highway's library may call the portable target SCALAR, so it is not asked.
            if (target == HWY_EMU128 || (hwy::SupportedTargets() & target) != 0) {
                found.push_back({ name_of(target), table });
            }
        }
        return found;
    }();
    return choices;
}

const choice* named(const std::string& name)
{
    std::string known;
    for (const choice& candidate : usable()) {
        if (candidate.name == lower_case(name)) {
            return &candidate;
        }
        known += (known.empty() ? "" : ", ") + candidate.name;
    }
    throw std::invalid_argument("the instruction set (HILBERT_SIMD) is '" + name +
                                "'; this machine has " + known);
}

std::atomic<const choice*> chosen{ nullptr };

const choice& selection()
{
    if (const choice* set = chosen) {
        return *set;
    }
    const char* asked = std::getenv("HILBERT_SIMD");
    return asked != nullptr && *asked != '\0' ? *named(asked) : usable().front();
}

} // namespace

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    for (const choice& candidate : usable()) {
        names.push_back(candidate.name);
    }
    return names;
}

std::string instruction_set() { return selection().name; }

void set_instruction_set(const std::string& name) { chosen = named(name); }

const loops& current() { return *selection().table; }

} // namespace gr::hilbert::kernel::simd
