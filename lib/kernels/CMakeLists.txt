# SPDX-License-Identifier: GPL-3.0-or-later
# The kernels, with the parts and loops below them. They need nothing from GNU Radio, so
# that they also build alone, for another processor.

include(../../cmake/Highway.cmake)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3f REQUIRED)
find_library(FFTW_THREADS_LIBRARY fftw3f_threads)

file(GLOB sources CONFIGURE_DEPENDS ../simd/*.cc ../parts/*/*.cc *.cc)
add_library(hilbert-kernel OBJECT ${sources})
# Reading the standard headers once halves the work. Highway includes loops.cc again for
# each instruction set, so that stays apart.
set_target_properties(hilbert-kernel PROPERTIES UNITY_BUILD "${HILBERT_UNITY}" UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(../simd/loops.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(hilbert-kernel PUBLIC .. ../../include)
target_include_directories(hilbert-kernel SYSTEM PRIVATE "${HWY_INCLUDE_DIR}" "${FFTW_INCLUDE_DIR}")
# Where there is no such library, as on Windows, GNU Radio does not use FFTW's threads either.
if(FFTW_THREADS_LIBRARY)
    target_compile_definitions(hilbert-kernel PRIVATE HILBERT_FFTW_THREADS)
    target_link_libraries(hilbert-kernel PUBLIC "${FFTW_THREADS_LIBRARY}")
endif()
target_link_libraries(hilbert-kernel PUBLIC "${HWY_LIBRARY}" "${FFTW_LIBRARY}")
target_compile_options(hilbert-kernel PRIVATE ${HILBERT_UNFUSED})
