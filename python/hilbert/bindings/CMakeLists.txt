# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB sources CONFIGURE_DEPENDS *.cc)
pybind11_add_module(hilbert_python NO_EXTRAS ${sources})
# As for the blocks: the headers are most of the work, and no sample loop is here.
set_target_properties(hilbert_python PROPERTIES UNITY_BUILD ${HILBERT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(hilbert_python PRIVATE ${HILBERT_QUICK_TO_COMPILE})
target_compile_definitions(hilbert_python PRIVATE ${HILBERT_PYBIND11_DEFINITIONS})
target_link_libraries(hilbert_python PRIVATE gnuradio-hilbert)
target_include_directories(hilbert_python PRIVATE "${PROJECT_SOURCE_DIR}/lib")
# The expression keeps Visual Studio from adding a folder for each configuration.
set_target_properties(hilbert_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>")
set_target_properties(gnuradio-hilbert PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${package}>")

# It finds the library under any prefix, with no ldconfig or LD_LIBRARY_PATH.
if(NOT SKBUILD)
    get_filename_component(from "${destination}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH to_library "${from}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set(here "$ORIGIN")
    if(APPLE)
        set(here "@loader_path")
    endif()
    set_target_properties(hilbert_python PROPERTIES INSTALL_RPATH "${here}/${to_library}")
endif()
install(TARGETS hilbert_python DESTINATION "${destination}")
