# SPDX-License-Identifier: GPL-3.0-or-later

# The build folder holds an importable gnuradio.hilbert: the bindings, and links to the rest.
set(package "${PROJECT_BINARY_DIR}/python/gnuradio/hilbert")
file(MAKE_DIRECTORY "${package}")
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.py *.pyi py.typed */__init__.py)
list(TRANSFORM modules REPLACE "/__init__.py" "")
foreach(module IN LISTS modules)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/${module}" "${package}/${module}" SYMBOLIC
         RESULT failed)
    if(failed) # Windows allows links only to administrators and in developer mode
        file(COPY "${module}" DESTINATION "${package}")
        file(GLOB_RECURSE copied "${module}" "${module}/*.py")
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${copied})
    endif()
endforeach()

set(destination "${GR_PYTHON_DIR}/gnuradio/hilbert")
install(DIRECTORY ./ DESTINATION "${destination}" FILES_MATCHING PATTERN "*.py"
        PATTERN "*.pyi" PATTERN py.typed
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
file(COPY ../gnuradio-stubs DESTINATION "${PROJECT_BINARY_DIR}/python")
install(DIRECTORY ../gnuradio-stubs DESTINATION "${GR_PYTHON_DIR}")

add_subdirectory(bindings)
