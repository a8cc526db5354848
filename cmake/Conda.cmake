# SPDX-License-Identifier: GPL-3.0-or-later
# In an active conda environment, the build uses that alone and installs into it. Otherwise CMake
# would mix its headers and libraries with those of a GNU Radio in the system.
# Sets HILBERT_CONDA to the environment's prefix, or to nothing. Include it before project().

if(DEFINED ENV{CONDA_BUILD})
    file(TO_CMAKE_PATH "$ENV{PREFIX}" conda) # the active environment has only the compilers
else()
    file(TO_CMAKE_PATH "$ENV{CONDA_PREFIX}" conda)
endif()
if(conda AND CMAKE_HOST_WIN32)
    string(APPEND conda /Library)
endif()

if(conda AND NOT EXISTS "${conda}/include/gnuradio/block.h")
    # conda activates "base" in every shell, unasked.
    if(NOT "$ENV{CONDA_DEFAULT_ENV}" STREQUAL "base")
        message(FATAL_ERROR
            "The active conda environment, ${conda}, has no GNU Radio. Install what "
            "environment.yml lists, or deactivate it to use the system's.")
    endif()
    set(conda "")
endif()

if(DEFINED CACHE{CMAKE_PROJECT_NAME} AND NOT conda STREQUAL "${HILBERT_CONDA}")
    if(NOT HILBERT_CONDA)
        set(HILBERT_CONDA "the system")
    endif()
    message(FATAL_ERROR
        "This build folder belongs to the GNU Radio of ${HILBERT_CONDA}. Each conda environment, "
        "and the system, needs a build folder of its own.")
endif()
set(HILBERT_CONDA "${conda}" CACHE INTERNAL "The conda environment that this folder builds for")

if(conda)
    set(CMAKE_INSTALL_PREFIX "${conda}" CACHE PATH "Where to install")
    set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where to install libraries, under the prefix")
endif()

# After project(), which may need the system's compiler and make.
macro(hilbert_keep_to_conda)
    if(HILBERT_CONDA)
        list(APPEND CMAKE_PREFIX_PATH "${HILBERT_CONDA}")
        set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
        set(CMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH OFF)
    endif()
endmacro()
