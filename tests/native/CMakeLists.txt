# SPDX-License-Identifier: GPL-3.0-or-later
# The kernels and their test alone, without GNU Radio, for a cross compiler.
cmake_minimum_required(VERSION 3.18)
project(hilbert-kernels CXX)
set(CMAKE_CXX_STANDARD 17)
set(HILBERT_UNITY ON)
include(../../cmake/Compiler.cmake)

add_subdirectory(../../lib/kernels kernels)
add_executable(stress-kernels kernels.cc)
target_link_libraries(stress-kernels PRIVATE hilbert-kernel)
