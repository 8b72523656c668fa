cmake_minimum_required(VERSION 3.19)
project(fmsolve VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Darcy and Stokes-Darcy flow on non-matching blocks")

# AUTO does without what is not installed, and says so. ON insists on it.
set(FMSOLVE_MPI AUTO CACHE STRING "Run across MPI ranks: AUTO, ON or OFF")
set(FMSOLVE_TESTS AUTO CACHE STRING "Build the tests: AUTO, ON or OFF")
option(FMSOLVE_WERROR "Treat warnings as errors" OFF)
option(FMSOLVE_SANITIZE "Build with ASan and UBSan" OFF)
option(FMSOLVE_FUZZ "Link tests/fuzz with libFuzzer; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

# All but the command. The command and the tests link it statically.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER core_sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(fmsolve_core STATIC ${core_sources})
set_target_properties(fmsolve_core PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(fmsolve_core PUBLIC include src)
target_compile_definitions(fmsolve_core PUBLIC _DEFAULT_SOURCE FMSOLVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmsolve_core PUBLIC fmsolve_dependencies)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(fmsolve ${cli_sources})
target_link_libraries(fmsolve PRIVATE fmsolve_core)

# libfmsolve.so, from the same objects. Hidden visibility does not cover the dispatchers of
# VECTORISED functions, so a version script has the last word on what is exported.
set(exports "${PROJECT_SOURCE_DIR}/cmake/exports.map")
add_library(fmsolve_shared SHARED $<TARGET_OBJECTS:fmsolve_core>)
add_library(fmsolve::fmsolve ALIAS fmsolve_shared)
add_dependencies(fmsolve_shared fmsolve_core)
set_target_properties(fmsolve_shared PROPERTIES
  OUTPUT_NAME fmsolve EXPORT_NAME fmsolve LINK_DEPENDS "${exports}"
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(fmsolve_shared INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(fmsolve_shared PRIVATE fmsolve_dependencies)
target_link_options(fmsolve_shared PRIVATE "LINKER:--version-script=${exports}")

if(FMSOLVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(cmake/Install.cmake)
  include(cmake/Package.cmake)
endif()
