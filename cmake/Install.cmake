# What `cmake --install` puts in place. No file holds the prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS fmsolve)
install(TARGETS fmsolve_shared EXPORT fmsolve INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/fmsolve TYPE INCLUDE)

# find_package(fmsolve) and pkg-config. Neither needs the dependencies, which are private.
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/fmsolve")
install(EXPORT fmsolve NAMESPACE fmsolve:: FILE fmsolve-targets.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(fmsolve-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/fmsolve-config.cmake "${PROJECT_BINARY_DIR}/fmsolve-config-version.cmake"
        DESTINATION "${package_dir}")

file(RELATIVE_PATH pc_to_include
     "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/fmsolve.pc.in fmsolve.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/fmsolve.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

install(FILES docs/fmsolve.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN fmsolve.1 EXCLUDE)

# Cases stay out of share/doc, which slim systems drop. Links there keep the manual's links whole.
install(FILES docs/case.schema.json DESTINATION "${CMAKE_INSTALL_DATADIR}/fmsolve")
install(PROGRAMS scripts/paper DESTINATION "${CMAKE_INSTALL_DATADIR}/fmsolve/scripts")
file(RELATIVE_PATH doc_to_data "${CMAKE_INSTALL_FULL_DOCDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/fmsolve")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/links")
foreach(folder examples configs)
  install(DIRECTORY ${folder} DESTINATION "${CMAKE_INSTALL_DATADIR}/fmsolve" USE_SOURCE_PERMISSIONS
          PATTERN *.out EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
  file(CREATE_LINK "${doc_to_data}/${folder}" "${PROJECT_BINARY_DIR}/links/${folder}" SYMBOLIC)
  install(FILES "${PROJECT_BINARY_DIR}/links/${folder}" TYPE DOC)
endforeach()
