# SPDX-License-Identifier: GPL-3.0-or-later
# Bindings only load in the Python that GNU Radio was built for, and only when made by a
# pybind11 with the same internals. A mismatch would otherwise show at import, as
# 'unknown base type "gr::sync_block"'.

macro(hilbert_note_python)
    foreach(name Python_EXECUTABLE Python3_EXECUTABLE PYTHON_EXECUTABLE)
        if(${name} AND NOT asked_python)
            set(asked_python "${${name}}")
            set(asked_python_by ${name})
        endif()
    endforeach()
endmacro()

# Sets HILBERT_PYTHON and GR_PYTHON_LIBRARY_FILE, and corrects GR_PYTHON_DIR.
function(hilbert_match_python)
    set(python "${PYTHON_EXECUTABLE}")
    if(asked_python)
        set(python "${asked_python}")
    endif()
    # -E, because pip's build isolation hides the system's packages through PYTHONPATH.
    execute_process(
        COMMAND "${python}" -E -c "from gnuradio.gr import gr_python as m; print(m.__file__)"
        OUTPUT_VARIABLE library OUTPUT_STRIP_TRAILING_WHITESPACE
        RESULT_VARIABLE failed ERROR_QUIET)
    if(failed)
        message(FATAL_ERROR
            "${python} cannot import GNU Radio, which was built for ${PYTHON_EXECUTABLE}.\n"
            "With CMake, configure an empty build folder without -D${asked_python_by}.\n"
            "With pip, use an environment made by\n"
            "  ${PYTHON_EXECUTABLE} -m venv --system-site-packages DIR")
    endif()
    file(TO_CMAKE_PATH "${library}" library)
    set(HILBERT_PYTHON "${PYTHON_EXECUTABLE}" CACHE INTERNAL "GNU Radio's Python")
    set(GR_PYTHON_LIBRARY_FILE "${library}" PARENT_SCOPE)
    string(REGEX REPLACE "/gnuradio/gr/[^/]+$" "" packages "${library}")
    set(HILBERT_GNURADIO_PACKAGES "${packages}" CACHE INTERNAL "Where Python finds GNU Radio")

    # For its own prefix, GNU Radio proposes a folder that Python does not search: on Debian, and
    # under conda on Windows.
    if((CMAKE_INSTALL_PREFIX STREQUAL "/usr" OR CMAKE_INSTALL_PREFIX STREQUAL HILBERT_CONDA)
       AND NOT DEFINED CACHE{GR_PYTHON_DIR})
        file(RELATIVE_PATH beside "${CMAKE_INSTALL_PREFIX}" "${packages}")
        if(WIN32 OR NOT beside MATCHES "^\\.\\.")
            set(GR_PYTHON_DIR "${beside}" PARENT_SCOPE)
        endif()
    endif()
endfunction()

macro(hilbert_match_pybind11)
    # Not by way of PATH, where pyenv or conda may offer another.
    find_package(pybind11 CONFIG REQUIRED HINTS "${Gnuradio_DIR}/../../.." NO_SYSTEM_ENVIRONMENT_PATH)
    hilbert_check_internals()
endmacro()

# The name under which our bindings would look for GNU Radio's, given these definitions.
function(hilbert_internals result)
    set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/pybind11_probe.cc")
    file(WRITE "${probe}" "#include <pybind11/pybind11.h>\nPYBIND11_INTERNALS_ID\n")
    separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
    set(folders ${pybind11_INCLUDE_DIR} ${PYTHON_INCLUDE_DIRS})
    list(TRANSFORM folders PREPEND -I)
    list(TRANSFORM ARGN PREPEND -D)
    # Only the preprocessor runs; to compile pybind11 would take seconds.
    if(MSVC)
        list(APPEND flags -EP -MD)
    else()
        list(APPEND flags -E -P)
    endif()
    if(APPLE AND CMAKE_OSX_SYSROOT)
        list(APPEND flags -isysroot "${CMAKE_OSX_SYSROOT}")
    endif()
    execute_process(
        COMMAND "${CMAKE_CXX_COMPILER}" ${flags} ${CMAKE_CXX17_STANDARD_COMPILE_OPTION} ${folders}
                ${ARGN} "${probe}"
        OUTPUT_FILE "${probe}.txt" RESULT_VARIABLE failed ERROR_VARIABLE log)
    if(failed)
        message(FATAL_ERROR "pybind11 does not compile; is python3-dev installed?\n${log}")
    endif()
    file(STRINGS "${probe}.txt" name REGEX "^ *\"__pybind11_internals_v")
    string(REGEX REPLACE "[\" ]" "" name "${name}")
    set(${result} "${name}" PARENT_SCOPE)
endfunction()

# Sets HILBERT_PYBIND11_DEFINITIONS.
function(hilbert_check_internals)
    set(pattern "__pybind11_internals_v[A-Za-z0-9_]+")
    file(STRINGS "${GR_PYTHON_LIBRARY_FILE}" theirs REGEX "${pattern}")
    string(REGEX MATCH "${pattern}" theirs "${theirs}")
    # conda-forge's GNU Radio leaves the compiler out of the name, and asks the same of modules.
    file(STRINGS "${Gnuradio_DIR}/GrPybind.cmake" blank REGEX "PYBIND11_COMPILER_TYPE=")
    set(definitions "")
    if(blank)
        set(definitions [[PYBIND11_COMPILER_TYPE=""]] [[PYBIND11_BUILD_ABI=""]])
    endif()
    set(HILBERT_PYBIND11_DEFINITIONS ${definitions} PARENT_SCOPE)
    hilbert_internals(ours ${definitions})
    string(REGEX MATCH "${pattern}" ours "${ours}")
    if(NOT ours STREQUAL theirs)
        message(FATAL_ERROR
            "pybind11 ${pybind11_VERSION} in ${pybind11_DIR} is not GNU Radio's.\n"
            "  With this compiler it gives ${ours}\n"
            "  GNU Radio has ${theirs}\n"
            "Install the version that 'gnuradio-config-info --pybind' names, and configure an "
            "empty build folder. On Debian and Ubuntu that is pybind11-dev, with the system's "
            "compiler and -Dpybind11_DIR=/usr/lib/cmake/pybind11.")
    endif()
endfunction()
