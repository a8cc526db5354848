# SPDX-License-Identifier: GPL-3.0-or-later
# The CMake package, the manual and examples, uninstalling, and the .deb.

include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-hilbert")
install(EXPORT gnuradio-hilbertTargets NAMESPACE gnuradio:: DESTINATION "${package_dir}")
write_basic_package_version_file(gnuradio-hilbertConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-hilbertConfig.cmake
              "${PROJECT_BINARY_DIR}/gnuradio-hilbertConfigVersion.cmake"
        DESTINATION "${package_dir}")

install(FILES README.md LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs examples DESTINATION "${CMAKE_INSTALL_DOCDIR}"
        PATTERN __pycache__ EXCLUDE)

add_custom_target(uninstall
    COMMAND "${CMAKE_COMMAND}" -P "${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake" VERBATIM)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-hilbert maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON) # ties the package to this release's ABI
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio, python3-numpy, python3-scipy, python3-soundfile, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_SOURCE_DIR}/cmake/prerm")
include(CPack)
