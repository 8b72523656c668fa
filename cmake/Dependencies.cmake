# Finds the libraries, and gathers them in the target fmsolve_dependencies.

# Defines an imported target for a library that may ship no CMake package, if it is installed.
function(fmsolve_find_optional target header library)
  if(TARGET ${target})
    return()
  endif()
  find_path(${library}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse ${library})
  find_library(${library}_LIBRARY ${library})
  if(${library}_INCLUDE_DIR AND ${library}_LIBRARY)
    add_library(${target} UNKNOWN IMPORTED)
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION "${${library}_LIBRARY}"
      INTERFACE_INCLUDE_DIRECTORIES "${${library}_INCLUDE_DIR}")
  endif()
endfunction()

function(fmsolve_find target header library package)
  fmsolve_find_optional(${target} ${header} ${library})
  if(NOT TARGET ${target})
    message(FATAL_ERROR "The library ${library} is missing. On Debian: apt-get install ${package}")
  endif()
endfunction()

# Says that a part of the build is left out, or stops if its option insists on it.
function(fmsolve_leave_out option part missing packages)
  set(remedy "On Debian: apt-get install ${packages}")
  string(TOUPPER "${${option}}" choice)
  if(NOT choice STREQUAL "AUTO")
    message(FATAL_ERROR "${option} is ${${option}}, but ${missing} is missing. ${remedy}")
  endif()
  message(STATUS "Leaving out ${part}: ${missing} is missing. ${remedy}")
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

set(fmsolve_has_mpi FALSE)
if(FMSOLVE_MPI)
  find_package(MPI QUIET COMPONENTS C)
  if(MPI_C_FOUND)
    set(fmsolve_has_mpi TRUE)
    message(STATUS "Using MPI ${MPI_C_VERSION}: ${MPI_C_LIBRARIES}")
    target_link_libraries(fmsolve_dependencies INTERFACE MPI::MPI_C)
    target_compile_definitions(fmsolve_dependencies INTERFACE FMSOLVE_HAVE_MPI)
  else()
    fmsolve_leave_out(FMSOLVE_MPI "runs on several ranks" MPI "libopenmpi-dev openmpi-bin")
  endif()
endif()
