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

# The communication test again on several ranks, which talk over shared memory only.
if(FMSOLVE_MPI AND MPI_C_FOUND AND MPIEXEC_EXECUTABLE)
  set(mpi_test_environment
      OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
      OMPI_MCA_plm=isolated OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
      OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_mpi_yield_when_idle=1
      ASAN_OPTIONS=detect_leaks=0) # Open MPI keeps memory to the end
  foreach(ranks 2 3)
    add_test(NAME unit.test_comm.${ranks}_ranks
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_comm>
                     ${ranks})
    set_tests_properties(unit.test_comm.${ranks}_ranks PROPERTIES
                         ENVIRONMENT "${mpi_test_environment}" TIMEOUT 120)
  endforeach()
endif()
