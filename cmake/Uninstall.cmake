# SPDX-License-Identifier: GPL-3.0-or-later
# Run in the build folder: removes what the last install put in place.

if(NOT EXISTS install_manifest.txt)
    message(FATAL_ERROR "Nothing was installed from this build folder.")
endif()
file(READ install_manifest.txt manifest)
string(REPLACE "\n" ";" files "${manifest}")
list(TRANSFORM files PREPEND "$ENV{DESTDIR}")
file(REMOVE ${files})

# A folder left behind, even an empty one, would still import as a Python package.
foreach(file IN LISTS files)
    if(EXISTS "${file}")
        message(FATAL_ERROR "Cannot remove ${file}; uninstall as the user who installed.")
    endif()
    if(file MATCHES "^(.*/(gnuradio/hilbert|gnuradio-hilbert))/[^/]+$")
        file(REMOVE_RECURSE "${CMAKE_MATCH_1}")
    elseif(file MATCHES "^(.*/doc/gr-hilbert)/README.md$")
        file(REMOVE_RECURSE "${CMAKE_MATCH_1}")
    elseif(file MATCHES "^(.*/gnuradio-stubs)/py.typed$")
        file(GLOB others "${CMAKE_MATCH_1}/*")
        if(NOT others)
            file(REMOVE_RECURSE "${CMAKE_MATCH_1}")
        endif()
    endif()
endforeach()
