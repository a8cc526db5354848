# SPDX-License-Identifier: GPL-3.0-or-later
set(destination share/gnuradio/grc/blocks)
if(SKBUILD)
    set(destination "${SKBUILD_DATA_DIR}/${destination}")
endif()
install(DIRECTORY ./ DESTINATION "${destination}" FILES_MATCHING PATTERN "*.block.yml")
