# Finds the libraries, and gathers them in the target fmsolve_dependencies.

# Defines an imported target for a library that may ship no CMake package.
function(fmsolve_find target header library package)
  if(TARGET ${target})
    return()
  endif()
  find_path(${library}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse)
  find_library(${library}_LIBRARY ${library})
  if(NOT ${library}_INCLUDE_DIR OR NOT ${library}_LIBRARY)
    message(FATAL_ERROR "The library ${library} is missing. On Debian: apt-get install ${package}")
  endif()
  add_library(${target} UNKNOWN IMPORTED)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION "${${library}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${${library}_INCLUDE_DIR}")
endfunction()

# SuiteSparse has CMake packages from version 7.2 on.
find_package(CHOLMOD CONFIG QUIET)
find_package(UMFPACK CONFIG QUIET)
fmsolve_find(SuiteSparse::CHOLMOD cholmod.h cholmod libsuitesparse-dev)
fmsolve_find(SuiteSparse::UMFPACK umfpack.h umfpack libsuitesparse-dev)
fmsolve_find(fmsolve::openblas cblas.h openblas libopenblas-dev)
fmsolve_find(fmsolve::metis metis.h metis libmetis-dev)
fmsolve_find(fmsolve::yaml yaml.h yaml libyaml-dev)
find_package(ZLIB REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)

add_library(fmsolve_dependencies INTERFACE)
target_link_libraries(fmsolve_dependencies INTERFACE
  fmsolve::openblas SuiteSparse::CHOLMOD SuiteSparse::UMFPACK fmsolve::metis fmsolve::yaml
  ZLIB::ZLIB OpenMP::OpenMP_C m)

if(FMSOLVE_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(FMSOLVE_MPI AND MPI_C_FOUND)
  target_link_libraries(fmsolve_dependencies INTERFACE MPI::MPI_C)
  target_compile_definitions(fmsolve_dependencies INTERFACE FMSOLVE_HAVE_MPI)
endif()
