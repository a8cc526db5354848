// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts/common/workers.h"

#include "parts/common/check.h"
#include "parts/common/denormals.h"

#include <algorithm>
#include <utility>

namespace gr::hilbert::kernel {

workers::workers(std::size_t threads)
{
    require(threads <= max_threads,
            "threads is ",
            threads,
            "; give 1 to ",
            max_threads,
            ", or 0 for every core");
    d_memory.resize(threads > 0 ? threads
                                : std::max(std::thread::hardware_concurrency(), 1U));
    try {
        for (std::size_t worker = 1; worker < size(); ++worker) {
            d_threads.emplace_back(&workers::serve, this, worker);
        }
    } catch (const std::system_error&) {
        stop();
        throw;
    }
}

workers::~workers() { stop(); }

void workers::stop()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stopping = true;
    }
    d_posted.notify_all();
    for (std::thread& thread : d_threads) {
        thread.join();
    }
}

void workers::run(std::size_t count, std::size_t samples, const task& each)
{
    constexpr std::size_t worth_a_wake_up = 1 << 15;
    if (d_threads.empty() || count < 2 || samples < worth_a_wake_up) {
        for (std::size_t index = 0; index < count; ++index) {
            each(index, 0);
        }
        return;
    }
    std::unique_lock lock(d_mutex);
    d_task = &each;
    d_count = count;
    d_next = 0;
    ++d_jobs;
    lock.unlock();
    d_posted.notify_all();
    take_tasks(0);
    lock.lock();
    d_finished.wait(lock, [&] { return d_busy == 0; });
    d_task = nullptr;
    if (d_failure) {
        std::rethrow_exception(std::exchange(d_failure, nullptr));
    }
}

void workers::serve(std::size_t worker)
{
    const flush_denormals guard;
    std::unique_lock lock(d_mutex);
    for (std::uint64_t done = 0;;) {
        d_posted.wait(lock,
                      [&] { return d_stopping || (d_task != nullptr && d_jobs > done); });
        if (d_stopping) {
            return;
        }
        done = d_jobs;
        ++d_busy;
        lock.unlock();
        take_tasks(worker);
        lock.lock();
        if (--d_busy == 0) {
            d_finished.notify_one();
        }
    }
}

void workers::take_tasks(std::size_t worker)
{
    try {
        for (std::size_t index = d_next++; index < d_count; index = d_next++) {
            (*d_task)(index, worker);
        }
    } catch (const std::exception&) {
        const std::lock_guard lock(d_mutex);
        d_failure = std::current_exception();
    }
}

} // namespace gr::hilbert::kernel
