# fmsolve as users build it, and the peers. Only this project needs hypre.
cmake_minimum_required(VERSION 3.19)
project(fmsolve_bench LANGUAGES C)

set(FMSOLVE_TESTS OFF CACHE STRING "Build the tests")
set(FMSOLVE_MPI ON CACHE STRING "Run across MPI ranks")
add_subdirectory(.. fmsolve)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(../cmake/Flags.cmake)
find_package(MPI REQUIRED COMPONENTS C)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
fmsolve_find(hypre HYPRE.h HYPRE libhypre-dev)

# The peers take SuiteSparse, the clock and the memory gauge from fmsolve_core, and nothing else.
add_library(peer STATIC peers/peer.c peers/grid.c)
target_link_libraries(peer PUBLIC fmsolve_core)
foreach(name cholmod umfpack)
  add_executable(peer_${name} peers/${name}.c)
  target_link_libraries(peer_${name} PRIVATE peer)
endforeach()
foreach(name pfmg boomeramg)
  add_executable(peer_${name} peers/${name}.c peers/slab.c)
  target_link_libraries(peer_${name} PRIVATE peer hypre MPI::MPI_C)
endforeach()
