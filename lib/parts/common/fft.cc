// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/common/fft.h"

#include <fftw3.h>

#include <mutex>

#ifdef HILBERT_SHARES_FFTW
#include <gnuradio/fft/fft.h>
#endif

namespace gr::hilbert::kernel {
namespace {

//! FFTW has one planner for the process. GNU Radio plans, and reads and writes its stored
//! wisdom, under a lock of its own.
auto& planner_mutex()
{
#ifdef HILBERT_SHARES_FFTW
    return gr::fft::planner::mutex();
#else
    static std::mutex own;
    return own;
#endif
}

fftwf_plan make_plan(std::size_t points, float* from, float* to, int sign)
{
    const std::lock_guard lock(planner_mutex());
#ifdef HILBERT_FFTW_THREADS
    // GNU Radio's wisdom names the threaded algorithms. A planner that began without them
    // cannot read it, and GNU Radio then overwrites it.
    [[maybe_unused]] static const int has_threads = fftwf_init_threads();
    // The count is global too. GNU Radio sets it anew before each of its own plans.
    fftwf_plan_with_nthreads(1);
#endif
    // Measured plans are little faster here, and take seconds to make.
    return fftwf_plan_dft_1d(static_cast<int>(points),
                             reinterpret_cast<fftwf_complex*>(from),
                             reinterpret_cast<fftwf_complex*>(to),
                             sign,
                             FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

void destroy_plan(fftwf_plan plan)
{
    const std::lock_guard lock(planner_mutex());
    fftwf_destroy_plan(plan);
}

} // namespace

fft::fft(std::size_t points, float* from, float* to, direction way)
    : d_plan(
          make_plan(
              points, from, to, way == direction::forward ? FFTW_FORWARD : FFTW_BACKWARD),
          destroy_plan)
{
}

void fft::run() const { fftwf_execute(d_plan.get()); }

} // namespace gr::hilbert::kernel
