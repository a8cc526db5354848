// SPDX-License-Identifier: GPL-3.0-or-later
// The two blocks that the tuning panel puts in the stream. Written in Python they would
// need the GIL, and the sound would stop whenever the window held it.
#include "bindings.h"

#include "parts/common/check.h"
#include "parts/common/denormals.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>
#include <pybind11/numpy.h>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace gr::hilbert::bindings {
namespace {

//! A sink that keeps the newest samples, and never waits for their reader.
class sample_ring : public gr::sync_block
{
public:
    sample_ring(int item_size, std::size_t length)
        : gr::sync_block("sample_ring",
                         gr::io_signature::make(1, 1, item_size),
                         gr::io_signature::make(0, 0, 0)),
          d_item_size(item_size),
          d_bytes(d_item_size * length)
    {
        kernel::require(!d_bytes.empty(), "a ring must hold a sample");
    }

    std::uint64_t count() const { return d_written / d_item_size; }

    //! Copies the bytes that came last. Zeros stand before the first.
    void read(char* out, std::size_t size)
    {
        kernel::require(size <= d_bytes.size(), "the ring is shorter than that");
        // In short pieces, so that the stream gets the lock between them. The oldest go
        // first, for they are the next to be overwritten.
        const std::uint64_t first = d_written + d_bytes.size() - size;
        for (std::size_t done = 0; done < size;) {
            const std::size_t at = (first + done) % d_bytes.size();
            const std::size_t n = std::min({ size - done, d_bytes.size() - at, piece });
            const std::lock_guard lock(d_mutex);
            std::copy_n(&d_bytes[at], n, out + done);
            done += n;
        }
    }

    int work(int items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override
    {
        const std::lock_guard lock(d_mutex);
        const std::size_t at = d_written % d_bytes.size();
        const std::size_t n = std::min(items * d_item_size, d_bytes.size() - at);
        std::copy_n(static_cast<const char*>(inputs[0]), n, &d_bytes[at]);
        d_written += n;
        return static_cast<int>(n / d_item_size);
    }

private:
    static constexpr std::size_t piece = 1U << 16U;

    std::size_t d_item_size;
    std::vector<char> d_bytes;
    std::atomic<std::uint64_t> d_written = 0; // in bytes
    std::mutex d_mutex;
};

//! Removes DC, limits the peaks to a ceiling, and applies a gain that glides.
class volume_control : public gr::sync_block
{
public:
    volume_control(double rate, double ceiling)
        : gr::sync_block("volume_control",
                         gr::io_signature::make(1, 1, sizeof(float)),
                         gr::io_signature::make(1, 1, sizeof(float))),
          d_ceiling(ceiling),
          d_dc_share(share(0.008, rate)),
          d_glide_share(share(0.01, rate)),
          d_release_share(share(0.12, rate))
    {
    }

    void set_gain(double gain) { d_target = gain; }

    int work(int items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const kernel::flush_denormals guard;
        const auto* in = static_cast<const float*>(inputs[0]);
        auto* out = static_cast<float*>(outputs[0]);
        const double target = d_target;
        for (int i = 0; i < items; ++i) {
            const double sample = std::isfinite(in[i]) ? in[i] - d_dc : 0;
            d_dc += d_dc_share * sample;
            d_peak -= d_release_share * (d_peak - d_ceiling);
            d_peak = std::max({ d_peak, std::abs(sample), d_ceiling });
            d_gain += d_glide_share * (target - d_gain);
            out[i] = static_cast<float>(sample * d_gain * d_ceiling / d_peak);
        }
        return items;
    }

private:
    //! The share of each sample in a one-pole filter with this time constant.
    static double share(double seconds, double rate)
    {
        return -std::expm1(-1 / (seconds * rate));
    }

    double d_ceiling;
    double d_dc_share;
    double d_glide_share;
    double d_release_share;
    std::atomic<double> d_target = 0;
    double d_dc = 0;
    double d_peak = 0;
    double d_gain = 0;
};

template <class Block>
using sync_class = py::class_<Block, gr::sync_block, std::shared_ptr<Block>>;

} // namespace

void bind_panel(py::module_& m)
{
    const auto read = [](sample_ring& ring, py::array out) {
        kernel::require((out.flags() & py::array::c_style) != 0, "out is not contiguous");
        auto* bytes = static_cast<char*>(out.mutable_data());
        const auto size = static_cast<std::size_t>(out.nbytes());
        without_gil([&] { ring.read(bytes, size); });
    };
    sync_class<sample_ring>(m, "sample_ring", py::multiple_inheritance())
        .def(py::init(&gnuradio::make_block_sptr<sample_ring, int, std::size_t>))
        .def("count", &sample_ring::count)
        .def("read_into", read, "out"_a);
    sync_class<volume_control>(m, "volume_control", py::multiple_inheritance())
        .def(py::init(&gnuradio::make_block_sptr<volume_control, double, double>))
        .def("set_gain", &volume_control::set_gain, "gain"_a);
}

} // namespace gr::hilbert::bindings
