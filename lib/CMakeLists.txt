# SPDX-License-Identifier: GPL-3.0-or-later
add_subdirectory(kernels)
# Beside GNU Radio, the kernels take its lock on FFTW's planner.
target_compile_definitions(hilbert-kernel PRIVATE HILBERT_SHARES_FFTW)
target_link_libraries(hilbert-kernel PUBLIC gnuradio::gnuradio-fft)

# A wheel has no place for a shared library, so there it goes into the Python module.
if(SKBUILD)
    add_library(gnuradio-hilbert STATIC)
    target_compile_definitions(gnuradio-hilbert PUBLIC gnuradio_hilbert_EXPORTS)
else()
    add_library(gnuradio-hilbert SHARED)
    install(TARGETS gnuradio-hilbert EXPORT gnuradio-hilbertTargets)
    # The bindings call the kernels too, which are no part of the public interface.
    set_target_properties(gnuradio-hilbert PROPERTIES WINDOWS_EXPORT_ALL_SYMBOLS ON)
endif()

file(GLOB sources CONFIGURE_DEPENDS harness/*.cc blocks/*.cc)
target_sources(gnuradio-hilbert PRIVATE ${sources})
# GNU Radio's headers take far longer to compile than a block does, so read them once. The
# sample loops are all in the kernels.
set_target_properties(gnuradio-hilbert PROPERTIES UNITY_BUILD ${HILBERT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(gnuradio-hilbert PRIVATE ${HILBERT_QUICK_TO_COMPILE})
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES "${CMAKE_CURRENT_SOURCE_DIR}")
set(CMAKE_REQUIRED_LIBRARIES gnuradio::gnuradio-runtime)
set(CMAKE_TRY_COMPILE_CONFIGURATION Release)
check_cxx_source_compiles([[
    #include "harness/registry.h"
    int main() { gr::hilbert::registry_mutex(); return gr::hilbert::registered_blocks().empty(); }
    ]] HILBERT_READS_REGISTRY)
if(HILBERT_READS_REGISTRY)
    target_compile_definitions(gnuradio-hilbert PRIVATE HILBERT_READS_REGISTRY)
else()
    message(WARNING "This GNU Radio's list of blocks cannot be read. Blocks will leave their input "
                    "buffers at the usual size, which costs more CPU at high sample rates.")
endif()
# A short call notices each jump through the dynamic linker's table.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_compile_options(gnuradio-hilbert PRIVATE -fno-plt)
    target_link_options(gnuradio-hilbert PRIVATE LINKER:-Bsymbolic-functions)
endif()
target_link_libraries(gnuradio-hilbert
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:hilbert-kernel>)
target_include_directories(gnuradio-hilbert PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(gnuradio-hilbert PUBLIC cxx_std_17)
# Raise it whenever a class or struct in include/ changes its layout. Programs that were
# linked before then keep their own library, and do not call the wrong virtual functions.
set_target_properties(gnuradio-hilbert PROPERTIES SOVERSION 3)
