# One Debian package of all that is installed: `cpack` in the build folder makes it.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT
    "Fmsolve maintainers <maintainers@users.noreply.fmsolve.example>")
set(CPACK_PACKAGE_DESCRIPTION
"fmsolve computes flow in porous media, alone or coupled to free flow, with
flux-mortar mixed finite elements. Each block has a grid of its own, and mass
is conserved in every cell.

This package holds the command, the C library with its header, the manual and
the examples.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)

# dpkg-shlibdeps would accept the serial OpenBLAS, with which fmsolve keeps to one thread.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-pthread | libopenblas0-openmp")
if(fmsolve_has_mpi)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS mpi-default-bin)
endif()

set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PRE_BUILD_SCRIPTS "${PROJECT_SOURCE_DIR}/cmake/DebianPolicy.cmake")
include(CPack)
