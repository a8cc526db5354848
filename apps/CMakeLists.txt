# SPDX-License-Identifier: GPL-3.0-or-later

# pip writes its own launcher.
if(NOT SKBUILD)
    get_filename_component(packages "${GR_PYTHON_DIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH to_packages "${CMAKE_INSTALL_FULL_BINDIR}" "${packages}")
    configure_file(gr_hilbert.in gr_hilbert @ONLY)
    install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/gr_hilbert" TYPE BIN)
    if(WIN32)
        install(PROGRAMS gr_hilbert.bat TYPE BIN)
    endif()
endif()
