# SPDX-License-Identifier: GPL-3.0-or-later
# Sets HWY_INCLUDE_DIR and HWY_LIBRARY. An old Highway would otherwise show as pages of
# template errors.

function(hilbert_find_highway oldest)
    find_path(HWY_INCLUDE_DIR hwy/highway.h)
    find_library(HWY_LIBRARY hwy)
    if(NOT HWY_INCLUDE_DIR OR NOT HWY_LIBRARY)
        set(problem "Highway was not found")
    else()
        # The header that holds the version differs between releases.
        file(GLOB headers "${HWY_INCLUDE_DIR}/hwy/*.h")
        set(defines "")
        foreach(header IN LISTS headers)
            file(STRINGS "${header}" lines REGEX "^#define HWY_(MAJOR|MINOR|PATCH) +[0-9]+")
            list(APPEND defines ${lines})
        endforeach()
        set(version "")
        foreach(part MAJOR MINOR PATCH)
            if(defines MATCHES "HWY_${part} +([0-9]+)")
                list(APPEND version ${CMAKE_MATCH_1})
            endif()
        endforeach()
        list(JOIN version "." version)
        if(version VERSION_GREATER_EQUAL oldest)
            return()
        endif()
        set(problem "Highway ${version} in ${HWY_INCLUDE_DIR} is too old")
    endif()

    # So that the next attempt looks again.
    unset(HWY_INCLUDE_DIR CACHE)
    unset(HWY_LIBRARY CACHE)
    message(FATAL_ERROR
        "${problem}; gr-hilbert needs ${oldest} or later. Debian 12, Ubuntu 24.04 and their "
        "successors have that as libhwy-dev, and conda-forge as libhwy. Elsewhere, build it from "
        "https://github.com/google/highway, and pass its prefix as -DCMAKE_PREFIX_PATH.")
endfunction()

hilbert_find_highway(1.0.3)
