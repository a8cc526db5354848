# SPDX-License-Identifier: GPL-3.0-or-later

# These are built when a test asks for them, and are listed here for clang-tidy too.
add_executable(stress-kernels EXCLUDE_FROM_ALL native/kernels.cc)
target_link_libraries(stress-kernels PRIVATE hilbert-kernel)
add_executable(stress-blocks EXCLUDE_FROM_ALL native/blocks.cc)
target_link_libraries(stress-blocks PRIVATE gnuradio-hilbert gnuradio::gnuradio-blocks)
add_executable(envelope EXCLUDE_FROM_ALL ../examples/cpp/envelope.cc)
target_link_libraries(envelope PRIVATE gnuradio-hilbert gnuradio::gnuradio-blocks)

# ctest runs what needs only this build; ./run test adds the tests that build again.
if(ENABLE_PYTHON)
    foreach(suite design blocks signals recordings band cli faces)
        add_test(NAME ${suite} COMMAND "${HILBERT_PYTHON}" -m pytest -q tests/${suite}
                 WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
        set_property(TEST ${suite} PROPERTY ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/python"
            "GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc"
            "HILBERT_BUILD=${PROJECT_BINARY_DIR}")
    endforeach()
endif()
