// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "parts/common/scratch.h"

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::hilbert::kernel {

//! Threads that share out tasks. The caller is the first of them, and the others sleep
//! between jobs.
class workers
{
public:
    using task = std::function<void(std::size_t index, std::size_t worker)>;

    //! 0 is a thread for every core.
    explicit workers(std::size_t threads);
    ~workers();
    workers(const workers&) = delete;
    workers& operator=(const workers&) = delete;

    std::size_t size() const { return d_memory.size(); }
    scratch& memory(std::size_t worker) { return d_memory[worker]; }

    //! Runs tasks 0 to \p count - 1, with denormals flushed, and waits for them. If they
    //! take few \p samples in all, no thread is woken.
    void run(std::size_t count, std::size_t samples, const task& each);

private:
    void serve(std::size_t worker);
    void take_tasks(std::size_t worker);
    void stop();

    std::vector<scratch> d_memory;
    std::vector<std::thread> d_threads;
    std::mutex d_mutex;
    std::condition_variable d_posted;
    std::condition_variable d_finished;
    const task* d_task = nullptr; // while more workers may join the job
    std::uint64_t d_jobs = 0;
    std::size_t d_count = 0;
    std::atomic<std::size_t> d_next = 0;
    std::size_t d_busy = 0;
    bool d_stopping = false;
    std::exception_ptr d_failure;
};

} // namespace gr::hilbert::kernel
