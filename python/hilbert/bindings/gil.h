// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Python.h>

#include <functional>

namespace gr::hilbert::bindings {

//! For a \p step that takes the GIL. Once Python is exiting, it ends a daemon thread that
//! does so by unwinding its stack, which would abort the program or free Python's objects
//! without the GIL. Here the thread sleeps instead.
void surviving_exit(const std::function<void()>& step);

//! Lets other Python threads run during \p work.
void without_gil(const std::function<void()>& work);

} // namespace gr::hilbert::bindings
