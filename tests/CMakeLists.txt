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
