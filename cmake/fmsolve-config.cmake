# Defines the target fmsolve::fmsolve.
include("${CMAKE_CURRENT_LIST_DIR}/fmsolve-targets.cmake")
