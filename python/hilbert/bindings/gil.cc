// SPDX-License-Identifier: GPL-3.0-or-later
#include "gil.h"

#include <exception>
#include <thread>

namespace gr::hilbert::bindings {
namespace {

//! The unwinding that ends a thread is no std::exception, and passes through here.
std::exception_ptr failure_of(const std::function<void()>& step)
{
    try {
        step();
    } catch (const std::exception&) {
        return std::current_exception();
    }
    return nullptr;
}

struct sleep_if_unwound {
    bool returned = false;

    ~sleep_if_unwound()
    {
        while (!returned) {
            std::this_thread::sleep_for(std::chrono::hours(1));
        }
    }
};

} // namespace

void surviving_exit(const std::function<void()>& step)
{
    sleep_if_unwound guard;
    const std::exception_ptr failure = failure_of(step);
    guard.returned = true;
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void without_gil(const std::function<void()>& work)
{
    PyThreadState* thread = PyEval_SaveThread();
    const std::exception_ptr failure = failure_of(work);
    surviving_exit([&] { PyEval_RestoreThread(thread); });
    if (failure) {
        std::rethrow_exception(failure);
    }
}

} // namespace gr::hilbert::bindings
