// SPDX-License-Identifier: GPL-3.0-or-later
// Complex arithmetic for inner loops. The standard operators take a slow path to sort
// infinity from NaN, and here either one only means that the result is dropped.
#pragma once

#include <complex>

namespace gr::hilbert::kernel {

template <class T>
T power_of(std::complex<T> z)
{
    return z.real() * z.real() + z.imag() * z.imag();
}

template <class T>
std::complex<T> product_of(std::complex<T> a, std::complex<T> b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

} // namespace gr::hilbert::kernel
