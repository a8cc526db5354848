# SPDX-License-Identifier: GPL-3.0-or-later
install(DIRECTORY ./ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/gnuradio/hilbert"
        FILES_MATCHING PATTERN "*.h")
