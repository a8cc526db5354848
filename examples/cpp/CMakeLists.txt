# SPDX-License-Identifier: GPL-3.0-or-later
# Against an installed gr-hilbert:  cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(envelope CXX C)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(gnuradio-hilbert 1.0 REQUIRED)

add_executable(envelope envelope.cc)
target_link_libraries(envelope PRIVATE gnuradio::gnuradio-hilbert gnuradio::gnuradio-blocks)
