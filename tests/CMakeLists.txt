fmsolve_find(fmsolve::cmocka cmocka.h cmocka libcmocka-dev)

# Each unit/test_NAME.c is a cmocka program. The other files there are shared helpers.
file(GLOB unit_sources CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB support_sources CONFIGURE_DEPENDS unit/support*.c)
add_library(fmsolve_test_support STATIC ${support_sources})
target_link_libraries(fmsolve_test_support PUBLIC fmsolve_core fmsolve::cmocka)
foreach(source IN LISTS unit_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fmsolve_test_support)
  add_test(NAME unit.${name} COMMAND ${name})
endforeach()

# Each cli/test_NAME.py runs the command from end to end. Debian's Python, which has Debian's numpy
# and meshio, goes before any other on the PATH.
find_program(FMSOLVE_PYTHON python3 HINTS /usr/bin REQUIRED)
set(cli_environment "FMSOLVE=$<TARGET_FILE:fmsolve>" PYTHONDONTWRITEBYTECODE=1)
if(FMSOLVE_MPI AND MPI_C_FOUND AND MPIEXEC_EXECUTABLE)
  list(APPEND cli_environment "FMSOLVE_MPIEXEC=${MPIEXEC_EXECUTABLE}")
endif()
file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS cli_tests)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME cli.${name} COMMAND ${FMSOLVE_PYTHON} -m unittest -v ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli.${name} PROPERTIES ENVIRONMENT "${cli_environment}")
endforeach()
