# SPDX-License-Identifier: GPL-3.0-or-later
add_subdirectory(kernel)

# A wheel has no place for a shared library, so there it goes into the Python module.
if(SKBUILD)
    add_library(gnuradio-hilbert STATIC)
else()
    add_library(gnuradio-hilbert SHARED)
    install(TARGETS gnuradio-hilbert EXPORT gnuradio-hilbertTargets)
endif()

target_sources(gnuradio-hilbert PRIVATE
    analytic_fir_fc_impl.cc
    analytic_iir_fc_impl.cc
    command.cc
    dc_restorer_ff_impl.cc
    detector_impl.cc
    downconverter_impl.cc
    pll_impl.cc
    shifter_ff_impl.cc
    ssb_impl.cc
    tag_relay.cc
    upconverter_cf_impl.cc
)
target_link_libraries(gnuradio-hilbert
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:hilbert-kernel>)
target_include_directories(gnuradio-hilbert PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(gnuradio-hilbert PUBLIC cxx_std_17)
set_target_properties(gnuradio-hilbert PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
