# SPDX-License-Identifier: GPL-3.0-or-later
# The flags that differ between compilers. Two sets are left for the targets to take:
#   HILBERT_UNFUSED           a multiply and an add fused on one path and not on another would
#                             break bit-identity
#   HILBERT_QUICK_TO_COMPILE  for code that holds no sample loop

if(MSVC)
    # /permissive- asks for standard C++, and a unity build overflows an ordinary object file.
    string(APPEND CMAKE_CXX_FLAGS " /permissive- /utf-8 /bigobj")
    set(HILBERT_UNFUSED /fp:precise $<$<CXX_COMPILER_ID:Clang>:/clang:-ffp-contract=off>)
else()
    add_compile_options(-Wall -Wextra $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
    set(HILBERT_UNFUSED -ffp-contract=off)
    set(HILBERT_QUICK_TO_COMPILE $<$<CONFIG:Release>:-O1>)
endif()
if(WIN32)
    # M_PI, and a windows.h with no macros for min and max.
    add_compile_definitions(_USE_MATH_DEFINES NOMINMAX WIN32_LEAN_AND_MEAN)
endif()
if(MINGW)
    # GCC does not align the stack for AVX there, and yet spills with aligned moves.
    add_compile_options(-Wa,-mbig-obj $<$<CXX_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()
