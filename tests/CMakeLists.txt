# Adds a test. Threads that spin while they wait would stall the tests that run beside them.
function(fmsolve_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "COMMAND;ENVIRONMENT;PROPERTIES")
  add_test(NAME ${name} COMMAND ${test_COMMAND})
  list(APPEND test_ENVIRONMENT OMP_WAIT_POLICY=passive)
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "${test_ENVIRONMENT}" TIMEOUT 900 ${test_PROPERTIES})
endfunction()

set(mpiexec "")
if(fmsolve_has_mpi AND MPIEXEC_EXECUTABLE)
  set(mpiexec "${MPIEXEC_EXECUTABLE}")
elseif(fmsolve_has_mpi)
  fmsolve_leave_out(FMSOLVE_TESTS "the tests on several ranks" mpiexec openmpi-bin)
endif()

# Each unit/test_NAME.c is a cmocka program. The other files there are shared helpers.
function(fmsolve_add_unit_tests)
  file(GLOB sources CONFIGURE_DEPENDS unit/test_*.c)
  file(GLOB support_sources CONFIGURE_DEPENDS unit/support*.c)
  add_library(fmsolve_test_support STATIC ${support_sources})
  target_link_libraries(fmsolve_test_support PUBLIC fmsolve_core fmsolve::cmocka)
  foreach(source IN LISTS sources)
    get_filename_component(name "${source}" NAME_WE)
    add_executable(${name} "${source}")
    target_link_libraries(${name} PRIVATE fmsolve_test_support)
    fmsolve_add_test(unit.${name} COMMAND ${name})
  endforeach()
endfunction()

# The communication test again on several ranks, which talk over shared memory only.
function(fmsolve_add_rank_test ranks)
  fmsolve_add_test(unit.test_comm.${ranks}_ranks
    COMMAND "${mpiexec}" ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_comm> ${ranks}
    ENVIRONMENT
      OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
      PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
      OMPI_MCA_plm=isolated OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
      OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_mpi_yield_when_idle=1
      ASAN_OPTIONS=detect_leaks=0 # Open MPI keeps memory to the end
    PROPERTIES LABELS mpi TIMEOUT 120)
endfunction()

# Each cli/test_NAME.py runs the command from end to end. Those that pass `ranks` are labelled mpi.
function(fmsolve_add_cli_tests)
  file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(name "${script}" NAME_WE)
    fmsolve_add_test(cli.${name} COMMAND "${FMSOLVE_PYTHON}" -B -m unittest -v ${name}
      ENVIRONMENT "FMSOLVE=$<TARGET_FILE:fmsolve>" "FMSOLVE_MPIEXEC=${mpiexec}"
      PROPERTIES WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/cli"
                 FAIL_REGULAR_EXPRESSION "Ran 0 tests")
    file(STRINGS "${script}" uses_ranks REGEX "ranks=")
    if(mpiexec AND uses_ranks)
      set_tests_properties(cli.${name} PROPERTIES LABELS mpi)
    endif()
  endforeach()
endfunction()

# Each fuzz/fuzz_NAME.c is a libFuzzer target. Without libFuzzer it can still replay its seeds.
function(fmsolve_add_fuzz_tests)
  file(GLOB sources CONFIGURE_DEPENDS fuzz/fuzz_*.c)
  add_library(fmsolve_replay STATIC fuzz/replay.c)
  target_link_libraries(fmsolve_replay PUBLIC fmsolve_core)
  foreach(source IN LISTS sources)
    get_filename_component(target "${source}" NAME_WE)
    string(REGEX REPLACE "^fuzz_" "" name ${target})
    file(GLOB seeds CONFIGURE_DEPENDS fuzz/seeds/${name}/*)
    if(NOT seeds)
      message(FATAL_ERROR "${target} has no seeds in tests/fuzz/seeds/${name}")
    endif()
    add_executable(${target} "${source}")
    if(FMSOLVE_FUZZ)
      target_link_libraries(${target} PRIVATE fmsolve_core -fsanitize=fuzzer)
    else()
      target_link_libraries(${target} PRIVATE fmsolve_replay)
    endif()
    fmsolve_add_test(fuzz.${name} COMMAND ${target} ${seeds})
  endforeach()
endfunction()

fmsolve_find_optional(fmsolve::cmocka cmocka.h cmocka)
if(TARGET fmsolve::cmocka)
  fmsolve_add_unit_tests()
  if(mpiexec)
    fmsolve_add_rank_test(2)
    fmsolve_add_rank_test(3)
  endif()
else()
  fmsolve_leave_out(FMSOLVE_TESTS "the unit tests" cmocka libcmocka-dev)
endif()

# The system's Python, which sees the system's modules, goes before any other on the PATH.
find_program(FMSOLVE_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND "${FMSOLVE_PYTHON}" -c "import sys, importlib.util as u
assert sys.version_info >= (3, 10) and all(map(u.find_spec, ['numpy', 'scipy', 'meshio']))"
                RESULT_VARIABLE python_status ERROR_QUIET)
if(python_status EQUAL 0)
  fmsolve_add_cli_tests()
else()
  fmsolve_leave_out(FMSOLVE_TESTS "the tests of the command"
                    "Python 3.10 or later with numpy, scipy and meshio"
                    "python3-numpy python3-scipy python3-meshio")
endif()

fmsolve_add_fuzz_tests()

fmsolve_add_test(symbols COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}"
  "-DLIBRARY=$<TARGET_FILE:fmsolve_core>" -P "${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.cmake")

# The example of the C library, against the shared library. The flow is 2k / (1 + k).
add_executable(series ../examples/library/series.c)
target_link_libraries(series PRIVATE fmsolve::fmsolve)
fmsolve_add_test(example.series COMMAND series 4
                 PROPERTIES PASS_REGULAR_EXPRESSION "^permeability 4: outflow 1.6\n$")
