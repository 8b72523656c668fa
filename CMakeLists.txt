cmake_minimum_required(VERSION 3.18)
project(fmsolve VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Darcy and Stokes-Darcy flow on non-matching blocks")

option(FMSOLVE_MPI "Run across MPI ranks, if MPI is found" ON)
option(FMSOLVE_TESTS "Build the tests" ON)
option(FMSOLVE_WERROR "Treat warnings as errors" OFF)
option(FMSOLVE_SANITIZE "Build with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER core_sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(fmsolve_core STATIC ${core_sources})
target_include_directories(fmsolve_core PUBLIC include src)
target_compile_definitions(fmsolve_core PUBLIC _DEFAULT_SOURCE FMSOLVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmsolve_core PUBLIC fmsolve_dependencies)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
if(cli_sources)
  add_executable(fmsolve ${cli_sources})
  target_link_libraries(fmsolve PRIVATE fmsolve_core)
endif()

if(FMSOLVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
