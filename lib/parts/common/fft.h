// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <memory>

struct fftwf_plan_s;

namespace gr::hilbert::kernel {

//! A complex transform by FFTW, on one thread, planned so that GNU Radio's own use of
//! that library is not disturbed. Every transform of ours is made here.
class fft
{
public:
    enum class direction { forward, inverse };

    //! Both arrays hold \p points interleaved values. run() overwrites \p from too.
    fft(std::size_t points, float* from, float* to, direction way);

    void run() const;

private:
    std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan_s*)> d_plan;
};

} // namespace gr::hilbert::kernel
